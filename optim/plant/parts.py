"""What is known of each type of part: its life, its due age, and how sure it is that prevention pays."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from formulations.age_replacement.best_age import best_age
from formulations.age_replacement.cost_curve import CostCurve
from formulations.age_replacement.records_price import price_warning, records_price
from formulations.age_replacement.results import RecordsPrice
from formulations.age_replacement.uncertainty import fit_uncertainty, plausible_lives
from formulations.numerics.streams import random_stream
from formulations.reliability.lifetimes import Lifetime
from optim.answers.wording import number
from optim.api.fitting.results import LifeFit
from optim.plant.lives import FoundLife
from optim.reading.plant.inventory import PartType
from optim.reading.plant.tables import PartCosts

YEAR = 365
Pays = Literal["surely", "at a shared visit", "not surely", "no"]


@dataclass(frozen=True, kw_only=True)
class PartPlan:
    """One type of part. `reason` says why it is not `planned`, or is planned by its `max_age` alone.

    `due_age` is None where no age beats running to failure, and so is an open end of `due_age_range`. `by_records`
    prices the due age on the records' own survival curve, for each unit of age.
    """

    name: str
    planned: bool = False
    reason: str = ""
    fit: LifeFit | None = field(default=None, repr=False)
    costs: PartCosts | None = field(default=None, repr=False)
    repair: str
    failures: int
    installed: int
    not_installed_on: Sequence[str] = field(default=(), repr=False)
    due_age: float | None = None
    due_age_range: tuple[float | None, float | None] | None = None
    prevention_pays: Pays | None = None
    by_records: RecordsPrice | None = field(default=None, repr=False)
    warnings: Sequence[str] = field(default=(), repr=False)

    @property
    def life(self) -> dict[str, Any] | None:
        return None if self.fit is None else self.fit.life

    @property
    def priced_life(self) -> Lifetime | None:
        """The life, if the plan pays for its failures."""
        priced = self.planned and self.costs is not None and self.costs.failure_cost is not None
        return self.fit.lifetime if priced and self.fit else None

    def to_dict(self) -> dict[str, Any]:
        keys = {"life": self.life} | {key: value for key, value in vars(self).items() if key != "name"}
        costs = self.costs and self.costs.model_dump(include={"preventive_cost", "failure_cost", "hours", "max_age"})
        return keys | {"fit": self.fit and self.fit.to_dict(), "costs": costs, "reason": self.reason or None}


def described(kind: PartType, found: FoundLife, assets: Sequence[str]) -> PartPlan:
    """As far as the log alone tells."""
    doubts = [found.remark, *found.fit.warnings] if found.fit else []
    return PartPlan(
        name=kind.name,
        reason="" if found.fit else found.remark,
        fit=found.fit,
        repair="minimal" if kind.lives.minimal_repair else "renewal",
        failures=kind.lives.failed,
        installed=len(kind.assets),
        not_installed_on=[assets[asset] for asset in kind.absent_from.tolist()],
        warnings=[doubt for doubt in doubts if doubt],
    )


def priced(part: PartPlan, costs: PartCosts | None, visit_cost: float, usage: float, seed: int) -> PartPlan:
    """`visit_cost` and `usage`, the age gained in a day, are those of a typical asset."""
    if costs is None:
        return replace(part, reason="it has no row in the costs" + (part.reason and f"; also, {part.reason}"))
    part = replace(part, costs=costs)
    if not part.installed:
        return replace(part, reason="none is in service at the end of the log")
    if part.fit is None or costs.failure_cost is None:
        reason = "it has no failure cost" if costs.failure_cost is None else part.reason
        if costs.max_age is None:
            return replace(part, reason=f"{reason}. A `max_age` would also let it be planned")
        return replace(part, planned=True, due_age=costs.max_age, reason=reason, warnings=())
    life, limit = part.fit.lifetime, costs.max_age or math.inf
    curve = CostCurve(life, costs.preventive_cost, costs.failure_cost, minimal_repair=part.repair == "minimal")
    best, rng = best_age(curve).age if costs.failure_cost else math.inf, random_stream(seed, "fit uncertainty")
    due, spread = min(best, limit), fit_uncertainty(curve, best, rng)[0] if costs.failure_cost else None
    ends = spread and (_within(spread["age"]["low"], limit), _within(spread["age"]["high"], limit))
    price = records_price(curve, due)
    return replace(
        part,
        planned=True,
        due_age=_within(best, limit),
        due_age_range=ends,
        prevention_pays="no" if math.isinf(best) else _pays(curve, visit_cost, part.fit.confidence, rng),
        by_records=price,
        warnings=[*part.warnings, *_own_price(part.fit, curve, due, price, usage)],
    )


def _pays(curve: CostCurve, visit_cost: float, confidence: float, rng: np.random.Generator) -> Pays:
    """Surely if the best age beats running to failure under nearly every life that the fit allows."""
    lives = plausible_lives(curve.life, rng)

    def is_sure(preventive: float) -> bool:
        own = replace(curve, preventive=preventive)
        if math.isinf(age := best_age(own).age) or not lives:
            return False
        drawn = [replace(own, life=life) for life in lives]
        planned, unplanned = np.array([[each.cost_rate_at(at) for each in drawn] for at in (age, math.inf)])
        return bool(np.mean(planned < unplanned * (1 - 1e-9)) >= (1 + confidence) / 2)

    if is_sure(curve.preventive + visit_cost):
        return "surely"
    return "at a shared visit" if visit_cost and is_sure(curve.preventive) else "not surely"


def _own_price(fit: LifeFit, curve: CostCurve, due: float, price: RecordsPrice | None, usage: float) -> list[str]:
    if not fit.verdict.rejected and not price_warning(curve, due, price):
        return []
    policy = f"renewing at {number(due, 3)} {fit.source.unit}".rstrip() if math.isfinite(due) else "running to failure"
    if price is None:
        return [f"The records end too soon for their own curve to price {policy}."]
    own, fitted, least = (
        number(YEAR * usage * rate, 3)
        for rate in (price["objective"], curve.cost_rate_at(due), price["best_objective"])
    )
    text = f"By the records' own curve, {policy} costs {own} a year for each part, against {fitted} by the fit"
    if price["objective"] <= 1.1 * price["best_objective"]:
        return [f"{text}."]
    best = "running to failure" if price["best_age"] is None else f"renewing just before {number(price['best_age'], 3)}"
    return [f"{text}; on that curve, {best} would cost {least}."]


def _within(age: float | None, limit: float) -> float | None:
    """None stands for never."""
    least = limit if age is None else min(age, limit)
    return least if math.isfinite(least) else None
