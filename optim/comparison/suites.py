"""The benchmark suite: named sets of invented instances, each with the best plan known for it.

A set is `instances/suites/KIND-LEVEL.jsonl`, which benchmarks/make_suites.py writes.
"""

import json
from dataclasses import dataclass, field
from pathlib import Path

from formulations.core.errors import InputError, quote, suggest
from formulations.problem import Decision, Problem
from optim.api.examples import examples_folder
from optim.embedding.warning_filters import restores_warning_filters
from optim.reading.instances.loading import load

LEVELS = ("easy", "medium", "hard")


@dataclass(frozen=True)
class SuiteCase:
    """An instance with the best `decision` known, and its `objective`, which has a `std_error` if it is simulated.

    It is `optimal` if that is proved. Otherwise no plan costs less than `bound`, where there is one.
    """

    problem: Problem = field(repr=False)
    objective: float
    std_error: float | None
    bound: float | None
    optimal: bool
    decision: Decision = field(repr=False)


def suite_paths() -> dict[str, Path]:
    """By name, each kind's sets from easy to hard."""

    def order(path: Path) -> tuple[str, int]:
        kind, _, level = path.stem.rpartition("-")
        return kind, LEVELS.index(level)

    return {path.stem: path for path in sorted((examples_folder() / "suites").glob("*.jsonl"), key=order)}


@restores_warning_filters
def suite(name: str) -> list[SuiteCase]:
    """A set of the benchmark suite, such as "fleet-easy", to give to `compare`. A kind's name gives all its sets."""
    known = suite_paths()
    paths = [path for own, path in known.items() if name in (own, own.rpartition("-")[0])]
    if not paths:
        raise InputError(f"unknown suite {quote(name)}; {suggest(name, known)}")
    lines = [json.loads(line) for path in paths for line in path.read_text(encoding="utf-8").splitlines()]
    return [SuiteCase(load(keys.pop("instance")), **keys) for keys in lines]
