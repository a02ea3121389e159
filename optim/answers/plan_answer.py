"""The answer of `solve` and `evaluate` as typed figures, which the terminal and the page each set out."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, Context

from formulations.problem import Units
from formulations.reliability.lifetimes import Lifetime
from optim.answers.summary import KeyFigure, Summary, TextTable
from optim.answers.wording import cost_rate_unit, counted, number, percent, with_error
from solvers.result import CrossCheck, OtherPlan, Result, additions_in

_MOST_VIOLATIONS, _MOST_DOUBTS = 10, 3


@dataclass(frozen=True)
class PlanText:
    """A plan in its kind's words. `further` goes on from the one sentence of `recommendation`.

    `measure` names the objective, whose unit is cost per time unless another is given.
    """

    recommendation: str
    tables: Sequence[TextTable] = ()
    facts: Sequence[str] = ()
    measure: str = "Cost"
    unit: str | None = None
    further: Sequence[str] = ()


@dataclass(frozen=True)
class Objective:
    """A plan's score, whose value is None if unbounded. `certainty` says how it was found, and what is proved."""

    measure: str
    value: float | None
    std_error: float | None
    unit: str
    certainty: str

    def figure(self) -> KeyFigure:
        value = "unbounded" if self.value is None else with_error(self.value, self.std_error)
        return KeyFigure(self.measure, value, self.unit, self.certainty)

    def sentence(self) -> str:
        amount = f"{self.figure().value} {self.unit}".rstrip()
        return f"{self.measure}: {amount} ({self.certainty})."


@dataclass(frozen=True)
class Saving:
    """What a plan gains on the `other`, which a sentence calls `name`."""

    name: str
    other: OtherPlan
    maximize: bool

    def figure(self, unit: str) -> KeyFigure:
        score = self._other_score()
        return KeyFigure(f"Against {self.name}", self._outcome(), note=score and f"from {score} {unit}")

    def sentence(self) -> str:
        score = self._other_score()
        return f"Against {self.name}{score and f' ({score})'}: {self._outcome()}."

    def _other_score(self) -> str:
        objective = self.other["objective"]
        return "" if objective is None else with_error(objective, self.other.get("std_error"))

    def _outcome(self) -> str:
        saving, noise = self.other["saving"], self.other.get("saving_std_error") or 0
        if self.other["objective"] is None:
            return "no saving can be given, as that has no finite cost"
        if saving is None:
            return "no saving can be given as a share"
        if abs(saving) < 1e-9:
            return "no difference"
        if abs(saving) <= 2 * noise:
            size = f" of {percent(saving)}" if abs(saving) >= 1e-5 else ""
            return f"the difference{size} is within noise (± {percent(noise)})"
        size = percent(abs(saving)) + (f" ± {percent(noise)}" if noise else "")
        if self.maximize:
            return f"{size} {'better' if saving > 0 else 'worse'}"
        return f"saves {size}" if saving > 0 else f"costs {size} more"


