"""Columns whose numbers have units, in their header or in their cells."""

import operator
import re
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from formulations.core.errors import InputError, quote
from formulations.numerics.arrays import Floats
from optim.reading.cells.numbers import SCALED, number_and_unit, readings
from optim.reading.tables.explained import rewritten
from optim.reading.tables.grid import Grid
from optim.reading.tables.settings import how_to_set
from optim.reading.tables.wordings import plain_age
from optim.reading.vocabulary.keys import mentions
from optim.reading.vocabulary.units import Conversion, from_label, is_unit, read_label, unit_in
from optim.reading.vocabulary.words import NOT_GIVEN

_ROUND_THOUSANDS = re.compile(r"\D*[1-9]\d{0,2}\.\d\d0\D*")
_NUMBER_FIRST = re.compile(r"\d[\d.,' ]*(?:e-\d)?\D{0,30}")


class Group(NamedTuple):
    """The rows of a column that are in one unit. The label is empty where nothing gives one."""

    label: str
    rows: NDArray[np.intp]


def grouped(
    grid: Grid, column: int, header: str, beside: int | None = None, lenient: bool = False
) -> tuple[Floats, list[Group]]:
    """The numbers as written, by their units. A cell with none has that of the `header`, or of the column `beside`."""
    values, units = grid.quantities(column, lenient)
    bare = ~np.isnan(values)
    groups = []
    for unit, rows in sorted(units.items(), key=lambda item: item[1][0]):
        bare[rows] = False
        groups.append(Group(_unscaled(header) if unit == SCALED else unit, rows))
    if bare.any() and SCALED in units and read_label(header).factor == 1:
        raise mixture(grid, column, int(bare.argmax()), int(units[SCALED][0]))
    rows = np.flatnonzero(bare)
    if beside is None or header:
        return values, [Group(header, rows)] * bool(len(rows)) + groups
    labels, places = grid.labels(beside)
    labels = ["" if label.casefold() in NOT_GIVEN else label for label in labels]
    return values, [Group(labels[each], rows[places[rows] == each]) for each in np.unique(places[rows])] + groups


def mixture(grid: Grid, column: int, first: int, second: int, remedy: str = "") -> InputError:
    both = " and ".join(quote(grid.columns[column].text(row)) for row in sorted((first, second)))
    cause = f"{both} may be in different units; {remedy or 'give every cell its unit, or none'}"
    return grid.error(cause, max(first, second), column)


def convert(grid: Grid, column: int, group: Group, wanted: str) -> Conversion:
    try:
        return from_label(group.label, wanted)
    except InputError as error:
        in_cell = number_and_unit(grid.columns[column].text(row := int(group.rows[0])), ".")
        raise grid.error(error.cause, row if in_cell is None or in_cell[1] else None, column) from None


def has_percent_signs(grid: Grid, column: int) -> bool:
    return any("%" in text for text in grid.columns[column].sample())


def doubt_of_points(grid: Grid, column: int) -> list[str]:
    """`4.000` and `16.500` are read with a decimal point, though such zeros more often end thousands."""
    cells = grid.columns[column]
    marked = [] if grid.decimal or cells.stored is not None else [text for text in cells.sample() if "." in text]
    if not marked or not all(map(_ROUND_THOUSANDS.fullmatch, marked)) or grid.decimal_mark(column) != ".":
        return []
    point, comma = (readings(marked[0]).get(mark) for mark in ".,")
    if point is None or comma is None:
        return []
    return [f"{quote(marked[0])} was read as {point:g}; if it is {comma:g}, say {how_to_set('decimal', 'comma')}."]


def holds_numbers(grid: Grid, column: int) -> bool:
    """Whether most cells are numbers, with a unit in any language."""
    if grid.content(column) != "text":
        return grid.content(column) == "number"
    cells = [text for text in grid.columns[column].sample() if text.casefold() not in NOT_GIVEN]
    return 2 * sum(bool(number_and_unit(text, ".") or number_and_unit(text, ",")) for text in cells) > len(cells)


def starts_with_numbers(grid: Grid, column: int) -> bool:
    """Whether most cells are a number and at most one word, which may be in no list."""
    cells = [text for text in grid.columns[column].sample() if text.casefold() not in NOT_GIVEN]
    return 2 * sum(bool(_NUMBER_FIRST.fullmatch(text)) for text in cells) > len(cells)


def with_plain_ages(grid: Grid) -> Grid:
    """With a column of cells such as `204d 14h` made one of numbers."""
    columns = list(grid.columns)
    for column, cells in enumerate(columns):
        sample = cells.sample(20) if grid.content(column) == "text" else []
        if 2 * sum(text[0].isdigit() and plain_age(text) != text for text in sample) > len(sample):
            columns[column] = rewritten(cells, plain_age)
    return grid if all(map(operator.is_, columns, grid.columns)) else replace(grid, columns=tuple(columns))


def names_units(labels: Iterable[str]) -> bool:
    """Whether there are cells, and each is a unit of age."""
    filled = [label for label in labels if label.casefold() not in NOT_GIVEN]
    return bool(filled) and all(is_unit(label) and unit_in(label) for label in filled)


def unit_column(grid: Grid, column: int) -> int | None:
    """The next column, if it gives the unit of each of this one's numbers."""
    if (beside := column + 1) == len(grid.headers) or grid.content(column) != "number":
        return None
    named = mentions(grid.headers[beside], "unit") or grid.headers[beside] == f"column {beside + 1}"
    return beside if named and names_units(grid.columns[beside].sample()) else None


def cell_unit(grid: Grid, column: int) -> str:
    """The first unit of age in a column's cells or beside them; empty if there is none."""
    if grid.holds_elapsed_time(column):
        return "hours"
    found = (number_and_unit(text, ".") or number_and_unit(text, ",") for text in grid.columns[column].sample())
    labels = [cell[1] for cell in found if cell and cell[1]]
    labels += [] if (beside := unit_column(grid, column)) is None else grid.columns[beside].sample()
    return next((unit.name for label in labels if (unit := unit_in(label))), "")


def in_unit(label: str, grid: Grid, column: int, required: bool = False, lenient: bool = False) -> Floats:
    """A column of ages in the unit `label`, which is its header's or else its `cell_unit`."""
    if lenient or not unit_in(label):
        return grid.numbers(column, required, lenient)
    values, groups = grouped(grid, column, "", unit_column(grid, column))
    named, bare = [group for group in groups if group.label], [group for group in groups if not group.label]
    if not all(unit_in(group.label) for group in named):
        return grid.numbers(column, required)
    if named and bare and not read_label(grid.headers[column]).units:
        raise mixture(grid, column, int(bare[0].rows[0]), int(named[0].rows[0]))
    for group in named:
        conversion = convert(grid, column, group, label)
        values[group.rows] *= conversion.factor
        for warning in conversion.warnings:
            grid.doubt(str(unit_in(group.label)), warning[0].lower() + warning[1:], int(group.rows[0]), column)
    if required and (empty := np.isnan(values)).any():
        raise grid.error(grid.lack(int(empty.argmax()), column), int(empty.argmax()), column)
    return values


def _unscaled(label: str) -> str:
    """`2 million` under `1000 km` is in km."""
    units = read_label(label).units
    return min(units).name if units else SCALED
