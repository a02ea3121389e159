"""What a workbook's formats mean for its table: merged cells, units that are only shown, and what is out of sight."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import numpy as np

from formulations.core.errors import listed
from optim.reading.cells.column import Column
from optim.reading.cells.sheet import Merged, Sheet
from optim.reading.cells.texts import Rows, Texts
from optim.reading.vocabulary.headers import count_named, header_unit
from optim.reading.vocabulary.units import unit_in


def filled_down(columns: Sequence[Column], merged: Sequence[Merged], body: Rows) -> list[Column]:
    """A merged cell of the table holds for all its rows."""
    spans = defaultdict(list)
    for top, left, bottom, _ in merged if len(body) else ():
        if bottom > top >= body[0] and left < len(columns):
            spans[left].append((top, bottom))
    filled = list(columns)
    for column, found in spans.items():
        tops, bottoms = np.array(sorted(found)).T
        rows = np.arange(len(columns[column]))
        span = tops.searchsorted(rows, "right") - 1
        covered = (span >= 0) & (rows <= bottoms[span]) & columns[column].blank()
        filled[column] = columns[column].take(np.where(covered, tops[span], rows))
    return filled


def over_their_cells(headers: Sequence[str], sheet: Sheet, header_rows: Rows, body: Rows) -> list[str]:
    """A header that is merged across several columns belongs to the one of them that has cells."""
    moved = list(headers)
    for top, left, _, right in sheet.merged if len(header_rows) else ():
        if header_rows[0] <= top <= header_rows[-1] and left < right and left < len(moved):
            spanned = range(left, min(right + 1, len(moved)))
            used = [column for column in spanned if not sheet.columns[column].blank()[body].all()]
            if len(used) == 1 and not moved[used[0]]:
                moved[left], moved[used[0]] = "", moved[left]
    return moved


def with_shown_units(headers: list[str], columns: list[Column], sheet: Sheet, body: Rows) -> None:
    """A unit that a number format shows goes into the header, or into the cells where they differ."""
    for column, shown in sheet.looks.units.items():
        if column >= len(headers) or (stored := columns[column].stored) is None:
            continue
        numbers = body[~np.isnan(stored[body])]
        units = {unit: found for unit, rows in shown.items() if len(found := np.intersect1d(rows, numbers))}
        meant, named = set(map(unit_in, units)), header_unit(headers[column])
        if len(meant) == 1 and headers[column] and not named:
            headers[column] += f" ({next(iter(units))})"
        elif meant - {unit_in(named)}:
            texts, stored = columns[column].written.tolist(), stored.copy()
            for unit, rows in units.items():
                for row in rows.tolist():
                    texts[row], stored[row] = f"{_unmistakable(float(stored[row]))} {unit}", np.nan
            columns[column] = replace(columns[column], written=Texts.of(texts), stored=stored)


def doubts_about_looks(
    sheet: Sheet, headers: Sequence[str], columns: Sequence[Column], body: Rows, expected: Collection[str]
) -> Iterator[str]:
    looks = sheet.looks
    for what, rows in (("hidden rows", looks.hidden_rows), ("rows with cells struck through", looks.struck_rows)):
        if rows and len(found := np.intersect1d(rows, body)):
            yield f"{what} were read like the others: {numbered(found)}; delete any that should not count."
    hidden = [header for column, header in enumerate(headers) if column in looks.hidden_columns and header]
    if hidden := [header for header in hidden if not expected or count_named([header], expected)]:
        yield f"hidden columns were read like the others: {listed(hidden)}; delete any that should not count."
    if sheet.merged and len(found := _without_own_numbers(sheet.columns, columns, body)):
        yield f"rows whose numbers all come from merged cells were read as rows of their own: {numbered(found)}."


def numbered(rows: Rows) -> str:
    return listed(map(str, (rows + 1).tolist()))


def _unmistakable(number: float) -> str:
    """Three decimals could be taken for thousands."""
    text = repr(number).removesuffix(".0")
    return text + "0" * (text[-4:-3] == ".")


def _without_own_numbers(own: Sequence[Column], filled: Sequence[Column], body: Rows) -> Rows:
    """Such a row may be only the second line of the one above it."""

    def with_numbers(columns: Sequence[Column]) -> Rows:
        stored = [~np.isnan(column.stored[body]) for column in columns if column.stored is not None]
        return body[np.logical_or.reduce(stored)] if stored else body[:0]

    first = next(number for number, column in enumerate(own) if not column.blank()[body].all()) if len(body) else 0
    rows = np.setdiff1d(with_numbers(filled), with_numbers(own))
    return rows[own[first].blank()[rows]]
