"""A lifetime estimated from lives, with its intervals and warnings about it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from formulations.core.errors import InputError
from formulations.numerics.arrays import Floats
from formulations.reliability.fitting.families import FAMILIES, Family
from formulations.reliability.fitting.likelihood import likelihood_of
from formulations.reliability.fitting.lives import Lives
from formulations.reliability.fitting.maximum import NoMaximum, Peak, polish, search
from formulations.reliability.fitting.region import Region, allowed_drop, likelihood_ratio_region, wald_region
from formulations.reliability.lifetimes import DISTRIBUTIONS, Lifetime

# From this many failures the two kinds of interval differ by a few hundredths of their width.
MANY_FAILURES = 1000
FEW_FAILURES = 10
# Searches run on this many rows of failures and of survivors; only the last steps need every row.
_SEARCHED_ROWS = 2000

Interval = tuple[float | None, float | None]


@dataclass(frozen=True, eq=False)
class LifeEstimate:
    """`life` carries its covariance. `intervals` has each parameter, `b10` and `mean_life`; None is an open end."""

    life: Lifetime
    log_likelihood: float
    aicc: float | None
    intervals: Mapping[str, Interval]
    interval_method: str


def estimate_life(lives: Lives, dist: str) -> LifeEstimate:
    """The maximum-likelihood fit. Raises NoMaximum where the records cannot support one."""
    family = FAMILIES[dist]
    _require_information(lives, family)
    sample = lives.thinned(_SEARCHED_ROWS)
    failures = sample.take(sample.is_failure)
    log_reference = float(np.average(np.log(failures.upper), weights=failures.count))
    with np.errstate(all="ignore"):  # the search visits lives under which the records are impossible
        peak, covariance, region = _maximise(family, lives, sample, math.exp(log_reference))
        size = peak.size + log_reference
        jacobian = family.jacobian(peak.form, size)
        try:
            life = DISTRIBUTIONS[dist](
                **family.named_values(peak.form, size), covariance=(jacobian @ covariance @ jacobian.T).tolist()
            )
        except InputError as error:
            raise NoMaximum(f"the records give no usable {dist} life: its {error}") from None
        intervals = _intervals(family, region.moved(0.0, log_reference))
    method = "wald" if lives.failed >= MANY_FAILURES else "likelihood-ratio"
    return LifeEstimate(life, peak.height, aicc(peak.height, len(family.parameters), lives.units), intervals, method)


def aicc(log_likelihood: float, parameters: int, units: int) -> float | None:
    """Akaike's criterion, corrected for small samples; it needs two more units than parameters."""
    spare = units - parameters - 1
    return 2 * parameters * units / spare - 2 * log_likelihood if spare > 0 else None


def life_warnings(lives: Lives, estimate: LifeEstimate) -> list[str]:
    found = []
    if lives.failed < FEW_FAILURES:
        failures = "one failure" if lives.failed == 1 else f"{lives.failed} failures"
        found.append(f"The fit rests on only {failures}: trust the intervals, not the estimates.")
    ages = lives.upper[lives.is_failure]
    if lives.failed > 1 and ages.min() == ages.max():
        found.append("All failures are recorded at the same age, so they say little about how lives scatter.")
    if unbounded := [name for name, ends in estimate.intervals.items() if None in ends]:
        found.append(f"The records leave an end of the interval open for {', '.join(unbounded)}.")
    if (share := float(estimate.life.cdf(lives.oldest))) < 0.2:
        found.append(
            f"By the oldest age in the records, {lives.oldest:.6g}, only {100 * share:.2g}% of units fail. "
            "All that the fit says of later ages, the mean life included, is extrapolation."
        )
    return found


def _require_information(lives: Lives, family: Family) -> None:
    if not lives.failed:
        raise NoMaximum(f"there are no failures among {lives.units:,} lives, so no lifetime can be estimated")
    if not (lives.lower > lives.entry).any():
        raise NoMaximum("no unit is known to have survived for any time, so the likelihood has no finite maximum")
    if not family.has_form:
        return
    if lives.failed == 1:
        raise NoMaximum(
            f"one failure cannot show the shape of a {family.dist} life; only the exponential can be fitted"
        )
    if lives.lower.max() <= (age := lives.upper.min()):
        raise NoMaximum(
            f"all failures are, or could be, at the same age ({age:.6g}) and no unit outlived it, "
            "so the likelihood has no finite maximum"
        )


def _maximise(family: Family, lives: Lives, sample: Lives, reference: float) -> tuple[Peak, Floats, Region]:
    exact = likelihood_of(family, lives, reference)
    try:
        _require_information(sample, family)
        rough = exact if sample is lives else likelihood_of(family, sample, reference)
        start = search(rough)
        peak, covariance = polish(exact, start)
    except NoMaximum:
        if len(sample) == len(lives):
            raise
        rough, start = exact, search(exact)  # the sample may have missed the few rows that matter
        peak, covariance = polish(exact, start)
    if lives.failed >= MANY_FAILURES:
        region = wald_region(peak, covariance)
    elif rough is exact:
        region = likelihood_ratio_region(exact, peak, covariance, allowed_drop(lives.failed, family.has_form))
    else:
        region = likelihood_ratio_region(rough, start, covariance, allowed_drop(lives.failed, family.has_form))
        region = region.moved(peak.form - start.form, peak.size - start.size)
    return peak._replace(height=peak.height + exact.offset), covariance, region


def _intervals(family: Family, region: Region) -> dict[str, Interval]:
    boundary = [
        family.life(form, size) for form, size in zip(region.forms.tolist(), region.sizes.tolist(), strict=True)
    ]
    free = np.array([life.free_parameters() for life in boundary]).T
    signed = boundary[0].signed_parameters
    # Ages scale with size, and as logarithms they stay finite however large it is.
    unsized = [family.life(form) for form in region.forms.tolist()]
    quantities = dict(zip(family.parameters, free, strict=True)) | {
        "b10": np.log([life.ppf(0.1) for life in unsized]) + region.sizes,
        "mean_life": np.log([life.mean_life() for life in unsized]) + region.sizes,
    }

    def end(name: str, value: float) -> float | None:
        if name in signed:
            return value if math.isfinite(value) else None
        return math.exp(value) if abs(value) < 700 else None

    extents = {name: region.extent(values) for name, values in quantities.items()}
    return {name: (end(name, low), end(name, high)) for name, (low, high) in extents.items()}
