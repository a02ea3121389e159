"""The header of a table: which row it is, and what the rows next to it add to it."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from statistics import median

from formulations.core.errors import listed, quote
from optim.reading.cells.sheet import content_of
from optim.reading.tables.numbering import counts_up, is_unlike, stands_out
from optim.reading.tables.samples import Row, filled, usual_contents
from optim.reading.vocabulary.headers import count_named, is_unit_cell
from optim.reading.vocabulary.remarks import EXAMPLE_WORDS

_EXAMPLE = re.compile(rf"\(?(?:{EXAMPLE_WORDS})(?!\w)", re.IGNORECASE)


@dataclass
class Heading:
    """Its rows run from `first` to before `end`, among the rows that are not empty."""

    headers: list[str]
    first: int
    end: int
    notes: dict[str, bool] = field(default_factory=dict)  # with whether each tells of rows left out


def find_heading(top: list[Row], numbers: Sequence[int], expected: Collection[str]) -> Heading:
    """`top` are the first rows that are not empty, and `numbers` theirs as the user sees them."""
    position = _header_position(top, numbers, expected)
    if position is None:
        return Heading([""] * len(top[0]), 0, 0)
    heading = Heading(list(top[position]), position, position + 1)
    for upper in (position, position - 1):
        adjacent = 0 <= upper < len(top) - 2 and numbers[upper + 1] == numbers[upper] + 1
        if adjacent and (joined := _joined(top[upper:], expected, upper_leads=upper == position)):
            heading = Heading(joined, upper, upper + 2)
            heading.notes[f"rows {numbers[upper]} and {numbers[upper + 1]} were read as one header."] = False
            break
    titles = zip(numbers[: heading.first], top, strict=False)
    if skipped := [str(number) for number, cells in titles if filled(cells) >= min(2, filled(heading.headers))]:
        heading.notes[f"the header is row {numbers[heading.first]}; rows left out above it: {listed(skipped)}."] = True
    has_units = _add_units(heading, top, numbers)
    _pass_numbering(heading, top, numbers)
    if not has_units:
        _add_units(heading, top, numbers)
    for number, cells in zip(numbers[heading.end : heading.end + 2], top[heading.end :], strict=False):
        if example := next(filter(_EXAMPLE.match, cells[:2]), None):
            heading.notes[f"row {number} ({quote(example)}) was kept; remove it if it is only an example."] = False
    return heading


def _add_units(heading: Heading, top: list[Row], numbers: Sequence[int]) -> bool:
    rows = top[heading.end : heading.end + 2]
    found = len(rows) == 2 and _is_units_row(*rows) and not counts_up(rows[0])
    if found:
        heading.headers = list(map(_with_unit, heading.headers, top[heading.end]))
        heading.notes[f"row {numbers[heading.end]} was read as the units of the columns."] = False
        heading.end += 1
    return found


def _pass_numbering(heading: Heading, top: list[Row], numbers: Sequence[int]) -> None:
    if len(top) <= heading.end + 1 or not counts_up(cells := top[heading.end]):
        return
    below = [row for row in top[heading.end :] if row not in top[heading.first : heading.end + 1]]
    if below and is_unlike(cells, below):
        heading.notes[f"row {numbers[heading.end]} was left out, since it numbers the columns."] = True
        heading.end += 1
    elif below and filled(cells) > 2 and stands_out(cells, below):
        heading.notes[f"row {numbers[heading.end]} was kept; remove it if it only numbers the columns."] = False


def _header_position(top: list[Row], rows: Sequence[int], expected: Collection[str]) -> int | None:
    """The row of words that has the most expected names and the most cells. None if there are only values."""
    words = [{cell for cell in cells if cell and content_of(cell) == "text"} for cells in top]
    has_values = [any(cell and cell not in found for cell in cells) for cells, found in zip(top, words, strict=True)]
    named = [count_named(cells, expected) for cells in top]
    usual = median(map(filled, top))
    wide = [position for position, cells in enumerate(top) if 2 * filled(cells) > usual and cells not in top[:position]]

    def merit(position: int) -> float:
        follows = position + 1 < len(top) and rows[position + 1] == rows[position] + 1
        units = position > 0 and usual > 1 and all(map(is_unit_cell, words[position]))
        hints = 0.4 * follows + 0.2 * (follows and has_values[position + 1]) - 0.5 * units
        return 2 * named[position] + len(words[position]) + hints

    # A header stands above the values, though a few details of an export may stand above it in turn.
    worded = [row for row in wide if named[row] > 1 or (not has_values[row] and (row == wide[0] or row + 1 < len(top)))]
    if worded:
        return max(worded, key=merit)
    first = wide[0]
    below = top[first + 1] if first + 1 < len(top) else ()
    heads_values = any(
        cell in words[first] and under and under not in words[first + 1]
        for cell, under in zip(top[first], below, strict=False)
    )
    return first if heads_values or named[first] > 1 else None


def _joined(rows: list[Row], expected: Collection[str], upper_leads: bool) -> list[str] | None:
    """The headers that the first two rows give together, if they are one header. One of them is known to belong."""
    upper, lower = rows[0], tuple("" if under == over else under for over, under in zip(*rows[:2], strict=True))
    if any(content_of(cell) in ("number", "date") for cell in (*upper, *lower)) or _is_units_row(*rows[1:3]):
        return None
    groups, headers = _spanning(upper, lower), []
    for group, own in zip(groups, lower, strict=True):
        if not (group and own) or is_unit_cell(own):
            headers.append(_with_unit(group, own) or own)
            continue
        spellings = (
            [f"{group} {own}", f"{own} {group}"]
            + [own] * (lower.count(own) == 1)
            + [group] * (groups.count(group) == 1)
        )
        plain = own if not upper_leads and lower.count(own) == 1 else spellings[0]
        headers.append(next((name for name in spellings if count_named([name], expected)), plain))
    gains = count_named(headers, expected) > count_named(rows[not upper_leads], expected)
    contents = usual_contents(rows[2:12])
    if upper_leads:
        over_values = [cell for cell, below in zip(lower, contents, strict=True) if below in ("number", "date")]
        spans = any(own and (not over or upper.count(over) > 1) for over, own in zip(upper, lower, strict=True))
        named = gains or count_named(lower, expected) > 1
        is_header = any(content_of(cell) == "text" for cell in over_values) and (named or (spans and filled(lower) > 1))
        return headers if is_header else None
    completes = any(over and not own and below != "empty" for over, own, below in zip(*rows[:2], contents, strict=True))
    tells_apart = len(set(headers)) == len(headers) and len(set(filter(None, lower))) < filled(lower)
    return headers if gains or (filled(upper) > 1 and (completes or tells_apart)) else None


def _spanning(upper: Row, lower: Row) -> list[str]:
    """A heading holds for the columns to its right that have only a lower header, as a merged cell does."""
    groups = list(upper)
    for column in range(1, len(groups)):
        if not groups[column] and lower[column] and lower[column - 1]:
            groups[column] = groups[column - 1]
    return groups


def _with_unit(name: str, cell: str) -> str:
    unit = cell.strip("()[]-=:–")
    return f"{name} ({unit})" if name and unit else name


def _is_units_row(cells: Row, below: Row) -> bool:
    over_numbers = [cell for cell, under in zip(cells, below, strict=True) if content_of(under) == "number"]
    if any(cell[:1].isdigit() and not under[-1:].isdigit() for cell, under in zip(cells, below, strict=True)):
        return False  # 1000 h over 2500 h is the first of the values
    return any(over_numbers) and all(map(is_unit_cell, filter(None, cells)))
