"""Changing an instance's values by dotted key: `costs.setup`, `components.core.alpha`, or a whole column."""

from collections.abc import Iterator
from typing import Any

from formulations.core.errors import InputError, quote, suggest
from formulations.core.fields import as_text
from optim.reading.tables.settings import TABLE_SETTINGS, is_table_file


class InsideReference(InputError):
    """The key leads into something that is not a mapping or a list, such as a table that has not been read yet."""


def slots(data: Any, key: str) -> Iterator[tuple[Any, str | int]]:
    """Each container and index that `key` names. Missing mappings on the way are made; the last key may be absent."""
    if isinstance(data, list):
        yield from _row_slots(data, key)
    elif isinstance(data, dict) and (not is_table_file(data) or key in ("file", *TABLE_SETTINGS)):
        head = _longest_prefix(key, list(data)) or key.partition(".")[0]
        if head == key:
            yield data, key
        else:
            if data.get(head) is None:
                data[head] = {}
            yield from slots(data[head], key[len(head) + 1 :])
    else:
        raise InsideReference(f"{quote(key)} is not a key, as what comes before it is a single value")


def set_value(data: dict[str, Any], key: str, value: Any) -> None:
    try:
        for container, index in list(slots(data, key)):
            container[index] = value
    except InputError as error:
        raise type(error)(error.cause, place=f"override of {key}") from None


def _row_slots(rows: list[Any], key: str) -> Iterator[tuple[Any, str | int]]:
    named = {as_text(row["name"]): index for index, row in enumerate(rows) if isinstance(row, dict) and "name" in row}
    if not named:
        raise InputError(f"{quote(key)} is inside a list whose entries have no names; give the whole list")
    name, head = _longest_prefix(key, list(named)), key.partition(".")[0]
    is_column = any(head in row for row in rows if isinstance(row, dict))
    if name is not None and name != key:
        yield from slots(rows[named[name]], key[len(name) + 1 :])
    elif name == key and not is_column:
        yield rows, named[name]
    elif is_column or head == key:
        for row in rows:
            yield from slots(row, key)
    else:
        raise InputError(f"no row is named {quote(head)}; {suggest(head, named)}")


def _longest_prefix(key: str, names: list[str]) -> str | None:
    """Names may hold dots themselves."""
    return max((name for name in names if key == name or key.startswith(name + ".")), key=len, default=None)