@dataclass(frozen=True)
class PlanAnswer:
    """Where there is no plan there is no `objective` either, and `violations` say why."""

    words: PlanText
    violations: Sequence[str]
    warnings: Sequence[str]
    objective: Objective | None = None
    savings: Sequence[Saving] = ()
    cross_check: CrossCheck | None = None
    doubts: Sequence[str] = ()  # the warnings that the records contradict a fitted life, which go beside the cost

    @property
    def disputed(self) -> bool:
        return self.cross_check is not None and self.cross_check["agrees"] is False

    def summary(self) -> Summary:
        """All of it in sentences, for the terminal."""
        if self.objective is None:
            return self._with_facts(self.violations)
        beside = self.doubts[:_MOST_DOUBTS]
        scores = [self.objective.sentence(), *(f"Warning: {doubt}" for doubt in beside)]
        scores += [saving.sentence() for saving in self.savings]
        rest = replace(self, warnings=[warning for warning in self.warnings if warning not in beside])
        return rest._with_facts([*scores, *self._checked(), *self._broken("Infeasible: ")])

    def figures(self) -> list[KeyFigure]:
        if self.objective is None:
            return []
        return [self.objective.figure(), *(saving.figure(self.objective.unit) for saving in self.savings)]

    def faults(self) -> Sequence[str]:
        """The reasons why the plan cannot be used, or why there is none."""
        if self.objective is None:
            return self.violations
        return [*(self._checked() if self.disputed else ()), *self._broken("")]

    def remainder(self) -> Summary:
        """What a page has left to say after the figures and the faults."""
        return self._with_facts(() if self.disputed else self._checked())

    def _with_facts(self, facts: Sequence[str]) -> Summary:
        words = self.words
        return Summary.of([words.recommendation, *words.further], [*facts, *words.facts], words.tables, self.warnings)

    def _checked(self) -> list[str]:
        check = self.cross_check
        return [f"Cross-check by {check['method']}: {_finding(check)}."] if check else []

    def _broken(self, prefix: str) -> list[str]:
        shown, more = self.violations[:_MOST_VIOLATIONS], len(self.violations) - _MOST_VIOLATIONS
        return [*(prefix + text for text in shown), *([f"Infeasible in {more:,} more ways."] if more > 0 else [])]


def no_plan(result: Result, tables: Sequence[TextTable] = ()) -> PlanAnswer:
    headline = "No plan is feasible." if result.status == "infeasible" else "No plan was found."
    violations = additions_in(result).get("violations", [])
    return PlanAnswer(
        PlanText(headline, tables), violations, [text for text in result.warnings if text not in violations]
    )


def plan_answer(result: Result, words: PlanText, units: Units, fitted: Sequence[Lifetime] = ()) -> PlanAnswer:
    added, maximize = additions_in(result), result.sense == "maximize"
    unit = "" if result.objective is None else cost_rate_unit(units) if words.unit is None else words.unit
    savings = [Saving(added["baseline"]["name"], added["baseline"], maximize)] if "baseline" in added else []
    savings += [Saving("the current plan", added["current"], maximize)] if "current" in added else []
    objective = Objective(words.measure, result.objective, result.std_error, unit, _certainty(result, len(fitted)))
    doubts = list(dict.fromkeys(doubt for life in fitted if life.evidence for doubt in life.evidence.doubts))
    violations, cross_check = added.get("violations", []), added.get("cross_check")
    return PlanAnswer(words, violations, result.warnings, objective, savings, cross_check, doubts)


def proved_gap(result: Result) -> str | None:
    """Such as "at most 0.4% above the best possible". It is rounded up, so that it stays true."""
    if result.objective is None or result.bound is None or result.bound <= 0:
        return None
    gap = Context(2, ROUND_CEILING).create_decimal(f"{abs(result.objective - result.bound) / result.bound:.9g}")
    return f"at most {percent(float(gap))} {'below' if result.sense == 'maximize' else 'above'} the best possible"


def _certainty(result: Result, fitted: int) -> str:
    given = "" if not fitted else " for this fitted life" if fitted == 1 else " for these fitted lives"
    noise = "± is one standard error; " if result.std_error else ""
    if result.status == "optimal":
        return f"proved optimal by {result.solver}{given}"
    if result.solver == "given":
        return f"{noise}the plan as given"
    if gap := proved_gap(result):
        return f"found by {result.solver}, and proved {gap}{given}"
    effort = f" in {counted(round(result.evaluations), 'evaluation')}" if result.evaluations > 2 else ""
    return f"{noise}found by {result.solver}{effort}, not proved optimal"


def _finding(check: CrossCheck) -> str:
    if "reason" in check:
        return f"not possible, as {check['reason']}"
    found = "no plan" if check["objective"] is None else with_error(check["objective"], check.get("std_error"))
    if check["agrees"] is None:
        bound = "no bound" if check["bound"] is None else f"a bound of {number(check['bound'], 6)}"
        return f"undecided when time ran out, with {found} found and {bound}"
    return f"{'agrees' if check['agrees'] else 'DISAGREES'} ({found})"
