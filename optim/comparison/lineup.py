"""The instances and solvers of a comparison, from the ways in which users name them."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeGuard

from formulations.core.errors import InputError, quote, shorten
from formulations.core.model import Model
from formulations.problem import Problem
from optim.comparison.sizes import require_room_for_instances
from optim.comparison.suites import SuiteCase
from optim.comparison.tasks import Entrant, Subject
from optim.reading.documents.arguments import solver_with_options
from optim.reading.instances.folders import problems_in
from optim.reading.instances.loading import Instance
from solvers.protocol import Solver, options_of
from solvers.result import json_ready
from solvers.table import every_solver, make_solver

Entry = Instance | SuiteCase
SolverChoice = str | tuple[str, Mapping[str, object]] | Solver


def subjects_of(instances: Entry | Iterable[Entry]) -> tuple[list[Subject], list[str]]:
    """The problems under distinct labels, with warnings."""
    if isinstance(instances, str | Mapping | Problem) or not isinstance(instances, Iterable):
        instances = [instances]
    warnings: list[str] = []
    found: dict[tuple[str, str], tuple[Subject, str]] = {}
    values = 0
    for given in instances:
        known, instance = (given, given.problem) if isinstance(given, SuiteCase) else (None, given)
        for path, problem in problems_in(instance, warnings):
            subject = Subject(problem.name or problem.kind, problem, known)
            values += subject.values
            require_room_for_instances(values, "compare fewer at a time")
            found.setdefault((subject.label, subject.identity), (subject, path or subject.label))
    if not found:
        raise InputError("there are no instances to compare solvers on")
    uses = Counter(name for name, _ in found)
    labels = _numbered([path if uses[subject.label] > 1 else subject.label for subject, path in found.values()])
    subjects = [
        subject if label == subject.label else Subject(label, subject.problem, subject.known)
        for label, (subject, _) in zip(labels, found.values(), strict=True)
    ]
    first: dict[str, Subject] = {}
    for subject in subjects:
        warnings += [f"{subject.label}: {warning}" for warning in subject.problem.origin.warnings]
        if (twin := first.setdefault(subject.identity, subject)) is not subject:
            warnings.append(f"{subject.label} is the same problem as {twin.label}: they share runs, and count once.")
    return subjects, warnings


def entrants_of(solvers: SolverChoice | Iterable[SolverChoice] | None) -> list[Entrant]:
    """The solvers under distinct labels: all that are installed if none is named."""
    choices: object = every_solver() if solvers is None else solvers
    if isinstance(choices, Mapping):
        raise InputError("must be a list; give options as ('ga', {'population': 50})", ("solvers",))
    if isinstance(choices, str | Solver) or _has_options(choices) or not isinstance(choices, Iterable):
        choices = [choices]
    distinct = {}
    for solver in map(_solver_of, choices):
        distinct[Entrant(solver.name, solver).identity] = solver
    if not distinct:
        raise InputError("there are no solvers to compare")
    chosen = list(distinct.values())
    labels = _numbered([_label(solver, chosen) for solver in chosen])
    return [Entrant(label, solver) for label, solver in zip(labels, chosen, strict=True)]


def _has_options(choice: object) -> TypeGuard[tuple[object, Mapping[str, object]]]:
    return isinstance(choice, tuple | list) and len(choice) == 2 and isinstance(choice[1], Mapping)


def _solver_of(choice: object) -> Solver:
    if isinstance(choice, str):
        return make_solver(*solver_with_options(choice))
    if _has_options(choice):
        return make_solver(str(choice[0]), choice[1])
    if isinstance(choice, type) or not isinstance(choice, Solver) or not isinstance(choice.name, str):
        raise InputError(
            "a solver is a name, a name with a dict of options, or an object with `name`, `why_not(problem)` and "
            f"`solve(run)`, not {quote(choice)}"
        )
    return choice


def _label(solver: Solver, everyone: Sequence[Solver]) -> str:
    """The name, with the options that differ from their defaults or, for a user's solver, from its namesakes'."""
    options = json_ready(options_of(solver))
    if isinstance(solver, Model):
        others = [json_ready({key: field.default for key, field in type(solver).model_fields.items()})]
    else:
        others = [json_ready(options_of(other)) for other in everyone if other.name == solver.name]
    shown = [f"{key}={value}" for key, value in options.items() if any(other.get(key) != value for other in others)]
    return f"{solver.name}:{shorten(','.join(shown))}" if shown else solver.name


def _numbered(labels: Sequence[str]) -> list[str]:
    """The labels, with a number after each one that is used again."""
    taken, uses, distinct = set(labels), Counter[str](), []
    for label in labels:
        uses[label] += 1
        while uses[label] > 1 and f"{label} #{uses[label]}" in taken:
            uses[label] += 1
        distinct.append(label if uses[label] == 1 else f"{label} #{uses[label]}")
    return distinct
