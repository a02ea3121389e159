"""A YAML, JSON or TOML file as plain values, and the line on which each of them stands."""

import contextlib
import datetime
import json
import re
import sys
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from formulations.core.errors import InputError, KeyPath, Unreadable, quote
from formulations.core.fields import as_text
from optim.reading.documents.limits import MAX_DOCUMENT_BYTES, MAX_DOCUMENT_VALUES, MAX_NESTING
from optim.reading.documents.scalars import number_or_text
from optim.reading.text.decoding import decode, read_bytes

_STANDARD_INPUT = Path("standard input")  # for messages; its folder is the current one
_TOO_DEEP = f"nesting is deeper than the limit of {MAX_NESTING}"


@dataclass(frozen=True)
class Document:
    path: Path
    syntax: str  # as a file's suffix
    text: str
    data: Any
    warnings: tuple[str, ...]

    def locate(self, error: InputError) -> InputError:
        """The error, placed at the line of its key or of the nearest key above it."""
        if error.place:
            return error
        line = (_toml_line if self.syntax == ".toml" else _yaml_line)(self.text, error.path)
        return error.at(f"{self.path}, line {line}" if line else str(self.path))


def read_document(path: Path) -> Document:
    return _document(path, read_bytes(path, MAX_DOCUMENT_BYTES), path.suffix.lower())


def read_standard_input() -> Document:
    """The document that another program pipes in. Having no suffix, it shows its syntax by its text."""
    try:
        content = sys.stdin.buffer.read(MAX_DOCUMENT_BYTES + 1)
    except (OSError, ValueError, AttributeError):
        raise InputError(Unreadable("it is closed"), place=str(_STANDARD_INPUT)) from None
    if len(content) > MAX_DOCUMENT_BYTES:
        raise InputError(f"is larger than the limit of {MAX_DOCUMENT_BYTES / 2**20:g} MB", place=str(_STANDARD_INPUT))
    return _document(_STANDARD_INPUT, content, None)


def _syntax_of(text: str) -> str:
    if re.match(r'\s*\{\s*"', text):
        return ".json"
    return ".toml" if re.search(r"^[ \t]*[\"']?kind[\"']?[ \t]*=", text, re.MULTILINE) else ".yaml"


def _document(path: Path, content: bytes, suffix: str | None) -> Document:
    try:
        text, warnings = decode(content)
        syntax = _syntax_of(text) if suffix is None else suffix
        data = plain_copy({".json": parse_json, ".toml": _parse_toml}.get(syntax, parse_value)(text))
        return Document(path, syntax, text, data, tuple(f"{path.name}: {warning}" for warning in warnings))
    except InputError as error:
        raise error.within(path) from None


def parse_value(text: str) -> Any:
    """YAML, which is also how values are written on the command line."""
    from optim.reading.documents.yaml_syntax import parse_yaml

    return parse_yaml(text)


def parse_json(text: str) -> Any:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        mapping = dict(pairs)
        if len(mapping) < len(pairs):
            parse_value(text.replace("\t", " "))  # names the line, which the JSON parser cannot
            seen: set[str] = set()
            raise InputError(f"the key {quote(next(k for k, _ in pairs if k in seen or seen.add(k)))} is repeated")  # type: ignore[func-returns-value]
        return mapping

    try:
        return json.loads(text, object_pairs_hook=without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(f"not valid JSON: {_json_fault(error)}", place=f"line {error.lineno}") from None
    except RecursionError:
        raise InputError(_TOO_DEEP) from None
    except InputError:
        raise
    except ValueError:
        raise InputError("not valid JSON: a number has too many digits") from None


def _json_fault(error: json.JSONDecodeError) -> str:
    before, after = error.doc[: error.pos].rstrip(), error.doc[error.pos :]
    if after.startswith(("//", "/*", "#")):
        return "it allows no comments; YAML does"
    if before.endswith(",") and after.startswith(("}", "]")):
        return "a comma stands before the closing bracket"
    return "text takes double quotes" if after.startswith("'") else error.msg


def _parse_toml(text: str) -> Any:
    if re.search(rf"^[ \t\[]*(?:[\w\"' -]+\.){{{MAX_NESTING}}}", text, re.MULTILINE):  # tomllib is quadratic in these
        raise InputError(_TOO_DEEP)
    try:
        return tomllib.loads(text, parse_float=_toml_float)
    except ValueError as error:
        cause = str(error).replace("Cannot overwrite a value", "a key is repeated")
        raise InputError(f"not valid TOML: {cause}") from None
    except RecursionError:
        raise InputError(_TOO_DEEP) from None


def _toml_float(text: str) -> float:
    number = number_or_text(text)
    return number if isinstance(number, float) else float(text)


def plain_copy(data: Any) -> Any:
    """A copy of nested mappings and lists with text keys, refused if it is too deep or too large."""
    size = 0

    def copy(value: Any, depth: int) -> Any:
        nonlocal size
        if not isinstance(value, Mapping | list | tuple):
            return value.isoformat() if type(value) in (datetime.date, datetime.time) else value
        size += len(value)
        if depth >= MAX_NESTING:
            raise InputError(_TOO_DEEP)
        if size > MAX_DOCUMENT_VALUES:
            raise InputError(f"there are more values than the limit of {MAX_DOCUMENT_VALUES:,}")
        if isinstance(value, Mapping):
            return {key if type(key) is str else as_text(key): copy(item, depth + 1) for key, item in value.items()}
        return [copy(item, depth + 1) for item in value]

    return copy(data, 0)


def _yaml_line(text: str, path: KeyPath) -> int | None:
    from optim.reading.documents.yaml_syntax import parse_yaml

    lines: dict[KeyPath, int] = {}
    if path and len(text) < 2**21:  # a second parse of a huge file would delay the message
        with contextlib.suppress(InputError):
            parse_yaml(text.replace("\t", " "), lines)
    return next((lines[path[:depth]] for depth in range(len(path), 0, -1) if path[:depth] in lines), None)


def _toml_line(text: str, path: KeyPath) -> int | None:
    """tomllib keeps no positions, so follow the path through the text: each key after the one before."""
    position = None
    for depth, key in enumerate(path):
        start = position or 0
        if isinstance(key, str):
            word = rf"""(?:^|[\[{{,.])[ \t]*["']?({re.escape(key)})["']?[ \t]*[=\].]"""
            matches, index = list(re.compile(word, re.MULTILINE).finditer(text, max(start - 1, 0))), 0
        else:
            headers = re.finditer(
                rf"^[ \t]*\[\[[ \t]*({re.escape(str(path[depth - 1]))})[ \t]*\]\]", text, re.MULTILINE
            )
            rows = re.compile(r"[\[,](?:\s|#.*)*(\{)").finditer(text, start)
            matches, index = list(headers) or list(rows), key
        if index >= len(matches):
            break
        position = matches[index].start(1)
    return None if position is None else text.count("\n", 0, position) + 1
