"""A plan as work that comes round, which a kind gives and `schedule` dates."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from formulations.problem import Problem
from solvers.result import Result, decision_in

RENEWALS_AND_FAILURES = (
    "It is the jobs plus the long-run expected cost of failures. A failure restarts the part's age, so schedule again "
    "after one."
)


class Task(NamedTuple):
    """Work that comes round. Its price is in the programme's measure."""

    name: str
    interval: float
    price: float


@dataclass(frozen=True)
class Cycle:
    """Tasks whose intervals nest, so that a job does all those up to some interval.

    `title` is called with a job's level, from 1, and the names of that level's own tasks.
    """

    tasks: Sequence[Task]
    title: Callable[[int, Sequence[str]], str]
    stop_price: float = 0.0


@dataclass(frozen=True)
class Programme:
    """Cycles that do not depend on each other, and what the budget adds to their jobs.

    Failures are priced either at `failure_rate`, per unit of time, or by `failures_by_age`, the total from new to an
    age. A `total_rate` is the whole expected cost, jobs included. `basis` says in a sentence what the budget covers.
    """

    cycles: Sequence[Cycle]
    basis: str
    measure: Literal["cost", "hours"] = "cost"
    failure_rate: float | None = None
    failures_by_age: Callable[[float], float] | None = None
    total_rate: float | None = None
    warnings: Sequence[str] = ()


def machine_name(problem: Problem) -> str:
    return problem.name or "machine"


def renewal(name: str, interval: float, cost: float) -> Cycle:
    return Cycle([Task(name, interval, cost)], lambda level, names: f"Replace {name}")


def inspections(problem: Problem, result: Result, cost: float) -> Programme:
    """The jobs of a plan that inspects: what follows from each inspection depends on what it finds."""
    task = Task(machine_name(problem), decision_in(result, problem)["interval"], cost)
    return Programme(
        [Cycle([task], lambda level, names: "Inspection")],
        "The total is the plan's long-run expected cost, with its inspections, repairs and failures.",
        total_rate=result.objective,
    )
