"""What is in a folder: instances to compare solvers on, or the files that a comparison saved."""

import json
import os
from collections.abc import Iterator
from pathlib import Path

from formulations.core.errors import InputError
from formulations.problem import Problem, require_readable_format
from optim.reading.documents.document import read_document
from optim.reading.instances.loading import Instance, load

_SUFFIXES = (".yaml", ".yml", ".json", ".toml")


def problems_in(given: Instance, warnings: list[str]) -> Iterator[tuple[str | None, Problem]]:
    """The problem of an instance, or each of a folder's, after its path. Files left out are added to `warnings`."""
    if not isinstance(given, str | os.PathLike):
        yield None, load(given)
    elif os.path.isdir(given):  # noqa: PTH112 (it never raises)
        yield from _in_folder(Path(given), warnings)
    else:
        yield str(given), load(given)


def _in_folder(folder: Path, warnings: list[str]) -> Iterator[tuple[str, Problem]]:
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
            yield str(path), problem
    if empty:
        raise InputError(f"holds no instance: no {', '.join(_SUFFIXES)} file with a `kind`", place=str(folder))


def read_saved(path: Path) -> dict[str, object] | None:
    """The keys of one of our files. One of a newer format is refused, so that it is never written over."""
    try:
        keys = json.loads(path.read_bytes())
    except (OSError, ValueError, RecursionError):
        return None
    if not isinstance(keys, dict) or not isinstance(keys.get("format"), int):
        return None
    try:
        require_readable_format(keys["format"])
    except InputError as error:
        raise error.at(str(path)) from None
    return keys
