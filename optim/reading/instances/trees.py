"""From a file, a dict or an instance to a checked tree."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pydantic import Field

from formulations.core.errors import InputError, quote
from formulations.core.fields import Count, Text
from formulations.core.limits import FORMAT
from formulations.problem import Problem, Units, require_readable_format
from formulations.reliability.fault_tree.keys import TreeKeys
from formulations.reliability.fault_tree.tree import Tree
from optim.reading.documents.document import plain_copy, read_document
from optim.reading.instances.loading import Instance, load
from optim.reading.instances.references import resolve_fits
from optim.reading.trees.open_psa import read_open_psa

_OPEN_PSA_SUFFIXES = (".xml", ".opsa", ".mef")


class _TreeFile(TreeKeys):
    format: Count = FORMAT
    name: Text | None = None
    description: Text | None = None
    units: Units = Field(default_factory=Units)


@dataclass(frozen=True)
class TreeSource:
    tree: Tree
    name: str | None
    place: str = ""
    units: Units = field(default_factory=Units)
    warnings: Sequence[str] = ()


def read_tree(source: Instance, top: str | None, time: float | None) -> TreeSource:
    """`top` overrides the source's own. `time` is the mission time of an Open-PSA file."""
    if isinstance(source, Problem) or (isinstance(source, Mapping) and "kind" in source):
        return _of_instance(load(source), top, "")
    if isinstance(source, Mapping):
        return _of_keys(plain_copy(source), top, Path(), "", ())
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"a tree is a path, a dict or a risk-schedule instance, not {quote(source)}")
    path = Path(source)
    if path.suffix.lower() in _OPEN_PSA_SUFFIXES:
        return TreeSource(read_open_psa(path, top, time), path.stem, str(path))
    document = read_document(path)
    try:
        if not isinstance(document.data, dict):
            raise InputError("is not a tree: expected the keys `gates` and `events`, or Open-PSA in a file named *.xml")
        if "kind" in document.data:
            return _of_instance(load(path), top, str(path))
        return _of_keys({"name": path.stem} | document.data, top, path.parent, str(path), document.warnings)
    except InputError as error:
        raise document.locate(error) from None


def _of_keys(data: dict[str, Any], top: str | None, folder: Path, place: str, warnings: Sequence[str]) -> TreeSource:
    if isinstance(data.get("format"), int):
        require_readable_format(data["format"])
    units = data.get("units")
    data, about_fits = resolve_fits(data, folder, str(units.get("time", "")) if isinstance(units, dict) else "")
    keys = _TreeFile(**data)
    return TreeSource(keys.tree({}, top), keys.name, place, keys.units, [*warnings, *about_fits])


def _of_instance(problem: Problem, top: str | None, place: str) -> TreeSource:
    from formulations.risk_schedule import RiskSchedule

    if not isinstance(problem, RiskSchedule):
        raise InputError(f"{problem.kind} has no fault tree; only risk-schedule has", ("kind",))
    tree = problem.fault_tree if top is None else problem.tree_under(top)
    return TreeSource(tree, problem.name, place, problem.units, problem.origin.warnings)
