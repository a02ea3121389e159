"""Keeping an output off the files that a command reads."""

import os
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from formulations.errors import InputError
from optim.files.documents import read_document


def refuse_overwriting_inputs(outputs: Sequence[Path], instance: Path, overrides: Any, others: Sequence[Any]) -> None:
    """Inputs are the instance, any file that it or an override names, and the `others` that are paths."""
    existing = [output for output in outputs if os.path.exists(output)]  # noqa: PTH110 (which never raises)
    if not existing:
        return
    named = [(instance.parent, text) for text in set(_texts([read_document(instance).data, overrides]))]
    named += [(Path(), str(path)) for path in (instance, *others) if isinstance(path, Path)]
    for folder, text in named:
        for spelling in {text, text.rpartition("#")[0]}:
            for path in {folder / spelling, folder / spelling.replace("\\", "/")}:
                for output in existing:
                    if os.path.isfile(path) and path.samefile(output):  # noqa: PTH113
                        raise InputError("would overwrite an input; choose another name", place=str(output))


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, Mapping | list):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from _texts(item)
