"""From a grid to the rows of a model, and from an error in those rows back to its cell."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from pydantic import BaseModel

from formulations.core.errors import InputError, KeyPath, Missing, UsedTwice, quote, shorten
from formulations.core.readers import reader
from formulations.numerics.arrays import Floats
from optim.reading.cells.numbers import read_number
from optim.reading.tables.grid import Grid
from optim.reading.tables.leftovers import about_leftovers, unit_columns
from optim.reading.tables.matching import Matching, dotted
from optim.reading.tables.measures import Measures, sort_of
from optim.reading.tables.quantities import has_percent_signs
from optim.reading.tables.rates import check_wear
from optim.reading.tables.settings import how_to_name
from optim.reading.tables.slots import Slot
from optim.reading.vocabulary.keys import choice_of
from optim.reading.vocabulary.words import NOT_GIVEN


@dataclass(frozen=True)
class TableRows:
    """The keys of each row, with the grid and the columns that they came from."""

    grid: Grid
    rows: list[dict[str, Any]]
    columns: dict[KeyPath, int]
    warnings: tuple[str, ...]

    def locate(self, error: InputError) -> InputError:
        """An error whose path starts at a row, placed at its cell."""
        grid = self.grid
        if error.place:
            return error
        if not error.path or not isinstance(row := error.path[0], int) or row >= len(grid):
            return error.at(grid.source)
        keys = error.path[1:]
        column = next((self.columns[keys[:n]] for n in range(len(keys), 0, -1) if keys[:n] in self.columns), None)
        fault, cause = error.fault, error.cause
        if isinstance(fault, UsedTwice):
            cause = str(replace(fault, first_row=int(grid.row_numbers[fault.first_row - 1])))
        elif isinstance(fault, Missing) and keys:
            if not any(path[: len(keys)] == keys for path in self.columns):
                advice = f". A column of another name is given its key with {how_to_name(dotted(keys))}"
                detail = f". It is needed{fault.detail}" if fault.detail.startswith(",") else fault.detail
                return InputError(grid.missing(dotted(keys)).cause + detail + advice, place=grid.source)
            if column is not None:
                cause = grid.lack(row, column) + fault.detail
        name = self.rows[row].get("name")
        if not grid.source:
            return InputError(cause, (int(grid.row_numbers[row]) - 1, *keys), "", {0: name} if name else None)
        place = grid.place(row) + (f" ({shorten(name)})" if isinstance(name, str) else "")
        if column is None:
            return InputError(cause, keys, place)
        return InputError(cause, place=f"{place}, column {quote(grid.headers[column])}")


def rows_of(grid: Grid, row: type[BaseModel], measures: Measures | None = None) -> TableRows:
    """The keys of each row in the instance's `measures`, not yet validated. An empty cell gives no key."""
    if job := getattr(row, "read_as", None):
        read: Callable[[Grid, Measures | None], TableRows] = reader(job).read_rows
        return read(grid, measures)
    matching, measures = Matching(grid, row), measures or Measures()
    matched = matching.matched
    if not len(grid):
        raise grid.error("has no rows")
    grid = replace(grid, text_columns=frozenset(column for column, (_, slot) in matched.items() if not slot.number))
    names = {column: str(path[-1]) for column, (path, _) in matched.items()}
    numeric = {column: names[column] for column, (_, slot) in matched.items() if _is_plain_number(slot)}
    notes = list(matching.guesses)
    grid = measures.with_mark_of_money(measures.in_plain_words(grid, numeric), numeric, notes)
    check_wear(grid, numeric, measures.time)
    beside = unit_columns(grid, names)
    rates = getattr(row, "column_rates", ())

    in_percent = [column for column in numeric if grid.units[column] == "%" and not has_percent_signs(grid, column)]
    # A chance cannot be above 1, so these are percentages; a rate is scaled by its header.
    chances = [column for column in in_percent if names[column] == "reliability" and _above_one(grid, column)]

    def numbers(grid: Grid, column: int) -> Floats:
        if column in chances:
            return grid.numbers(column) / 100
        if (sort := sort_of(names[column])) is None or names[column] in rates:
            return grid.numbers(column)
        return measures.read(grid, column, names[column], beside.get(sort), notes)

    columns = {path: column for column, (path, _) in matched.items()}
    rows: list[dict[str, Any]] = [{} for _ in range(len(grid))]
    for column, (path, slot) in sorted(matched.items(), key=lambda item: len(item[1][0])):
        *outer, last = map(str, path)
        for position, (keys, value) in enumerate(zip(rows, _values(grid, column, slot, numbers), strict=True)):
            if value is None:
                continue
            for key in outer:
                keys = keys.setdefault(key, {})
                if type(keys) is not dict:
                    raise grid.error(f"this row also has a value for {quote(key)}; give only one", position, column)
            keys[last] = value
    percentages = [
        grid.remark(f"the numbers in {quote(grid.headers[column])} were taken as written; for 0.05 write 5%, not 5.")
        for column, (_, slot) in matched.items()
        if slot.number and grid.units[column] == "%" and not has_percent_signs(grid, column)
        if column not in chances and (names[column] in rates or not names[column].endswith("rate"))
    ]
    missing = [name for name in matching.missing if name not in rates and "." not in name]
    leftovers = about_leftovers(grid, [*matched, *beside.values()], missing)
    return TableRows(grid, rows, columns, (*grid.warnings, *percentages, *notes, *leftovers))


