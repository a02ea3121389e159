"""The dates of a table's columns: in which order they are written, and when to ask."""

import math
import re
from functools import cached_property
from typing import Protocol

import numpy as np

from formulations.core.errors import InputError, quote
from optim.reading.cells import date_orders
from optim.reading.cells.column import Column
from optim.reading.cells.date_forms import ORDERS
from optim.reading.cells.date_orders import Days, in_one_order, in_two_orders
from optim.reading.cells.dates import NO_DAY, Dates, Mask, WrittenDates, has_one_order, is_date
from optim.reading.cells.sheet import Content
from optim.reading.tables.settings import how_to_set

_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[ T]\d\d:\d\d[\d:.]*)?")
_DOTTED = re.compile(r"\d\d?\. ?\d\d?\.")
_ODDS_TO_ASK, _ODDS_TO_WARN = math.log(100), math.log(0.5)
_CHANCE_TO_ASK = 0.01


class _Table(Protocol):
    """What dating needs of a Grid."""

    @property
    def columns(self) -> tuple[Column, ...]: ...
    @property
    def order(self) -> str | None: ...
    def content(self, column: int) -> Content: ...
    def error(self, cause: str, row: int, column: int) -> InputError: ...
    def doubt(self, topic: str, sentence: str, row: int, column: int) -> None: ...


