"""`compare`: every instance, solver and seed under one budget."""

import dataclasses
import itertools
from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated

from pydantic import Field

from formulations.core.errors import InputError, listed
from formulations.core.fields import Count, Positive, Probability
from formulations.core.model import Model
from optim.api.solving import checked_seed
from optim.comparison.batch import Batch, BatchCallback, Folder
from optim.comparison.comparison import Comparison, Skip
from optim.comparison.lineup import SolverChoice, entrants_of, subjects_of
from optim.comparison.sizes import MAX_RUNS, require_room_for_runs
from optim.comparison.statistics import Difference, Sample, Standing, differences_of, standing_of
from optim.comparison.store import saved_as
from optim.comparison.suites import SuiteCase
from optim.comparison.tasks import Entrant, Failure, Subject, Task
from optim.comparison.trials import Reference, Trial, reference_of, trial_of, with_known
from optim.embedding.warning_filters import restores_warning_filters
from optim.reading.instances.loading import Instance
from solvers.result import Result
from solvers.run import Budget

MAX_SCORING_EFFORT = 1000
# Every plan is scored on the numbers that `evaluate` uses by default, so that it can confirm any figure.
_REPORT_SEED = 0

# For each instance, by its label: the solvers that fit it, each with its tasks.
_Lineup = Mapping[str, Sequence[tuple[Entrant, Sequence[Task]]]]


class _Settings(Model):
    seeds: Annotated[Count, Field(le=MAX_RUNS)] = 1
    scoring_effort: Annotated[Positive, Field(le=MAX_SCORING_EFFORT)] = 1.0
    tolerance: Probability = 0.0


@restores_warning_filters
def compare(
    instances: Instance | SuiteCase | Iterable[Instance | SuiteCase],
    solvers: SolverChoice | Iterable[SolverChoice] | None = None,
    *,
    seeds: int | Iterable[int] = 10,
    max_evaluations: int | None = None,
    time_limit: float | None = None,
    scoring_effort: float = 1.0,
    tolerance: float = 1e-4,
    out: Folder | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    callback: BatchCallback | None = None,
) -> Comparison:
    """Run each solver that fits on each instance, once a seed, and set the answers side by side.

    An instance is what `load` takes, a folder of files, or a case of `suite`, whose gaps are measured from its known
    plan. A solver is a name, `"name:key=value"`, `(name, options)` or
    an object of your own. Simulated plans are all scored on the same fresh numbers, `scoring_effort` times as many as
    `solve` uses. A run hits if its gap is at most `tolerance`. Runs saved in the folder `out` are not done again.
    Ctrl-C, or True from `callback(done, total)`, ends the comparison early with the runs so far.
    """
    budget = Budget(time_limit=time_limit, max_evaluations=max_evaluations)
    settings, seed_list = _Settings(scoring_effort=scoring_effort, tolerance=tolerance), _seeds(seeds)
    (subjects, warnings), entrants = subjects_of(instances), entrants_of(solvers)
    fitting, skipped = _fit(subjects, entrants, seed_list)
    lineup = {
        subject.label: [
            (entrant, [Task(subject, entrant, seed, budget, _REPORT_SEED, settings.scoring_effort) for seed in own])
            for entrant, own in fitting[subject.label]
        ]
        for subject in subjects
    }
    tasks = [task for entries in lineup.values() for _, own in entries for task in own]
    with Batch(out, workers, scheduler, callback) as batch:
        batch.do(sorted(tasks, key=lambda task: task.seed))  # so that an early end leaves all with as many seeds
    references, standings, differences, trials = _judge(subjects, lineup, batch, settings)
    comparison = Comparison(
        seeds=seed_list,
        budget=budget.model_dump(),
        scoring_effort=settings.scoring_effort,
        tolerance=settings.tolerance,
        tally=batch.tally(),
        instances=tuple(references),
        standings=tuple(standings),
        differences=tuple(differences),
        skipped=tuple(skipped),
        runs=tuple(trials),
        warnings=(*warnings, *batch.warnings),
    )
    batch.save_summaries(comparison.to_csv, comparison.to_dict)
    return dataclasses.replace(comparison, tally=batch.tally())


def _seeds(seeds: int | Iterable[int]) -> tuple[int, ...]:
    if isinstance(seeds, str) or not isinstance(seeds, Iterable):
        return tuple(range(_Settings(seeds=seeds).seeds))
    chosen = tuple(map(checked_seed, itertools.islice(seeds, MAX_RUNS + 1)))
    if not 1 <= len(chosen) <= MAX_RUNS:
        raise InputError(f"must hold from 1 to {MAX_RUNS:,} seeds", ("seeds",))
    return tuple(dict.fromkeys(chosen))


def _fit(
    subjects: Sequence[Subject], entrants: Sequence[Entrant], seeds: Sequence[int]
) -> tuple[dict[str, list[tuple[Entrant, Sequence[int]]]], list[Skip]]:
    """The solvers that take each instance, with their seeds, and the reasons of those that do not."""
    fitting: dict[str, list[tuple[Entrant, Sequence[int]]]] = {subject.label: [] for subject in subjects}
    skipped = []
    for subject, entrant in itertools.product(subjects, entrants):
        if (reason := entrant.solver.why_not(subject.problem)) is None:
            fitting[subject.label].append((entrant, (0,) if entrant.deterministic else seeds))
        else:
            skipped.append(Skip(subject.label, entrant.label, str(reason)))
    runs = [sum(len(own) for _, own in fitting[subject.label]) for subject in subjects]
    require_room_for_runs(sum(runs), sum(count * subject.values for count, subject in zip(runs, subjects, strict=True)))
    if not any(runs):
        first = skipped[0]
        names = listed(entrant.label for entrant in entrants)
        raise InputError(f"none of {names} fits any instance; {first.solver} on {first.instance}: {first.reason}")
    return fitting, skipped


def _judge(
    subjects: Sequence[Subject], lineup: _Lineup, batch: Batch, settings: _Settings
) -> tuple[list[Reference], list[Standing], list[Difference], list[Trial]]:
    references, standings, differences, trials = [], [], [], []
    first_with: dict[str, str] = {}
    for subject in subjects:
        entries = [
            (entrant, [(task, outcome) for task in tasks if (outcome := batch.outcome(task)) is not None])
            for entrant, tasks in lineup[subject.label]
        ]
        results = [outcome for _, runs in entries for _, outcome in runs if isinstance(outcome, Result)]
        reference = reference_of(subject.label, subject.problem, first_with.get(subject.identity), results)
        if subject.known is not None:
            reference = with_known(reference, subject.known, _REPORT_SEED, settings.scoring_effort)
        first_with.setdefault(subject.identity, subject.label)
        samples = [
            Sample(entrant.label, entrant.deterministic, [_trial(reference, *run, settings.tolerance) for run in runs])
            for entrant, runs in entries
        ]
        pairs = differences_of(reference, samples)
        references.append(reference)
        differences += pairs
        standings += [standing_of(reference, sample, pairs) for sample in samples]
        trials += [trial for sample in samples for trial in sample.trials]
    return references, standings, differences, trials


def _trial(reference: Reference, task: Task, outcome: Result | Failure, tolerance: float) -> Trial:
    if isinstance(outcome, Failure):
        return Trial(reference.instance, task.solver_label, task.seed, saved_as(task, outcome), outcome.error)
    return trial_of(reference, task.solver_label, saved_as(task, outcome), outcome, tolerance)