def _values(grid: Grid, column: int, slot: Slot, numbers: Callable[[Grid, int], Floats]) -> Sequence[object]:
    """The column's values as its key wants them, None where there is none."""
    cells = grid.columns[column]
    if cells.objects is not None:
        grid = replace(grid, columns=(*grid.columns[:column], cells.without_objects(), *grid.columns[column + 1 :]))
    values = (
        list(map(_number, numbers(grid, column).tolist())) if _is_plain_number(slot) else _parsed(grid, column, slot)
    )
    if cells.objects is None:
        return values
    return [
        value if cell is None else dict(cell) if isinstance(cell, dict) else cell
        for value, cell in zip(values, cells.objects, strict=True)
    ]


def _above_one(grid: Grid, column: int) -> bool:
    values = grid.numbers(column, lenient=True)
    return bool((values > 1).any() and not (values <= 1).any())


def _is_plain_number(slot: Slot) -> bool:
    return slot.number and not (slot.text or slot.words or slot.items)


def _parsed(grid: Grid, column: int, slot: Slot) -> Sequence[object]:
    texts = grid.texts(column).tolist()
    if slot.flag and not (slot.text or slot.words):
        return [flag if text else None for flag, text in zip(grid.flags(column).tolist(), texts, strict=True)]
    words = {word.casefold(): word for word in slot.words}
    for text in set(texts) if words else ():
        if (choice := choice_of(text)) in slot.words:
            words.setdefault(text.casefold(), choice)
    values: list[object] = [words.get(text.casefold(), text) or None for text in texts]
    if slot.items and not slot.text:
        values = [_items(text, slot.items, grid.decimal) if text not in ("", "-", "–", "—") else None for text in texts]
    if slot.number:
        for row, number in enumerate(grid.numbers(column, lenient=True).tolist()):
            if slot.text and re.fullmatch(r"0\d+", texts[row]):  # where either will do, 007 is a name
                continue
            if not math.isnan(number) or (texts[row].casefold() in NOT_GIVEN and values[row] not in words.values()):
                values[row] = _number(number)
    return values


def _number(value: float) -> float | None:
    if math.isnan(value):
        return None
    return int(value) if value.is_integer() and abs(value) < 2**53 else value


def _items(text: str, slot: Slot, decimal: str | None) -> Sequence[object]:
    """A list in one cell. Only the first of these separators that it has splits it, so that items can hold commas."""
    separator = next((mark for mark in "|;\n" if mark in text), ",")
    items = [item for item in map(str.strip, text.split(separator)) if item]
    if slot.number and not slot.text:
        return [item if (number := read_number(item, decimal)) is None else _number(number) for item in items]
    return items
