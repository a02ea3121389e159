"""From files, a dict or an instance to a checked tree. Each form loads its own readers, to start quickly."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from formulations.core.errors import InputError, quote
from formulations.core.labels import Units, require_readable_format
from formulations.core.model import Model
from formulations.reliability.fault_tree.tree import Tree

if TYPE_CHECKING:
    from optim.reading.instances.loading import Instance

_OPEN_PSA_SUFFIXES = (".xml", ".opsa", ".mef")


class TreeSource(NamedTuple):
    tree: Tree
    name: str | None
    place: str
    units: Units
    warnings: Sequence[str]
    repairs: bool = False


def read_tree(source: "Instance | Sequence[str | os.PathLike[str]]", top: str | None, time: float | None) -> TreeSource:
    """`top` overrides the source's own. `time` is the mission time of an Open-PSA model."""
    if isinstance(source, Model) or (isinstance(source, Mapping) and "kind" in source):
        return _of_instance(source, top, "")
    if isinstance(source, Mapping):
        from optim.reading.documents.document import plain_copy

        return _of_keys(plain_copy(source), top, Path(), "", ())
    given = source if isinstance(source, list | tuple) else [source]
    paths = [Path(each) for each in given if isinstance(each, str | os.PathLike)]
    if not paths or len(paths) < len(given):
        raise InputError(f"a tree is a path, a list of paths, a dict or a risk-schedule instance, not {quote(source)}")
    others = [path for path in paths if path.suffix.lower() not in _OPEN_PSA_SUFFIXES]
    if not others:
        from optim.reading.trees.open_psa import read_open_psa

        tree, warnings, repairs = read_open_psa(paths, top, time)
        return TreeSource(tree, paths[0].stem, str(paths[0]), Units(), warnings, repairs)
    if paths[1:]:
        raise InputError("is not Open-PSA (*.xml), the only form of a model in several files", place=str(others[0]))
    return _of_document(paths[0], top)


def _of_document(path: Path, top: str | None) -> TreeSource:
    from optim.reading.documents.document import read_document

    document = read_document(path)
    try:
        if not isinstance(document.data, dict):
            raise InputError("is not a tree: expected the keys `gates` and `events`, or Open-PSA in a file named *.xml")
        if "kind" in document.data:
            return _of_instance(path, top, str(path))
        return _of_keys({"name": path.stem} | document.data, top, path.parent, str(path), document.warnings)
    except InputError as error:
        raise document.locate(error) from None


def _of_keys(data: dict[str, Any], top: str | None, folder: Path, place: str, warnings: Sequence[str]) -> TreeSource:
    from formulations.reliability.fault_tree.keys import TreeFile

    if isinstance(data.get("format"), int):
        require_readable_format(data["format"])
    units, events = data.get("units"), data.get("events")
    if isinstance(events, dict) and any(isinstance(event, dict) and "fit" in event for event in events.values()):
        from optim.reading.instances.references import resolve_fits

        data, about_fits = resolve_fits(data, folder, str(units.get("time", "")) if isinstance(units, dict) else "")
        warnings = [*warnings, *about_fits]
    keys = TreeFile(**data)
    return TreeSource(keys.tree({}, top), keys.name, place, keys.units, warnings)


def _of_instance(instance: "Instance", top: str | None, place: str) -> TreeSource:
    from formulations.risk_schedule import RiskSchedule
    from optim.reading.instances.loading import load

    problem = load(instance)
    if not isinstance(problem, RiskSchedule):
        raise InputError(f"{problem.kind} has no fault tree; only risk-schedule has", ("kind",))
    tree = problem.fault_tree if top is None else problem.tree_under(top)
    return TreeSource(tree, problem.name, place, problem.units, problem.origin.warnings)
