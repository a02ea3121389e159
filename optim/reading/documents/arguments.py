"""Values as they are written on the command line. `flag` is the option that a message names.

The parsers are imported only when there is a value to read, so that `--help` answers at once.
"""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from formulations.core.errors import InputError, quote, shorten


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
    """A plan in JSON, or else the path of one."""
    from optim.reading.documents.document import parse_json

    try:
        return parse_json(text) if text.lstrip().startswith(("{", "[")) else Path(text)
    except InputError as error:
        raise InputError(error.cause, error.path, flag) from None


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
