"""An answer in words, for the terminal and for reports alike."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from optim.answers.wording import cost_rate_unit, counted, number, percent, with_error
from optim.kinds import facet

if TYPE_CHECKING:
    from formulations.problem import Problem
    from solvers.result import Result


@dataclass(frozen=True)
class TextTable:
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class Summary:
    """Any command's answer, as plain text that has not been escaped for anywhere."""

    headline: str
    facts: Sequence[str] = ()
    tables: Sequence[TextTable] = ()
    warnings: Sequence[str] = ()


@dataclass(frozen=True)
class PlanText:
    """What `describe(problem, result)` in a kind's `text` facet returns. The unit defaults to cost per time."""

    recommendation: str
    tables: Sequence[TextTable] = ()
    facts: Sequence[str] = ()
    measure: str = "Cost"
    unit: str | None = None


def summarise(problem: "Problem", result: "Result") -> Summary:
    violations = result.details.get("violations", [])
    if result.decision is None:
        headline = "No plan is feasible." if result.status == "infeasible" else "No plan was found."
        return Summary(headline, violations, warnings=[text for text in result.warnings if text not in violations])
    text = facet(problem.kind, "text")
    plan: PlanText = text.describe(problem, result) if text else _describe_any(result.decision)
    unit = cost_rate_unit(problem.units) if plan.unit is None else plan.unit
    value = "unbounded" if result.objective is None else f"{with_error(result.objective, result.std_error)} {unit}"
    facts = [f"{plan.measure}: {value.rstrip()} ({_certainty(result)})."]
    facts += [_saving(result, result.details[key]) for key in ("baseline", "current") if key in result.details]
    if "cross_check" in result.details:
        facts.append(_cross_check(result.details["cross_check"]))
    facts += [f"Infeasible: {violation}" for violation in violations[:10]]
    if len(violations) > 10:
        facts.append(f"Infeasible in {len(violations) - 10:,} more ways.")
    return Summary(plan.recommendation, [*facts, *plan.facts], plan.tables, result.warnings)


def _describe_any(decision: dict[str, Any]) -> PlanText:
    values = [f"{key} = {number(value) if isinstance(value, float) else value}" for key, value in decision.items()]
    return PlanText(f"Choose {', '.join(values)}.", measure="Objective", unit="")


def _certainty(result: "Result") -> str:
    noise = "± is one standard error; " if result.std_error else ""
    if result.status == "optimal":
        return f"proved optimal by {result.solver}"
    if result.solver == "given":
        return f"{noise}the plan as given"
    if result.bound is not None and result.objective:
        gap = percent(abs(result.objective - result.bound) / abs(result.objective))
        return f"found by {result.solver}, and proved within {gap} of the optimum"
    effort = f" in {counted(round(result.evaluations), 'evaluation')}" if result.evaluations > 2 else ""
    return f"{noise}found by {result.solver}{effort}, not proved optimal"


def _saving(result: "Result", other: dict[str, Any]) -> str:
    against = f"Against {other['name']}" if other["name"] != "current plan" else "Against the current plan"
    if other["objective"] is None:
        return f"{against}: no saving can be given, as that has no finite cost."
    against += f" ({with_error(other['objective'], other.get('std_error'))})"
    saving, noise = other["saving"], other.get("saving_std_error", 0)
    if saving is None:
        return f"{against}: no saving can be given as a share."
    if abs(saving) < 1e-9:
        return f"{against}: no difference."
    if abs(saving) <= 2 * noise:
        return f"{against}: the difference of {percent(saving)} is within noise (± {percent(noise)})."
    size = percent(abs(saving)) + (f" ± {percent(noise)}" if noise else "")
    if result.sense == "maximize":
        return f"{against}: {size} {'better' if saving > 0 else 'worse'}."
    return f"{against}: saves {size}." if saving > 0 else f"{against}: costs {size} more."


def _cross_check(check: dict[str, Any]) -> str:
    start = f"Cross-check by {check['method']}"
    if "reason" in check:
        return f"{start}: not possible, as {check['reason']}."
    found = "no plan" if check["objective"] is None else with_error(check["objective"], check.get("std_error"))
    if check["agrees"] is None:
        bound = "no bound" if check["bound"] is None else f"a bound of {number(check['bound'], 6)}"
        return f"{start}: undecided when time ran out, with {found} found and {bound}."
    return f"{start}: {'agrees' if check['agrees'] else 'DISAGREES'} ({found})."
