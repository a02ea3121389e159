"""`--column` and `--word` for an instance: the overrides `columns.KEY` and `words.WORD`, which go to its tables."""

from collections.abc import Collection, Iterator
from typing import Any

from formulations.core.errors import InputError, listed
from optim.reading.tables.settings import is_table_file, several_tables

Place = tuple[Any, str | int]  # a container, and the key under which it names a table file


def is_table_setting(key: str) -> bool:
    return key.startswith(("columns.", "words."))


def set_on_tables(data: dict[str, Any], tables: Collection[str], key: str, value: object) -> None:
    """Words go to every file. A column goes to the one table, the one before its dot, or else the fitted records."""
    setting, _, name = key.partition(".")
    files = {table: places for table in tables if table in data and (places := list(_files_at(data, table)))}
    head, _, rest = name.partition(".")
    if setting == "words":
        places = [place for places in files.values() for place in places] + list(_fits(data))
    elif rest and head in files:
        places, name = files[head], rest
    elif len(files) > 1:
        cause = f"the instance has the tables {listed(files)}; say which, as in {next(iter(files))}.{name}"
        raise InputError(cause, place=f"override of {key}")
    else:
        places = next(iter(files.values())) if files else list(_fits(data))
    if not places:
        raise InputError("the instance names no table file", place=f"override of {key}")
    for container, index in places:
        source = container[index] if isinstance(container[index], dict) else {"file": container[index]}
        given = source.get(setting)
        container[index] = source | {setting: (given if isinstance(given, dict) else {}) | {name: value}}


def _files_at(container: Any, key: str | int) -> Iterator[Place]:
    value = container[key]
    if is_table_file(value):
        yield container, key
    elif isinstance(value, list) and several_tables(value):
        yield from ((value, place) for place, table in enumerate(value) if is_table_file(table))


def _fits(value: object) -> Iterator[Place]:
    if isinstance(value, dict) and is_table_file(value.get("fit")):
        yield value, "fit"
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _fits(item)
