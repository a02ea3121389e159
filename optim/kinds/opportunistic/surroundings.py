"""The chart of cost around an opportunistic plan, as one of its settings changes at a time."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from scipy import special

from formulations.numerics.arrays import Floats
from formulations.opportunistic import Opportunistic
from formulations.opportunistic.policies import HIGHEST_THRESHOLD
from formulations.opportunistic.results import OpportunisticDecision
from optim.answers.drawing.sheet import Chart, Sheet
from optim.answers.drawing.style import BLUE, PALE_BLUE, PLAN
from optim.answers.labels import cost_rate, in_time
from optim.answers.wording import probability
from solvers.result import Result, decision_in, details_in

_POINTS = 13
_WORK = 12  # in components simulated for the standard search length
_WORK_OF_A_FAILURE = 30
_STREAM = 7919  # common random numbers that are not the search's own
_CHANCES = (0.5, 0.99, 0.01, 1 - 1e-6, 1 - 1e-12, 1e-4, 0.9, 0.1, 0.999, 1 - 1e-9, 1 - 1e-15)
_Threshold = Literal["preventive", "opportunistic"]
_KEYS: list[tuple[_Threshold, Literal["preventive_wear", "opportunistic_wear"]]] = [
    ("preventive", "preventive_wear"),
    ("opportunistic", "opportunistic_wear"),
]


@dataclass(frozen=True)
class _Slice:
    """Plans at places along an axis, one of which, at `own`, is the plan itself."""

    title: str
    across: str
    places: Floats
    own: float
    plans: list[OpportunisticDecision]
    ticks: dict[float, str] = field(default_factory=dict)


def surroundings_chart(problem: Opportunistic, result: Result) -> Chart:
    decision = decision_in(result, problem)
    slices = list(_slices(problem, decision))
    failures = details_in(result, problem)["failure_rate"] * decision["interval"]
    effort = float(np.clip(_WORK / (len(problem.components) + _WORK_OF_A_FAILURE * failures), 0.05, 0.5))
    found = problem.search_objective(result.seed)([plan for each in slices for plan in each.plans], effort, _STREAM)
    estimates = np.split(np.array(found), np.cumsum([len(each.plans) for each in slices])[:-1], axis=1)

    def draw(sheet: Sheet) -> None:
        panels = sheet.panels([each.title for each in slices], "", cost_rate(problem), columns=3, height=165)
        for axes, each, (costs, errors) in zip(panels, slices, estimates, strict=True):
            sheet.measure(axes.xaxis, (sheet.width if sheet.narrow else sheet.width / len(slices)) - 55, each.across)
            own = costs[each.places.searchsorted(each.own)]
            sheet.points(axes, each.own, own, "This plan", **PLAN)
            sheet.line(axes, each.places, costs, "Simulated cost", color=BLUE)
            band = axes.fill_between(each.places, costs - 2 * errors, costs + 2 * errors, color=PALE_BLUE, linewidth=0)
            sheet.key("Two standard errors", band)
            low = min(float((found.values - 2 * found.std_errors).min()), 0.98 * own)
            high = max(min(float(found.values.max()), 1.5 * own), 1.05 * own)
            axes.set_ylim(low - 0.05 * (high - low), high + 0.05 * (high - low) or 1)
            if each.ticks:
                sheet.named_ticks(axes.xaxis, each.ticks)
            if axes is not panels[0] and not sheet.narrow:
                axes.set_ylabel("")
        sheet.height += 13

    caption = (
        "One setting changes at a time, and a flat line means that it hardly matters. All points "
        "share one shorter simulation, so their differences are surer than their level."
    )
    return Chart("Cost around the plan", caption, draw)


def _slices(problem: Opportunistic, plan: OpportunisticDecision) -> Iterator[_Slice]:
    interval = plan["interval"]
    longest = max(min(1.6 * interval, float(problem.machine.mean_life.min())), interval)
    intervals = np.union1d(np.linspace(0.5 * interval, longest, _POINTS), interval)
    plans = [plan | {"interval": each} for each in intervals.tolist()]
    yield _Slice("Interval", in_time("Interval", problem), intervals, interval, plans)
    for key, wear_key in _KEYS:
        if key in plan:
            yield _threshold_slice(plan, key)
        elif wear_key in plan:
            factors = np.union1d(np.linspace(0.7, 1.3, _POINTS).round(6), 1)
            plans = [plan.copy() for _ in factors]
            for moved, factor in zip(plans, factors.tolist(), strict=True):
                moved[wear_key] = {name: factor * wear for name, wear in plan[wear_key].items()}
            yield _Slice(f"All {key} levels", "Times this plan's levels", factors, 1, plans)


def _probit(chance: float) -> float:
    return float(special.ndtri(np.clip(chance, 1e-5, HIGHEST_THRESHOLD)))


def _threshold_slice(plan: OpportunisticDecision, key: _Threshold) -> _Slice:
    """On a probit scale, as good thresholds reach 1 − 1e-13. The other threshold gives way, so that Rp ≤ Ro."""
    own, highest = _probit(plan[key]), _probit(1)
    low, high = (
        (max(own - 2.5, _probit(0)), max(own + 2.5, 1.5))
        if key == "preventive"
        else (min(_probit(plan["preventive"]), own), highest)
    )
    places = np.union1d(np.linspace(min(low, highest - 1), min(high, highest), _POINTS), own)
    plans = []
    for place in places.tolist():
        value = float(special.ndtr(place))
        moved = plan.copy()
        moved[key] = value
        if "opportunistic" in plan:
            moved["preventive"] = min(moved["preventive"], value)
            moved["opportunistic"] = max(moved["opportunistic"], value)
        plans.append(plan if place == own else moved)
    ticks = {float(special.ndtri(chance)): probability(chance).replace("e-0", "e-") for chance in _CHANCES}
    return _Slice(f"{key.capitalize()} threshold", "Chance of lasting an interval", places, own, plans, ticks)
