"""A sweep in words."""

import math
from collections.abc import Iterator

from formulations.core.errors import shorten
from optim.answers.summary import NEVER, Summary, TextTable
from optim.answers.wording import counted, number, probability, with_error
from optim.comparison.comparison_text import share, tally_in_words, tally_warnings
from optim.comparison.grid import setting_in_words
from optim.comparison.sizes import TRIMMED
from optim.comparison.sweep_points import Sweep, SweepPoint
from optim.kinds.summary import summarise

_MOST_PLAN_COLUMNS = 8
_MOST_WARNINGS = 8


def summarise_sweep(sweep: Sweep) -> Summary:
    original, facts = sweep.original, []
    if original.result is not None:
        words = summarise(original.problem, original.result)
        facts += [f"Original plan: {words.headline}", *words.facts[:1]]
    baselines = (point.result.details.get("baseline") for point in sweep.points if point.result)
    if names := dict.fromkeys(baseline["name"] for baseline in baselines if baseline):
        facts.append(f"Baseline: {' or '.join(names)}.")
    keys = [*sweep.vary, *(f"{key} ×" for key in sweep.scale)]
    measure, benefit = ("Cost", "saving") if original.problem.sense == "minimize" else ("Objective", "gain")
    columns = [*keys, "best plan", "baseline", benefit, "original plan", "worse by"]
    costs = TextTable(
        f"{measure} at each value", columns, [[*_values(point), *_costs(point)] for point in sweep.points]
    )
    warnings = [*sweep.warnings, *_point_warnings(sweep), *_beaten(sweep), *tally_warnings(sweep.tally)]
    return Summary.of(_headline(sweep), [*facts, tally_in_words(sweep.tally)], [costs, _plans(sweep, keys)], warnings)


def _headline(sweep: Sweep) -> list[str]:
    infeasible = sum(point.kept is not None and point.kept.status == "infeasible" for point in sweep.points)
    scored = [point for point in sweep.points if point.regret is not None]
    total = counted(len(sweep.points), "value")
    sentences = [f"The original plan breaks a constraint at {infeasible:,} of {total}."] if infeasible else []
    where = (
        f"all {total}" if len(scored) == len(sweep.points) else f"the {counted(len(scored), 'value')} where it applies"
    )
    if losing := [point for point in scored if (point.regret or 0) > _noise(point)]:
        worst = max(losing, key=lambda point: point.regret or 0)
        place = setting_in_words(worst.values, sweep.scale)
        loss = f"at most {share(worst.regret)} worse than planning again"
        sentences.append(f"Over {where}, keeping the original plan is {loss}, at {place}.")
    elif scored:
        noisy = ", beyond noise" if any(point.figures["std_error"] for point in scored) else ""
        sentences.append(f"Over {where}, planning again gains nothing on the original plan{noisy}.")
    solved = sum(point.result is not None and point.result.decision is not None for point in sweep.points)
    return sentences or [f"A plan was found at {solved:,} of {total}."]


def _noise(point: SweepPoint) -> float:
    """Two standard errors of the regret, with the estimates taken as independent, which overstates it."""
    figures = point.figures
    return 1e-9 + 2 * math.hypot(figures["std_error"] or 0, figures["kept_std_error"] or 0) / abs(
        figures["objective"] or 1
    )


def _beaten(sweep: Sweep) -> Iterator[str]:
    if beaten := [point.result for point in sweep.points if point.result and (point.regret or 0) < -_noise(point)]:
        yield (
            f"At {counted(len(beaten), 'value')} the original plan is better than the new one, "
            f"as {beaten[0].solver} did not find the optimum."
        )


def _values(point: SweepPoint) -> list[str]:
    return [
        number(value, 10) if isinstance(value, float) else "null" if value is None else shorten(str(value))
        for value in point.values.values()
    ]


def _costs(point: SweepPoint) -> list[str]:
    figures = point.figures

    def cost(prefix: str, error: str | None) -> str:
        status, objective = figures.get(f"{prefix}status"), figures[f"{prefix}objective"]
        if status == "infeasible" or objective is None:
            return {"infeasible": "infeasible", "unknown": "no plan"}.get(status or "", "failed" if error else "–")
        return with_error(objective, figures[f"{prefix}std_error"])

    def beyond(value: float | None, noise: float) -> str:
        return share(value) + (" (noise)" if value and 1e-9 < abs(value) <= noise else "")

    saving = beyond(figures["saving"], 2 * (figures["saving_std_error"] or 0))
    return [
        cost("", point.error),
        cost("baseline_", None),
        saving,
        cost("kept_", None),
        beyond(point.regret, _noise(point)),
    ]


def _plans(sweep: Sweep, keys: list[str]) -> TextTable:
    title, plan_keys = "Best plan at each value", sweep.plan_keys()
    if len(plan_keys) > _MOST_PLAN_COLUMNS:
        rows = [[*_values(point), _plan_in_words(point)] for point in sweep.points]
        return TextTable(title, [*keys, "plan"], rows)
    groups = {key.partition(".")[0] for key in plan_keys}
    columns = [key.partition(".")[2] or key if len(groups) == 1 else key for key in plan_keys]
    rows = [[*_values(point), *(_cell(point.plan, key) for key in plan_keys)] for point in sweep.points]
    return TextTable(title, [*keys, *columns], rows)


def _plan_in_words(point: SweepPoint) -> str:
    if point.result is None:
        return "–"
    return "see --json" if TRIMMED in point.result.details else summarise(point.problem, point.result).headline


def _cell(plan: dict[str, object], key: str) -> str:
    value = plan.get(key, "–")
    if isinstance(value, float):
        return probability(value) if 0 < value < 1 else number(value)
    return NEVER if value is None else str(value)


def _point_warnings(sweep: Sweep) -> Iterator[str]:
    """Each warning once, with the values at which it holds."""
    if sweep.original.error:
        yield f"The instance as given could not be solved: {sweep.original.error}."
    places: dict[str, list[SweepPoint]] = {}
    for point in sweep.points:
        errors = [
            f"{what}: {error}." for what, error in (("Failed", point.error), ("Not scored", point.kept_error)) if error
        ]
        for text in (*errors, *(point.result.warnings if point.result else ())):
            places.setdefault(text, []).append(point)
    # Failures first, so that they are never among those left out.
    ordered = sorted(places.items(), key=lambda item: not any(point.error for point in item[1]))
    for text, points in ordered[:_MOST_WARNINGS]:
        more = f" and {counted(len(points) - 1, 'other value')}" if len(points) > 1 else ""
        place = (
            "every value"
            if len(points) == len(sweep.points)
            else setting_in_words(points[0].values, sweep.scale) + more
        )
        yield f"At {place}: {text}"
    if len(ordered) > _MOST_WARNINGS:
        yield f"There are {len(ordered) - _MOST_WARNINGS:,} more warnings, which --json gives."
