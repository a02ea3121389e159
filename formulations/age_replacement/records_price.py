"""The cost of an age of replacement by the records' own survival curve, with no distribution assumed."""

import math

import numpy as np

from formulations.age_replacement.cost_curve import CostCurve
from formulations.age_replacement.results import RecordsPrice
from formulations.numerics.arrays import Floats
from formulations.reliability.evidence import VERY_DIFFERENT, RecordsCurve, four_digits

# Unless the fit is in doubt, very different prices must also be so many errors apart.
_ERRORS_APART = 3.0
# The fit may supply the ages beyond the records if no more than this share of parts reaches them.
_SMALL_TAIL = 0.05


def records_price(curve: CostCurve, age: float) -> RecordsPrice | None:
    """None unless the life was fitted, and to records that reach as far as this age matters."""
    if curve.life.evidence is None or (records := curve.life.evidence.curve) is None:
        return None
    steps = _Steps(curve, records)
    with np.errstate(all="ignore"):
        cost, std_error = steps.price(age)
        rivals = {age: cost, math.inf: steps.price(math.inf)[0], **steps.cheapest()}
    if not math.isfinite(cost + std_error):
        return None
    best = min((rival for rival in rivals if math.isfinite(rivals[rival])), key=rivals.__getitem__)
    best_age = best if math.isfinite(best) else None
    return {"objective": cost, "std_error": std_error, "best_age": best_age, "best_objective": rivals[best]}


def price_warning(curve: CostCurve, age: float, price: RecordsPrice | None, what: str = "this plan") -> list[str]:
    """Both prices, where they are very different or where a fit in doubt has missed a much better age."""
    if price is None or curve.life.evidence is None:
        return []
    fitted, own, least = curve.cost_rate_at(age), price["objective"], price["best_objective"]
    doubted, gap = bool(curve.life.evidence.doubts), abs(own - fitted)
    # Where no part has failed by the plan's age, the records' own error is 0.
    noise = _ERRORS_APART * max(price["std_error"], _error_by_the_fit(curve, age))
    different = gap > VERY_DIFFERENT * min(own, fitted) and (doubted or gap > noise)
    missed = doubted and own > (1 + VERY_DIFFERENT) * least > 0
    if not (different or missed):
        return []
    text = f"By the records' own survival curve {what} costs {four_digits(own)}, "
    text += f"and by the fitted life {four_digits(fitted)}."
    if missed:
        best_age = price["best_age"]
        best = "running to failure" if best_age is None else f"replacing just before {four_digits(best_age)}"
        text += f" On that curve it costs {own / least - 1:.0%} more than {best} would."
    return [text]


def _error_by_the_fit(curve: CostCurve, age: float) -> float:
    """The error that the price would have if as many had failed as the fit expects."""
    assert curve.life.evidence is not None and curve.life.evidence.curve is not None
    records, ages = curve.life.evidence.curve, np.asarray(age)
    weight = next((v / share for share, v in zip(records.shares, records.variances, strict=True) if v and share), 0.0)
    failures = float(curve.failures(ages))
    error = math.sqrt(weight * failures * (1 if curve.minimal_repair else max(1 - failures, 0)))
    return abs(curve.failure_premium) * error / float(curve.time_in_service(ages))


class _Steps:
    """The cost curve's own terms, for a life that fails only at the ages of the records."""

    def __init__(self, curve: CostCurve, records: RecordsCurve) -> None:
        self.curve, self.reach = curve, records.reach
        self.ages, shares, self.variances = np.array([records.ages, records.shares, records.variances])
        self.lost = np.zeros_like(shares) if curve.minimal_repair else np.minimum(shares, 1.0)
        self.running = np.append(1.0, np.cumprod(1 - self.lost))  # before each step, and after the last
        self.spent = curve.failure * self._discount(self.ages) * self.running[:-1]
        self.spent *= shares if curve.minimal_repair else self.lost

    def _discount(self, ages: Floats) -> Floats:
        return np.exp(-self.curve.discount_rate * ages) if self.curve.discount_rate else np.ones_like(ages)

    def _time(self, ages: Floats) -> Floats:
        rate = self.curve.discount_rate
        return -np.expm1(-rate * ages) / rate if rate else ages

    def cheapest(self) -> dict[float, float]:
        """The cost falls between failures, so it is least just before one."""
        costs = self.curve.preventive * self._discount(self.ages) * self.running[:-1] + self.spent.cumsum() - self.spent
        rates = costs / np.cumsum(self.running[:-1] * np.diff(self._time(self.ages), prepend=0.0))
        return {float(self.ages[rates.argmin()]): float(rates.min())}

    def price(self, age: float) -> tuple[float, float]:
        """The cost rate with its standard error by the delta method; NaN where the records end too soon."""
        curve, passed = self.curve, int(self.ages.searchsorted(age))
        end = np.asarray(min(age, self.reach))
        running, ages = self.running[: passed + 1], np.append(self.ages[:passed], end)
        costs = np.append(self.spent[:passed], 0.0)
        times = running * np.diff(self._time(ages), prepend=0.0)
        if age <= self.reach:
            costs[-1] = curve.preventive * self._discount(end) * running[-1]
        elif running[-1] > _SMALL_TAIL:
            return math.nan, math.nan
        elif running[-1]:
            span, share = np.array([end, age]), running[-1] / curve.life.sf(end)
            later = curve.preventive * curve.replacements(span)[1] + curve.failure * np.diff(curve.failures(span))[0]
            costs[-1] = share * later
            times[-1] += share * np.diff(curve.time_in_service(span))[0]
        rate = float(costs.sum() / times.sum())
        # A failure costs its price and, where it renews, forgoes the net cost of all that would have followed.
        following = np.cumsum((costs - rate * times)[::-1])[::-1][1:] / np.maximum(1 - self.lost[:passed], 1e-300)
        slopes = curve.failure * self._discount(ages[:-1]) * running[:-1] - (0 if curve.minimal_repair else following)
        return rate, float(np.sqrt(slopes**2 @ self.variances[:passed]) / times.sum())