class Dating:
    """Each column is parsed once, whatever is asked about it."""

    def __init__(self, grid: _Table) -> None:
        self._grid = grid
        self._parsed: dict[int, WrittenDates] = {}

    def moments(self, column: int, lenient: bool, as_instants: bool) -> Dates:
        grid, written = self._grid, self._written(column)
        days, order = self._days(column)
        unread = (days == NO_DAY) & written.given
        if not lenient and unread.any() and (unreadable := unread & ~self.placeholders(column)).any():
            text = grid.columns[column].text(row := int(unreadable.argmax()))
            wanted = f"in the order {order}, like the others" if is_date(text) else "such as 2024-01-31"
            narrow = "; a spreadsheet shows that where its column is too narrow" if text.startswith("###") else ""
            raise grid.error(f"must be a date {wanted}, not {quote(text)}{narrow}", row, column)
        if as_instants:
            return written.moments(days, utc=True)
        if (absent := self.placeholders(column)).any():
            text, count = grid.columns[column].text(row := int(absent.argmax())), int(absent.sum())
            others = f", like {count - 1:,} more," if count > 1 else ""
            grid.doubt("placeholder", f"{quote(text)}{others} was read as no date.", row, column)
            days = np.where(absent, np.int32(NO_DAY), days)
        self._check_sense(column, days)
        return written.moments(days, utc=not (written.offset.any() and self._all_at_midnight(column)))

    def placeholders(self, column: int) -> Mask:
        written = self._written(column)
        return written.zeros | np.logical_or(*(date_orders.placeholder_days(written.days[way]) for way in ORDERS[:2]))

    def order(self, column: int) -> str:
        """As set; or else as the column's cells show; or else as the other columns agree."""
        grid = self._grid
        if grid.order or (self._iso(column) == self._written(column).given).all():
            return grid.order or "ymd"
        order = self._own_order(column) or self._shared_order
        if self._is_year_first(column, order):
            return "ymd"
        if order is None and (ambiguous := in_two_orders(self._written(column))).any():
            raise self._question(column, int(ambiguous.argmax()), "the day or the month may come first", *ORDERS[:2])
        return order or "dmy"

    def _check_sense(self, column: int, days: Days) -> None:
        """Each cell may be a date, and the column as a whole still be misread."""
        grid, written, row = self._grid, self._written(column), int(days.argmax()) if len(days) else 0
        text = quote(grid.columns[column].text(row)) if len(days) else ""
        if date_orders.are_buddhist(days):
            raise grid.error(f"{text} seems to be a date of the Buddhist era; take 543 from each year", row, column)
        if date_orders.are_small_numbers(days):
            cause = f"{text} seems to be a number or a length of time that is formatted as a date"
            raise grid.error(f"{cause}; format the column as numbers, or as [h]:mm", row, column)
        if date_orders.are_in_order_if_swapped(days):
            sentence = "the dates jump back and forth, but would be in order with day and month swapped up to the 12th"
            grid.doubt("swapped", f"{sentence}. Check whether a spreadsheet has swapped them.", row, column)
        if grid.order is None and (telling := in_one_order(written)).any() and (both := in_two_orders(written)).any():
            dotted = grid.columns[column].spelt.shapes.where(_DOTTED.search)
            if dotted[telling].all() and (other := both & ~dotted).any():
                text = quote(grid.columns[column].text(row := int(other.argmax())))
                sentence = f"{text} was read as {_shown(days[row])}, like the dates with points; check its order."
                grid.doubt("order", sentence, row, column)

    def _written(self, column: int) -> WrittenDates:
        if column not in self._parsed:
            self._parsed[column] = WrittenDates.of(self._grid.columns[column].spelt)
        return self._parsed[column]

    def _iso(self, column: int) -> Mask:
        return self._grid.columns[column].spelt.shapes.where(_ISO.fullmatch)

    def _stored(self, column: int) -> Mask:
        return self._grid.columns[column].spelt.shapes.where(has_one_order)

    @cached_property
    def _date_columns(self) -> list[int]:
        return [column for column in range(len(self._grid.columns)) if self._grid.content(column) == "date"]

    def _all_at_midnight(self, column: int) -> bool:
        """Such a table holds days of the calendar, which UTC would turn into the evening before."""
        return not any(self._written(each).time.any() for each in {column, *self._date_columns})

    def _own_order(self, column: int) -> str | None:
        """As the first cell that can be read in only one way shows it. Dates with points put the day first."""
        written = self._written(column)
        if (telling := in_one_order(written)).any():
            return "mdy" if written.days["dmy"][telling.argmax()] == NO_DAY else "dmy"
        dotted = self._grid.columns[column].spelt.shapes.where(_DOTTED.search)
        return "dmy" if (dotted & in_two_orders(written)).any() else None

    @cached_property
    def _shared_order(self) -> str | None:
        orders = set(map(self._own_order, self._date_columns)) - {None}
        return orders.pop() if len(orders) == 1 else None

    def _short_dates(self, column: int, order: str) -> tuple[Days, Days]:
        """The cells that differ with the year first, read so and in `order`. Empty if none can have the year first."""
        days = self._written(column).days
        differ = days["ymd"] != days[order]
        differ &= (days["ymd"][differ] != NO_DAY).any()
        return days["ymd"][differ], days[order][differ]

    def _is_year_first(self, column: int, order: str | None) -> bool:
        usual = order or "dmy"
        if not len(own := self._short_dates(column, usual)[0]) or (own == NO_DAY).any():
            return False
        pairs = [self._short_dates(each, usual) for each in sorted({column, *self._date_columns})]
        first, last = (np.concatenate(days) for days in zip(*pairs, strict=True))
        if (first == NO_DAY).any():
            return False
        if 2 * (both := last != NO_DAY).sum() < len(last):
            return True
        days = self._written(column).days
        text = self._grid.columns[column].text(row := int((days["ymd"] != days[usual]).argmax()))
        rarity = 100 if re.search(r"\d\.\d\d\.|[a-zA-Z]{3}", text[:9]) else 10  # of the year first, in this form
        odds = date_orders.log_odds_of_year_first(first[both], last[both]) - math.log(rarity)
        if odds > _ODDS_TO_ASK and not both.all():
            return True
        if odds > _ODDS_TO_ASK or (
            odds > _ODDS_TO_WARN and order is None and in_two_orders(self._written(column)).any()
        ):
            raise self._question(column, row, "the year may come first", "ymd", *([order] if order else ORDERS[:2]))
        if odds > _ODDS_TO_WARN and both.all():
            read, other = (_shown(days[way][row]) for way in (usual, "ymd"))
            sentence = f"{quote(text)} was read as {read}. With the year first it is {other}; for that, use "
            self._grid.doubt("order", sentence + how_to_set("dates", "ymd") + ".", row, column)
        return False

    def _question(self, column: int, row: int, why: str, *orders: str) -> InputError:
        days = self._written(column).days
        readings = ", ".join(f"{_shown(days[way][row])} as {way}" for way in orders if days[way][row] != NO_DAY)
        cause = f"{quote(self._grid.columns[column].text(row))} is ambiguous: {why} ({readings}); say which with "
        return self._grid.error(cause + how_to_set("dates", *orders), row, column)

    def _days(self, column: int) -> tuple[Days, str]:
        """The days and their order, allowing for a column that a spreadsheet has half converted."""
        grid, order, stored = self._grid, self.order(column), self._stored(column)
        days = self._written(column).days[order]
        if not (stored := stored & (days != NO_DAY)).any():
            return days, order
        if grid.order == "ymd":  # the stored dates stand, and the texts among them have an order of their own
            beside = self._written(column).days[self._own_order(column) or "ymd"]
            return (beside if self._split(column) else np.where(days == NO_DAY, beside, days)), order
        if date_orders.chance_of_split_at_12th(days[stored][:1000], days[:0]) == 1 or not (
            split := self._split(column)
        ):
            return days, order
        chance, text, text_order = split
        _, month, day = date_orders.parts_of(days[stored])
        row = int(np.flatnonzero(stored)[(day != month).argmax()])
        if day.max() > 12:
            return days, order
        evidence = (
            f"every date up to the 12th is stored as a date, and every later one as text, such as {quote(text)}. "
            f"A spreadsheet leaves that when it swaps day and month, so {_shown(days[row])} may have been "
            f"{_shown(date_orders.swapped(days[row : row + 1])[0])}"
        )
        if chance >= _CHANCE_TO_ASK:
            grid.doubt("swapped", f"{evidence}. The dates were read as they are stored.", row, column)
        elif grid.order is None:
            ways = f"To swap them back use {how_to_set('dates', text_order)}; to keep them as stored, --dates ymd"
            raise grid.error(f"{evidence}. {ways}", row, column)
        elif grid.order == text_order:
            grid.doubt("swapped", f"{evidence}. They were swapped back; --dates ymd keeps them as stored.", row, column)
            days = days.copy()
            days[stored] = date_orders.swapped(days[stored])
        return days, order

    def _split(self, column: int) -> tuple[float, str, str] | None:
        """The chance of the split, one of the texts and their order. A column without texts goes by the others."""
        has_texts = (self._stored(column) != self._written(column).given).any()
        found = []
        for each in [column] if has_texts else self._date_columns:
            written, order = self._written(each), self._own_order(each)
            texts = in_one_order(written)
            if order and texts.any() and not in_two_orders(written).any():
                days = written.days[order]
                real = (days != NO_DAY) & ~self.placeholders(each)
                if (texts := texts & real).any():
                    chance = date_orders.chance_of_split_at_12th(days[self._stored(each) & real], days[texts])
                    found.append((chance, self._grid.columns[each].text(int(texts.argmax())), order))
        return min(found) if found and min(found)[0] < (1 if has_texts else _CHANCE_TO_ASK) else None


def _shown(day: np.int32) -> str:
    return str(np.datetime64(int(day), "D"))
