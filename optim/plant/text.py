"""A plant's plan in words."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from formulations.core.errors import listed
from formulations.reliability.fitting.doubts import Voice
from optim.answers.plan_answer import proved_gap
from optim.answers.summary import KeyFigure, Summary, TextTable
from optim.answers.wording import counted, number, percent
from optim.api.fitting.summaries import how_read
from optim.kinds.fleet.text import shortfall
from optim.plant.changes import Changes
from optim.plant.outcome import Outcome
from optim.plant.tables import changed_jobs, costs_to_fill_in, next_weeks, parts_table, spares_table
from optim.plant.yearly import YearlyCost
from solvers.result import additions_in

_MOST_NAMED, _MOST_CHANGES, _MOST_NOTES, _MOST_VIOLATIONS = 5, 6, 10, 4


class Alternative(NamedTuple):
    name: str
    cost: YearlyCost

    def saving(self, plan: YearlyCost) -> str:
        if abs(plan.total - self.cost.total) <= 1e-9 * self.cost.total:
            return "no difference"
        if not self.cost.total:
            return f"costs {money(plan.total)} more"
        share = 1 - plan.total / self.cost.total
        return f"saves {percent(share)}" if share > 0 else f"costs {percent(-share)} more"


def summarise_plan(outcome: Outcome) -> Summary:
    """For the terminal. No warning about a life is ever cut."""
    warnings, more = outcome.warnings, len(outcome.notes) - _MOST_NOTES
    if more > 1:
        warnings = [*warnings[:-more], f"There are {more:,} more warnings, which --json and --report give."]
    summary = Summary(headline(outcome), remarks(outcome), [parts_table(outcome)], warnings)
    if not outcome.has_costs:
        facts = [how_read(outcome.source), *summary.facts]
        return replace(summary, facts=facts, tables=[*summary.tables, costs_to_fill_in(outcome)])
    if outcome.yearly_cost is None:
        return replace(summary, facts=[*faults(outcome), *summary.facts], tables=[*summary.tables, *overload(outcome)])
    plan = outcome.yearly_cost.plan
    costs = [
        f"Cost a year: {f'{money(plan.total)} {currency(outcome)}'.rstrip()} ({certainty(outcome)}).",
        *by_records(outcome),
        *(
            f"Against {other.name} ({money(other.cost.total)}): {other.saving(plan)}."
            for other in alternatives(outcome)
        ),
    ]
    tables = [*summary.tables, *([next_weeks(outcome)] if outcome.jobs else []), spares_table(outcome)]
    if outcome.changes and (changed := outcome.changes.jobs):
        title = "Changed jobs" if len(changed) <= _MOST_CHANGES else f"The first {_MOST_CHANGES} changed jobs"
        tables.append(changed_jobs(title, changed, _MOST_CHANGES))
    return replace(summary, facts=[*costs, *summary.facts], tables=tables)


def headline(outcome: Outcome) -> str:
    if not outcome.has_costs:
        kinds = f"{counted(len(outcome.parts), 'type')} of part"
        return f"The log has {kinds}. For a plan, give their costs with --costs costs.csv."
    if outcome.result is None:
        return "No part can be planned yet."
    if outcome.schedule is None:
        return "No plan is feasible." if outcome.result.status == "infeasible" else "No plan was found."
    span, jobs = f"in the {counted(len(outcome.dates), 'week')} from {outcome.start}", outcome.jobs
    if not jobs:
        return f"Do no planned job {span}."
    return f"Do {counted(len(jobs), 'job')} at {counted(len({job.uid for job in jobs}), 'visit')} {span}."


def figures(outcome: Outcome) -> list[KeyFigure]:
    if outcome.yearly_cost is None:
        return []
    plan, own, unit = outcome.yearly_cost.plan, outcome.yearly_cost.plan_by_records, currency(outcome)
    doubt = f"; but {money(own.total)} by the records' own curves" if own else ""
    return [
        KeyFigure("Cost a year", money(plan.total), unit, certainty(outcome) + doubt),
        *(
            KeyFigure(
                f"Against {other.name}", other.saving(plan), note=f"from {money(other.cost.total)} {unit}".rstrip()
            )
            for other in alternatives(outcome)
        ),
    ]


def alternatives(outcome: Outcome) -> list[Alternative]:
    assert outcome.yearly_cost is not None
    unplanned, logged = outcome.yearly_cost.run_to_failure, outcome.yearly_cost.logged
    ways = {"running to failure": unplanned, "what the log shows was done": logged}
    return [Alternative(name, cost) for name, cost in ways.items() if cost]


def certainty(outcome: Outcome) -> str:
    assert outcome.result is not None
    fitted = " for these lives" if any(part.priced_life for part in outcome.parts.values()) else ""
    proof = "optimal" if outcome.result.status == "optimal" else proved_gap(outcome.result)
    return f"proved {proof}{fitted}" if proof else "not proved optimal"


def by_records(outcome: Outcome) -> list[str]:
    """It goes beside the cost."""
    if outcome.yearly_cost is None or (own := outcome.yearly_cost.plan_by_records) is None:
        return []
    lives = {name: part.priced_life for name, part in outcome.parts.items()}
    doubted = listed(name for name, life in lives.items() if life and life.evidence and life.evidence.doubts)
    return [
        f"The records contradict the fit of {doubted}: by their own curves, the plan costs {money(own.total)} a year."
    ]


def faults(outcome: Outcome) -> list[str]:
    """Why there is no plan."""
    if outcome.result is None or outcome.schedule is not None:
        return []
    reasons = additions_in(outcome.result).get("violations", [])[:_MOST_VIOLATIONS]
    return [
        *reasons,
        f"Period 0 is the week from {outcome.start}, in which every part that is past its max_age must be renewed. "
        "Allow more hours or visits, close fewer days, or raise a `max_age`.",
    ]


def overload(outcome: Outcome) -> list[TextTable]:
    if outcome.instance is None or outcome.result is None:
        return []
    return shortfall(outcome.instance, outcome.result, outcome.dates)


def remarks(outcome: Outcome) -> list[str]:
    return [*_about_the_year(outcome), *_about_parts(outcome), *_about_changes(outcome.changes)]


def money(amount: float) -> str:
    """To four digits, which is already more than an expected cost deserves."""
    return number(float(f"{amount:.4g}"), 4)


def currency(outcome: Outcome) -> str:
    return outcome.instance.units.cost if outcome.instance else ""


def _about_the_year(outcome: Outcome) -> Iterator[str]:
    if (yearly := outcome.yearly_cost) is None:
        return
    if yearly.plan.total > yearly.run_to_failure.total * (1 + 1e-9):
        yield "In these weeks the plan costs more than running to failure, but it leaves the parts younger for later."
    if len(outcome.dates) != 52:
        yield f"The costs of the plan's {counted(len(outcome.dates), 'week')} were scaled to 365 days."
    if slow := _outlasting_the_plan(outcome):
        yield (
            f"The plan is shorter than the due age of {listed(slow)}, so its yearly cost and savings follow from "
            "today's ages, and may be far from those of the long run. Give more --weeks for those."
        )
    if yearly.run_to_failure.preventive:
        yield "Running to failure is priced with the jobs that a max_age demands."


def _outlasting_the_plan(outcome: Outcome) -> list[str]:
    """The types that even the busiest asset would not wear from new to due."""
    if (fleet := outcome.instance) is None:
        return []
    gained = fleet.horizon * float(fleet.layout.steps.max(initial=0))
    return [part.name for part in outcome.parts.values() if part.planned and (part.due_age or 0) > gained]


def _about_parts(outcome: Outcome) -> Iterator[str]:
    parts = list(outcome.parts.values())
    if never := [part.name for part in parts if part.prevention_pays == "no"]:
        kept = " A max_age is still kept." if any(outcome.parts[name].due_age for name in never) else ""
        yield f"No age beats running to failure for {listed(never)}. The failures still count in cost and spares.{kept}"
    for part in parts:
        if part.reason and part.planned:
            yield f"{part.name} is planned by its max_age alone, with no failures counted, as {part.reason}."
        elif part.reason:
            yield f"{part.name} {'is not planned' if outcome.has_costs else 'has no life yet'}, as {part.reason}."
    absent = [f"{part.name} on {listed(part.not_installed_on, _MOST_NAMED)}" for part in parts if part.not_installed_on]
    if absent:
        more = f"; and {len(absent) - _MOST_NAMED:,} more types" if len(absent) > _MOST_NAMED else ""
        yield f"Taken as not installed, since the log shows none in service: {'; '.join(absent[:_MOST_NAMED])}{more}."
    voice = Voice(unit=outcome.source.unit)
    for name, fit in ((part.name, part.fit) for part in parts if part.fit):
        yield from (f"{name}: {voice.reliability(point, fit.confidence, one_sided=False)}" for point in fit.at)


def _about_changes(changes: Changes | None) -> Iterator[str]:
    if changes is None:
        return
    counts = changes.counts()
    changed = ", ".join(f"{counts[change]:,} {change}" for change in ("moved", "added", "dropped") if counts[change])
    yield (
        f"Since the plan of {changes.previous_start} ({money(changes.previous_yearly_cost)} a year): "
        f"{counted(changes.kept, 'job')} on the same date; {changed or 'none moved, added or dropped'}."
    )
    if changes.extra_cost > 1e-6:
        yield f"Keeping dates adds {percent(changes.extra_cost)} to the cost."
    if changes.not_done:
        jobs = listed((f"{job.part} on {job.asset}" for job in changes.not_done), _MOST_NAMED)
        yield f"Planned before the start, but not in the log: {jobs}."
    if changes.due_ages:
        ages = (f"{name} from {_age(was)} to {_age(now)}" for name, (was, now) in changes.due_ages.items())
        yield f"Due ages that changed: {listed(ages, _MOST_NAMED)}."


def _age(age: float | None) -> str:
    return "none" if age is None else number(age, 3)
