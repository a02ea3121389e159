"""One run, as it is sent to a worker, and the key under which its result is kept."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial

from formulations.problem import Decision, Origin, Problem
from optim.api.savings import with_savings
from optim.comparison.fingerprints import code_fingerprint
from optim.comparison.sizes import values_in
from optim.comparison.suites import SuiteCase
from solvers.execute import execute, score_given
from solvers.protocol import Solver, options_of
from solvers.result import Result, json_ready
from solvers.run import Budget
from solvers.version import VERSION


@dataclass(frozen=True)
class Subject:
    """A problem under the name that tables give it."""

    label: str
    problem: Problem
    known: SuiteCase | None = None

    @cached_property
    def identity(self) -> str:
        return self.problem.sha256 + code_fingerprint(self.problem)

    @cached_property
    def values(self) -> int:
        return values_in(self.problem)

    @cached_property
    def overrides(self) -> dict[str, object]:
        """As a result holds them. A scaled column makes them a whole table, so results share one copy."""
        return json_ready(self.problem.origin.overrides)

    @cached_property
    def shareable(self) -> Problem:
        """The problem without warnings about its files, which must not be saved with runs that outlive the files."""
        return self.problem.with_origin(Origin(self.problem.origin.overrides))


@dataclass(frozen=True)
class Entrant:
    """A solver under the name that tables give it."""

    label: str
    solver: Solver

    @property
    def deterministic(self) -> bool:
        return bool(getattr(self.solver, "deterministic", False))

    @cached_property
    def identity(self) -> str:
        options = json_ready(options_of(self.solver))
        return code_fingerprint(self.solver) or json.dumps([self.solver.name, options], sort_keys=True)


@dataclass(frozen=True)
class Task:
    """A solver to run on a problem, or a decision to score."""

    subject: Subject
    method: Entrant | Decision
    seed: int
    budget: Budget = field(default_factory=Budget)
    report_seed: int | None = None
    scoring_effort: float = 1.0
    savings: bool = False

    @property
    def solver_label(self) -> str:
        return self.method.label if isinstance(self.method, Entrant) else "given"

    @cached_property
    def key(self) -> str:
        """A digest of everything on which the result depends, and of no name."""
        problem = self.subject.problem
        content: list[object] = [
            VERSION,
            self.subject.identity,
            self.method.identity if isinstance(self.method, Entrant) else json_ready(self.method),
            [self.seed, self.budget.time_limit, self.budget.max_evaluations],
            [self.report_seed, self.scoring_effort if problem.simulated else 1.0],
            [json_ready(problem.current)] if self.savings else [],
        ]
        return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:32]

    def work(self) -> Callable[[], Result]:
        """All that a worker needs, in a form that can be pickled."""
        problem = self.subject.shareable
        if not isinstance(self.method, Entrant):
            return partial(score_given, problem, self.method, self.seed)
        settings = (self.seed, self.budget, None, self.report_seed, self.scoring_effort)
        run = partial(execute, problem, self.method.solver, *settings)
        return partial(_with_savings, problem, run) if self.savings else run


def _with_savings(problem: Problem, run: Callable[[], Result]) -> Result:
    result = run()
    return result if result.objective is None else with_savings(problem, result)


@dataclass(frozen=True)
class Failure:
    """Why a run gave no result."""

    error: str
    traceback: str = ""


Outcome = Result | Failure
