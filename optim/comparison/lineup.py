"""The instances and solvers of a comparison, from the ways in which users name them."""

import os
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from formulations.core.errors import InputError, quote, shorten
from formulations.core.model import Model
from formulations.problem import Problem
from optim.comparison.jobs import Entrant, Subject
from optim.comparison.sizes import require_room_for_instances
from optim.reading.documents.document import parse_value, read_document
from optim.reading.instances.loading import Instance, load
from solvers.protocol import Solver, options_of
from solvers.result import json_ready
from solvers.table import SOLVERS, make_solver

SolverChoice = str | tuple[str, Mapping[str, Any]] | Solver
_SUFFIXES = (".yaml", ".yml", ".json", ".toml")


def subjects_of(instances: Instance | Iterable[Instance]) -> tuple[list[Subject], list[str]]:
    """The problems under distinct labels, with warnings."""
    several = isinstance(instances, Iterable) and not isinstance(instances, str | Mapping | Problem)
    warnings: list[str] = []
    found: dict[tuple[str, str], tuple[Subject, str]] = {}
    values = 0
    for given in instances if several else [instances]:  # type: ignore[union-attr]
        is_folder = isinstance(given, str | os.PathLike) and os.path.isdir(given)  # noqa: PTH112 (it never raises)
        for source, problem in _in_folder(Path(given), warnings) if is_folder else [(given, load(given))]:  # type: ignore[arg-type]
            subject = Subject(problem.name or problem.kind, problem)
            values += subject.values
            require_room_for_instances(values, "compare fewer at a time")
            path = str(source) if isinstance(source, str | os.PathLike) else subject.label
            found.setdefault((subject.label, subject.identity), (subject, path))
    if not found:
        raise InputError("there are no instances to compare solvers on")
    uses = Counter(name for name, _ in found)
    labels = _numbered([path if uses[subject.label] > 1 else subject.label for subject, path in found.values()])
    subjects = [
        subject if label == subject.label else Subject(label, subject.problem)
        for label, (subject, _) in zip(labels, found.values(), strict=True)
    ]
    first: dict[str, Subject] = {}
    for subject in subjects:
        warnings += [f"{subject.label}: {warning}" for warning in subject.problem.origin.warnings]
        if (twin := first.setdefault(subject.identity, subject)) is not subject:
            warnings.append(f"{subject.label} is the same problem as {twin.label}: they share runs, and count once.")
    return subjects, warnings


def _in_folder(folder: Path, warnings: list[str]) -> Iterator[tuple[Any, Problem]]:
    try:
        paths = sorted(path for path in folder.iterdir() if path.suffix.lower() in _SUFFIXES and path.is_file())
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", place=str(folder)) from None
    empty = True
    for path in (path for path in paths if not path.name.startswith(".")):
        try:
            problem = load(path)
        except InputError:
            keys = read_document(path).data
            if isinstance(keys, dict) and "kind" in keys and "instance_sha256" not in keys:
                raise
            is_result = isinstance(keys, dict) and "kind" in keys
            warnings.append(f"{path} was left out, as it {'is a result' if is_result else 'has no `kind`'}.")
        else:
            empty = False
            yield path, problem
    if empty:
        raise InputError(f"holds no instance: no {', '.join(_SUFFIXES)} file with a `kind`", place=str(folder))


def entrants_of(solvers: SolverChoice | Iterable[SolverChoice] | None) -> list[Entrant]:
    """The solvers under distinct labels: all of our own if none is named."""
    choices: Any = list(SOLVERS) if solvers is None else solvers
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


def _has_options(choice: Any) -> bool:
    return isinstance(choice, tuple | list) and len(choice) == 2 and isinstance(choice[1], Mapping)


def _solver_of(choice: Any) -> Solver:
    if isinstance(choice, str):
        name, colon, options = choice.partition(":")
        return make_solver(name.strip(), _read_options(options, choice) if colon else None)
    if _has_options(choice):
        return make_solver(str(choice[0]), choice[1])
    if isinstance(choice, type) or not isinstance(choice, Solver) or not isinstance(choice.name, str):
        raise InputError(
            "a solver is a name, a name with a dict of options, or an object with `name`, `why_not(problem)` and "
            f"`solve(run)`, not {quote(choice)}"
        )
    return choice


def _read_options(text: str, choice: str) -> dict[str, Any]:
    options = {}
    for setting in text.split(","):
        key, equals, value = (part.strip() for part in setting.partition("="))
        if not key or not equals or key in options:
            cause = "expected NAME:KEY=VALUE,KEY=VALUE with each key once, as in random:scale=linear"
            raise InputError(cause, place=f"solver {shorten(choice)}")
        options[key] = parse_value(value)
    return options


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
