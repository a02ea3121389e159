"""What a kind declares."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import numpy as np

from formulations.problem import Problem
from optim.answers.monitor import Monitor
from optim.answers.plan_answer import PlanText
from optim.answers.programme import Programme
from optim.answers.roster import Roster
from optim.answers.summary import TextTable
from optim.answers.work_order import Deciding
from solvers.result import Result

if TYPE_CHECKING:
    from optim.answers.drawing.sheet import Chart

P = TypeVar("P", bound=Problem)
Charts = Iterable["Chart"]


@dataclass(frozen=True)
class Generator:
    """A family of invented instances. `invent` gives the keys of one, whose size is a number of `counts`."""

    invent: Callable[[int, np.random.Generator], dict[str, object]]
    counts: str
    default_size: int
    largest_size: int
    # A wider family, in which the standard deviation of a life is about a given share of its mean.
    with_scatter: Callable[[int, float, np.random.Generator], dict[str, object]] | None = None


@dataclass(frozen=True, kw_only=True)
class Kind(Generic[P]):
    """All that is special to a kind, outside its mathematics. Where a field is None, its command refuses the kind.

    Each function that takes a result is given only one that has a decision.
    """

    problem: type[P]
    describe: Callable[[P, Result], PlanText]
    # Imports its drawing when called, since a plain solve must not load Matplotlib.
    charts: Callable[[P, Result], Charts]
    # For a report, beside those of `describe`.
    tables: Callable[[P, Result], Sequence[TextTable]] = lambda problem, result: ()
    # Why there is no plan. It alone is given a result without a decision.
    shortfall: Callable[[P, Result], Sequence[TextTable]] = lambda problem, result: ()
    # The jobs for `schedule`, and the names in its table of last services: None if the machine has one date.
    programme: Callable[[P, Result], Programme] | None = None
    names: Callable[[P], list[str]] | None = None
    # In place of a programme, where the plan names the period of each job.
    roster: Callable[[P, Result], Roster] | None = None
    decide: "Deciding[P] | None" = None
    # For `watch`.
    monitor: Callable[[P, Any], Monitor] | None = None
    generator: Generator | None = None
