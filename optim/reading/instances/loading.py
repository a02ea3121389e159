"""From a file or a dict to a Problem."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, cast

from formulations.core.errors import InputError, Missing, closest, quote
from formulations.problem import Origin, Problem, require_readable_format
from optim.embedding.warning_filters import restores_warning_filters
from optim.kinds import KINDS, problem_class
from optim.reading.documents.document import Document, plain_copy, read_document, read_standard_input
from optim.reading.instances.overrides import InsideReference, set_value
from optim.reading.instances.references import resolve_references, table_fields
from optim.reading.instances.table_settings import is_table_setting, set_on_tables

Instance = Problem | Mapping[str, Any] | str | os.PathLike[str]

_TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")


@restores_warning_filters
def load(instance: Instance, overrides: Mapping[str, Any] | None = None) -> Problem:
    """The Problem in a YAML, JSON or TOML file, or in a dict with such a file's keys.

    `overrides` changes values by dotted key, as `--set` does: `{"costs.setup": 20}`.
    """
    changes = dict(overrides or {})
    if isinstance(instance, Problem):
        return _build(instance.to_dict(), Path(), changes, instance.origin) if changes else instance
    if isinstance(instance, Mapping):
        return _build(plain_copy(instance), Path(), changes, Origin())
    if not isinstance(instance, str | os.PathLike):
        raise InputError(f"an instance is a path, a dict or a Problem, not {quote(instance)}")
    if Path(instance).suffix.lower() in _TABLE_SUFFIXES:
        advice = "name it in one, as in `parts: FILE` or `life: {fit: FILE}`; see `optim example`"
        raise InputError(f"is a table, not an instance: {advice}", place=os.fspath(instance))
    return _in_document(read_document(Path(instance)), {"name": Path(instance).stem}, changes)


def load_standard_input(overrides: Mapping[str, Any]) -> Problem:
    return _in_document(read_standard_input(), {}, dict(overrides))


def _in_document(document: Document, defaults: dict[str, Any], changes: dict[str, Any]) -> Problem:
    try:
        if not isinstance(document.data, dict):
            found = "is empty" if document.data is None else "is not an instance"
            raise InputError(f"{found}: expected keys such as `kind: repair-cycle`; see `optim example`")
        return _build(defaults | document.data, document.path.parent, changes, Origin(warnings=document.warnings))
    except InputError as error:
        raise document.locate(error) from None


def _build(data: dict[str, Any], folder: Path, overrides: dict[str, Any], origin: Origin) -> Problem:
    inside_tables = {}
    for key, value in overrides.items():
        try:
            if not is_table_setting(key):
                set_value(data, key, value)
        except InsideReference:
            inside_tables[key] = value
    model = _model_of(data)
    for key in filter(is_table_setting, overrides):
        set_on_tables(data, table_fields(cast(type, model)), key, overrides[key])
    resolved = resolve_references(data, model, folder)
    for key, value in inside_tables.items():
        set_value(resolved.data, key, value)
    try:
        problem = model(**resolved.data)
    except InputError as error:
        raise resolved.locate(_blame_override(error, overrides)) from None
    warnings = (*origin.warnings, *resolved.warnings, *problem.origin.warnings)
    return problem.with_origin(Origin({**origin.overrides, **overrides}, tuple(dict.fromkeys(warnings))))


def _model_of(data: dict[str, Any]) -> type[Problem]:
    if isinstance(data.get("format"), int):  # first, since a newer format may have kinds and keys that we do not know
        try:
            require_readable_format(data["format"])
        except InputError as error:
            raise error.under("format") from None
    if "kind" not in data:
        if misspelt := closest("kind", data):
            raise InputError("unknown key; did you mean 'kind'?", (misspelt,))
        raise InputError(Missing(f"; choose from {', '.join(KINDS)}"), ("kind",))
    if isinstance(data["kind"], str):
        data["kind"] = data["kind"].strip().lower()
    return problem_class(data["kind"])


def _blame_override(error: InputError, overrides: Mapping[str, Any]) -> InputError:
    keys = [key for key in error.path if isinstance(key, str)]
    for override in overrides:
        parts = override.split(".")
        if keys and keys[0] == parts[0] and (keys[-1] in parts[1:] or keys == parts[: len(keys)]):
            return error.at(f"override of {override}")
    return error
