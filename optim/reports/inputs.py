"""An instance's keys as tables. Only the rows that a page shows are put into words."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

from pydantic import BaseModel

from formulations.core.errors import listed
from formulations.formulation import Formulation
from formulations.problem import Problem
from formulations.reliability.compound_lifetimes import Mixture
from formulations.reliability.lifetimes import FIT_KEYS, Lifetime
from formulations.reliability.scipy_lifetime import SciPyLifetime
from optim.answers.summary import MOST_ROWS, LongTable, TextTable
from optim.answers.wording import counted, number
from optim.reading.tables.grid import Grid

_LABELS = {"kind", "format", "name", "description"}
_MOST_IN_A_CELL = 12


def input_tables(problem: Problem) -> list[TextTable]:
    if isinstance(problem, Formulation):
        variables = [
            (v.name, type(v).__name__.lower(), *map(in_words, (v.low, v.high)), v.scale) for v in problem.space()
        ]
        return [TextTable("Variables", ("name", "type", "from", "to", "scale"), variables)]
    values, tables = [], []
    for key, value in _entries(problem):
        if _is_table(value):
            tables.append(_table(key, value))
        else:
            values.append((key, in_words(value)))
    return [TextTable("", ("key", "value"), values), *tables]


def _entries(model: BaseModel, prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in _keys(model).items():
        if key in _LABELS and not prefix:
            continue
        if isinstance(value, BaseModel) and not isinstance(value, Lifetime):
            yield from _entries(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def _keys(model: BaseModel) -> dict[str, Any]:
    values = {field.alias or name: getattr(model, name) for name, field in type(model).model_fields.items()}
    return {key: value for key, value in values.items() if not _is_blank(value) and key not in FIT_KEYS}


def _is_blank(value: object) -> bool:
    return value is None or (isinstance(value, tuple | dict | str) and not value)


def _is_table(value: object) -> bool:
    if isinstance(value, Mapping):
        nested = len(value) > 1 and any(isinstance(item, BaseModel | Mapping) for item in value.values())
        return nested or len(value) > _MOST_IN_A_CELL
    return isinstance(value, tuple) and isinstance(value[0], BaseModel)


def _table(title: str, value: Mapping[str, Any] | Sequence[BaseModel]) -> LongTable:
    if isinstance(value, Mapping):
        pairs = [(key, in_words(item)) for key, item in islice(value.items(), MOST_ROWS)]
        return LongTable(title, ("name", "value"), pairs, len(value))
    rows = [_keys(row) for row in value[:MOST_ROWS]]
    columns = [name for name in type(value[0]).model_fields if any(name in row for row in rows)]
    cells = [[in_words(row[name]) if name in row else "" for name in columns] for row in rows]
    return LongTable(title, [name.replace("_", " ") for name in columns], cells, len(value))


def in_words(value: object, nested: bool = False) -> str:
    if isinstance(value, SciPyLifetime):
        return f"SciPy lifetime with mean {number(value.mean_life())}"
    if isinstance(value, Mixture):
        return "mixture of " + " and ".join(f"{number(one.weight)} × {in_words(one.life, True)}" for one in value.of)
    if isinstance(value, Grid):
        return f"{value.source or 'a table'}: {counted(len(value), 'row')} of {listed(value.headers, 20)}"
    if isinstance(value, BaseModel):
        return in_words(_keys(value), nested)
    if isinstance(value, Mapping):
        pairs = [f"{key}: {in_words(item, True)}" for key, item in islice(value.items(), _MOST_IN_A_CELL)]
        return ("{%s}" if nested else "%s") % (_joined(pairs, len(value)) or "none")
    if isinstance(value, tuple | list):
        if value and isinstance(value[0], BaseModel):
            return counted(len(value), "row")
        return ("[%s]" if nested else "%s") % _joined([in_words(x, True) for x in value[:_MOST_IN_A_CELL]], len(value))
    if isinstance(value, float):
        return repr(value) if 0.999999 < value < 1 else number(value, 8)
    return "none" if value is None else str(value)


def _joined(words: list[str], total: int) -> str:
    separator = "; " if any("," in word for word in words) else ", "
    return separator.join(words) + (f" and {total - len(words):,} more" if total > len(words) else "")
