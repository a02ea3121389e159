"""`sweep`: one instance solved again at each value of some of its keys."""

import dataclasses
from collections.abc import Mapping

from formulations.core.errors import InputError
from formulations.formulation import Formulation
from formulations.problem import Problem
from optim.api.solving import checked_seed
from optim.comparison.batch import Batch, BatchCallback, Folder
from optim.comparison.grid import grid_of, setting_in_words
from optim.comparison.store import saved_as
from optim.comparison.sweep_points import Sweep, SweepPoint
from optim.comparison.tasks import Entrant, Failure, Subject, Task
from optim.embedding.warning_filters import restores_warning_filters
from optim.reading.instances.axes import Axes
from optim.reading.instances.loading import Instance, load
from solvers.protocol import Solver
from solvers.result import Result
from solvers.run import Budget
from solvers.table import choose_solver


@restores_warning_filters
def sweep(
    problem: Instance,
    vary: Axes | None = None,
    scale: Axes | None = None,
    *,
    solver: str | Solver | None = None,
    options: Mapping[str, object] | None = None,
    seed: int = 0,
    max_evaluations: int | None = None,
    time_limit: float | None = None,
    out: Folder | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    callback: BatchCallback | None = None,
) -> Sweep:
    """Solve again with each dotted key in `vary` set to each of its values, and each in `scale` times each factor.

    Several keys give a grid. At each point the plan that is best for the instance as given is scored too. The other
    arguments are those of `solve` and `compare`.
    """
    original, seed = load(problem), checked_seed(seed)
    budget = Budget(time_limit=time_limit, max_evaluations=max_evaluations)
    if isinstance(original, Formulation):
        raise InputError("a Formulation has no keys to sweep; make one for each value, and compare them")
    grid = grid_of(problem, vary, scale, original)
    scaled = tuple(map(str, scale or ()))

    def solving(instance: Problem, place: str) -> Task:
        try:
            chosen = choose_solver(instance, solver, options)
        except InputError as error:
            raise error.at(place and f"at {place}") from None
        subject = Subject(place or instance.name or instance.kind, instance)
        return Task(subject, Entrant(chosen.name, chosen), seed, budget, savings=True)

    first = solving(original, "")
    tasks = [solving(instance, setting_in_words(values, scaled)) for values, instance in grid]
    with Batch(out, workers, scheduler, callback) as batch:
        batch.do([first, *tasks], described=[first, tasks[0]])
        start = _point({}, first, None, batch)
        keeping = [_keeping(start.result, task) for task in tasks]
        batch.do([task for task in keeping if isinstance(task, Task)])
    points = [_point(values, task, kept, batch) for (values, _), task, kept in zip(grid, tasks, keeping, strict=True)]
    answer = Sweep(
        vary=tuple(map(str, vary or ())),
        scale=scaled,
        tally=batch.tally(),
        original=start,
        points=tuple(points),
        warnings=(*original.origin.warnings, *batch.warnings),
    )
    batch.save_summaries(answer.to_csv, answer.to_dict)
    return dataclasses.replace(answer, tally=batch.tally())


def _keeping(original: Result | None, task: Task) -> Task | Failure | None:
    """The task that scores the original plan at a point, on the same random numbers as the point's own plan."""
    if original is None or original.decision is None:
        return None
    try:
        return Task(task.subject, task.subject.problem.read_decision(original.decision), task.seed)
    except InputError as error:
        return Failure(f"the original plan does not fit: {error}")


def _point(values: dict[str, object], task: Task, keeping: Task | Failure | None, batch: Batch) -> SweepPoint:
    solved, kept = batch.outcome(task), batch.outcome(keeping) if isinstance(keeping, Task) else keeping
    return SweepPoint(
        values,
        file=None if solved is None else saved_as(task, solved),
        error=solved.error if isinstance(solved, Failure) else None,
        kept_error=kept.error if isinstance(kept, Failure) else None,
        problem=task.subject.problem,
        result=solved if isinstance(solved, Result) else None,
        kept=kept if isinstance(kept, Result) else None,
    )
