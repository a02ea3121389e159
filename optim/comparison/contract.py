"""The promises that every solver keeps, as checks that anyone can run on their own."""

import json
import traceback
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

from formulations.core.errors import InputError
from formulations.problem import Decision, Problem
from optim.api.examples import example_paths
from optim.comparison.lineup import Entry, SolverChoice, entrants_of, subjects_of
from optim.comparison.suites import SuiteCase, suite, suite_paths
from optim.embedding.warning_filters import restores_warning_filters
from solvers.execute import execute, score_given
from solvers.plugins import described
from solvers.protocol import Solver
from solvers.result import Result
from solvers.run import Budget, Callback, Progress

_SEED = 3
_EVALUATIONS = 16
_ROUNDING = 1e-6
# For the kinds that the suite lacks.
_EXAMPLES = ("pump-seal", "transformer", "oil-alarm")


@dataclass(frozen=True)
class Check:
    """One promise, tried on one instance. `fault` is None if it was kept, and otherwise says how it was broken."""

    instance: str
    promise: str
    fault: str | None


@dataclass(frozen=True)
class Trying:
    """A solver on one problem. Most promises are read from one `result`."""

    solver: Solver
    problem: Problem
    known: SuiteCase | None = None

    @property
    def deterministic(self) -> bool:
        return bool(getattr(self.solver, "deterministic", False))

    @cached_property
    def budget(self) -> Budget:
        return Budget(max_evaluations=None if self.deterministic else _EVALUATIONS)

    @cached_property
    def result(self) -> Result:
        return self.run(self.budget)

    def run(self, budget: Budget, callback: Callback | None = None, seed: int = _SEED) -> Result:
        result = execute(self.problem, self.solver, seed, budget, callback)
        if result.stopped_by == "interrupt":
            raise KeyboardInterrupt
        return result


def _finds_a_plan(trying: Trying) -> str | None:
    if trying.result.status in ("optimal", "feasible"):
        return None
    return f"it ended as {trying.result.status}; give each plan to run.score or run.offer"


def _repeats(trying: Trying) -> str | None:
    first = trying.result
    again = trying.run(trying.budget)
    if (again.decision, again.evaluations) != (first.decision, first.evaluations):
        return "a second run with the same seed differed; draw only from run.rng, and keep nothing between runs"
    seed_matters = not trying.deterministic or trying.problem.estimated or trying.problem.simulated
    if not seed_matters and trying.run(trying.budget, seed=_SEED + 1).decision != first.decision:
        return "it is marked deterministic, but another seed gave another plan"
    return None


def _evaluates(trying: Trying) -> str | None:
    result = trying.result
    if result.decision is None or result.objective is None:
        return None
    given = score_given(trying.problem, trying.problem.read_decision(result.decision), result.seed).objective
    same = given is not None and abs(given - result.objective) <= 1e-12 * abs(result.objective)
    return None if same else f"it reported {result.objective}, but the plan scores {given}; leave the problem unchanged"


def _saves(trying: Trying) -> str | None:
    text = trying.result.to_json()
    same = json.loads(text) == trying.result.to_dict() and Result.from_json(text) == trying.result
    return None if same else "its result reads back changed; keep its options to numbers, text, lists and dicts"


def _proves_truly(trying: Trying) -> str | None:
    result, known = trying.result, trying.known
    if result.bound is None or result.objective is None:
        return None
    sign = 1 if result.sense == "minimize" else -1
    best = min(sign * result.objective, sign * (result.objective if known is None else known.objective))
    if sign * result.bound <= best + _ROUNDING * abs(best):
        return None
    claim = "optimal at" if result.status == "optimal" else "bounded by"
    return f"it claimed to be {claim} {result.bound:.8g}, but there is a plan of {sign * best:.8g}"


def _keeps_its_budget(trying: Trying) -> str | None:
    for most in (1, 5):
        if not 0 < (used := trying.run(Budget(max_evaluations=most)).evaluations) <= most:
            return f"it made {used:g} evaluations when allowed {most}"
    return None


def _heeds_the_clock(trying: Trying) -> str | None:
    result = trying.run(Budget(time_limit=1e-9, max_evaluations=5000))
    if result.evaluations < 1000 and (
        result.stopped_by == "time_limit" or (trying.deterministic and result.evaluations <= 2)
    ):
        return None
    return "it went on past its time limit; call run.check in long loops, and catch no BaseException"


def _stops_when_asked(trying: Trying) -> str | None:
    seen: list[Decision] = []

    def stop_at_first_plan(progress: Progress) -> bool:
        seen.extend([] if progress.decision is None else [progress.decision])
        return bool(seen)

    trying.run(trying.budget, stop_at_first_plan)
    return None if len(seen) <= 1 else "it went on after the callback had asked it to stop; catch no BaseException"


def _travels(trying: Trying) -> str | None:
    import cloudpickle

    copy = cloudpickle.loads(cloudpickle.dumps(trying.solver))
    return None if copy.name == trying.solver.name else "its copy has another name"


PROMISES: dict[str, Callable[[Trying], str | None]] = {
    "finds a feasible plan": _finds_a_plan,
    "repeats for a seed": _repeats,
    "its plan scores as reported": _evaluates,
    "its result saves and reads back": _saves,
    "its proofs and bounds are true": _proves_truly,
    "keeps to max_evaluations": _keeps_its_budget,
    "keeps to a time limit": _heeds_the_clock,
    "stops when a callback asks": _stops_when_asked,
    "can be sent to a worker": _travels,
}


@restores_warning_filters
def check_solver(solver: SolverChoice, instances: Entry | Iterable[Entry] | None = None) -> list[Check]:
    """Try each promise that solvers make, on each instance that this one fits: by default, a small one of each kind.

    In a test of your own: `assert not [check for check in optim.check_solver(Mine()) if check.fault]`.
    """
    chosen = entrants_of([solver])[0].solver
    subjects = subjects_of(_small_instances() if instances is None else instances)[0]
    reasons = [chosen.why_not(subject.problem) for subject in subjects]
    if None not in reasons:
        raise InputError(
            f"solver {chosen.name} fits none of the instances; of {subjects[0].label} it says: {reasons[0]}"
        )
    return [
        Check(subject.label, promise, fault)
        for subject, reason in zip(subjects, reasons, strict=True)
        if reason is None
        for promise, fault in _faults(Trying(chosen, subject.problem, subject.known))
    ]


def _small_instances() -> list[Entry]:
    return [
        *(suite(name)[0] for name in suite_paths() if name.endswith("-easy")),
        *(example_paths()[name] for name in _EXAMPLES),
    ]


def _faults(trying: Trying) -> Iterator[tuple[str, str | None]]:
    for promise, check in PROMISES.items():
        try:
            yield promise, check(trying)
        except Exception as error:
            frame = traceback.extract_tb(error.__traceback__)[-1]
            yield promise, f"{described(error)} ({frame.filename}, line {frame.lineno})"
            if check is _finds_a_plan:  # the others would only say it again
                return
