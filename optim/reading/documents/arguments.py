"""Values as they are written on the command line. `flag` is the option that a message names.

The parsers are imported only when there is a value to read, so that `--help` answers at once.
"""

import glob
import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from formulations.core.errors import InputError, quote, shorten

_PLAN_SUFFIXES = (".json", ".yaml", ".yml", ".toml")
_ASSIGNMENT = re.compile(r"([^=,;]+)=\s*(\[[^\]]*\]|[^=,;\s]+)(?:[,;\s]+|$)")


def assignments(texts: Iterable[str] | None, flag: str) -> dict[str, object]:
    """`KEY=VALUE` texts, with each value read as YAML."""
    return {key: _value(value, f"{flag} {key}") for key, value in _pairs(texts, flag)}


def value_lists(texts: Iterable[str] | None, flag: str) -> dict[str, Any]:
    """`KEY=A,B` texts, with each list read as YAML."""
    return {key: _value(f"[{values}]", f"{flag} {key}") for key, values in _pairs(texts, flag)}


def column_roles(texts: Iterable[str] | None) -> dict[str, str]:
    """Both sides are text: a header such as `Age [h]` is no YAML."""
    return dict(_pairs(texts, "--column", "ROLE=HEADER", blank_keys=True))


def event_meanings(texts: Iterable[str] | None) -> dict[str, str]:
    """The word is the records' own, so it may be blank or hold `=`."""
    return dict(_pairs(texts, "--event", "WORD=MEANING", blank_keys=True, at_last=True))


def word_meanings(texts: Iterable[str] | None) -> dict[str, str]:
    return dict(_pairs(texts, "--word", "WORD=MEANING", at_last=True))


def solver_with_options(text: str) -> tuple[str, dict[str, object]]:
    """`NAME` or `NAME:KEY=VALUE,KEY=VALUE`."""
    from optim.reading.documents.document import parse_value

    name, colon, options = text.partition(":")
    try:
        pairs = dict(_pairs(options.split(",") if colon else None, ""))
    except InputError:
        cause = "expected NAME:KEY=VALUE,KEY=VALUE with each key once, as in random:scale=linear"
        raise InputError(cause, place=f"solver {shorten(text)}") from None
    return name.strip(), {key: parse_value(value) for key, value in pairs.items()}


def given_plan(text: str, flag: str) -> dict[str, object] | Path:
    """A plan in JSON, in YAML or as `KEY=VALUE,KEY=VALUE`, or else the path of one."""
    from optim.reading.documents.document import parse_json, parse_value

    written = text.strip()
    if len(written) > 1 and written[0] == written[-1] == "'":  # the Command Prompt passes single quotes on
        written = written[1:-1].strip()
    try:
        if written.startswith(("{", "[")):
            if '"' in written:
                return parse_json(written)
            # Windows shells strip the quotes from JSON, which leaves YAML but for the space after each colon.
            return parse_value(re.sub(r"('[^']*')|:(?=\S)", lambda found: found[1] or ": ", written))
        if os.path.exists(text) or text.lower().endswith(_PLAN_SUFFIXES):  # noqa: PTH110 (it never raises)
            return Path(text)
        if "=" in written:
            return _nested(written)
        return parse_value(written) if ": " in written else Path(text)
    except InputError as error:
        raise InputError(error.cause, error.path, flag) from None


def _nested(text: str) -> dict[str, object]:
    """`intervals.pump=900,intervals.motor=1800` as a mapping within a mapping."""
    from optim.reading.documents.document import parse_value

    plan: dict[str, Any] = {}
    while text:
        if not (pair := _ASSIGNMENT.match(text)):
            raise InputError(f"expected KEY=VALUE, with a point for decimals, not {quote(text)}")
        *outer, last = (key.strip() for key in pair[1].split("."))
        inner = plan
        for key in outer:
            inner = inner.setdefault(key, {}) if isinstance(inner, dict) else inner
        if not isinstance(inner, dict) or last in inner:
            raise InputError(f"{quote(pair[1].strip())} is given twice")
        inner[last], text = parse_value(pair[2]), text[pair.end() :]
    return plan


def matching_paths(paths: Iterable[Path]) -> list[Path]:
    """With `*.yaml` expanded, which Windows shells leave to the program."""

    def matches(path: Path) -> list[Path]:
        if os.path.exists(path) or not re.search(r"[*?]", str(path)):  # noqa: PTH110
            return [path]
        if found := sorted(glob.glob(str(path).replace("[", "[[]"))):  # noqa: PTH207 (the pattern may be absolute)
            return list(map(Path, found))
        raise InputError("matches no file", place=str(path))

    return [match for path in paths for match in matches(path)]


def _pairs(
    texts: Iterable[str] | None, flag: str, form: str = "KEY=VALUE", blank_keys: bool = False, at_last: bool = False
) -> Iterator[tuple[str, str]]:
    seen = set()
    for text in texts or ():
        key, equals, value = (part.strip() for part in (text.rpartition if at_last else text.partition)("="))
        if not equals or not (key or blank_keys):
            raise InputError(f"expected {form}, not {quote(text)}", place=flag)
        if key in seen:
            raise InputError(f"{quote(key)} is given twice", place=flag)
        seen.add(key)
        yield key, value


def _value(text: str, place: str) -> object:
    from optim.reading.documents.document import parse_value

    try:
        return parse_value(text)
    except InputError as error:
        raise InputError(error.cause, place=place) from None
