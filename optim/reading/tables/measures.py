"""Bringing the numbers of an instance's tables into its units, or refusing them. No unit is dropped."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, Self

import numpy as np

from formulations.core.errors import quote
from formulations.numerics.arrays import Floats
from optim.reading.cells.numbers import SCALED, number_and_unit, readings
from optim.reading.tables.captions import stated_unit
from optim.reading.tables.explained import explained, rewritten
from optim.reading.tables.grid import Grid
from optim.reading.tables.quantities import Group, convert, doubt_of_points, grouped, has_percent_signs, mixture
from optim.reading.tables.rates import rate_label, scale_of
from optim.reading.tables.settings import how_to_set
from optim.reading.tables.wordings import plain_age, plain_cost
from optim.reading.vocabulary.compounds import describes_life
from optim.reading.vocabulary.keys import measure_of, money_among_words, rate_of, unit_among_words
from optim.reading.vocabulary.lexicon import tokens
from optim.reading.vocabulary.money import Currency, groups_thousands, names_small_coin
from optim.reading.vocabulary.units import UNITS, is_symbol, is_unit, possible_units, read_label, same_unit, unit_in

Sort = Literal["age", "job", "cost"]

# The power of time in each key that has one. `mu` is the logarithm of an age.
_POWERS = dict.fromkeys(("life", "scale", "shift", "mean", "sd", "mu", "usage", "age", "max_age"), 1.0)
_POWERS |= {"rate": -1, "sudden_rate": -1, "drift": -1, "volatility": -0.5}
_IN_HOURS = ("service_time", "hours", "visit_hours")
_JOBS = (*_IN_HOURS, "removal_time", "repair_time")
_THREE_PLACES = re.compile(r"\D*[1-9]\d{0,2}([.,])\d{3}\D*")


def sort_of(key: str) -> Sort | None:
    return "age" if key in _POWERS else "job" if key in _JOBS else "cost" if key.endswith("cost") else None


@dataclass
class Measures:
    """The units of one instance. Where it names none, its tables must keep to the first that they show."""

    time: str = ""
    cost: str = ""
    _first: dict[str, tuple[str, str]] = field(default_factory=dict)  # a label and its header, by what it measures

    @classmethod
    def of(cls, units: object) -> Self:
        """From the instance's `units`, which have not been checked yet."""
        labels = (units.get(key) if isinstance(units, Mapping) else getattr(units, key, "") for key in ("time", "cost"))
        return cls(*(label.strip() if isinstance(label, str) else "" for label in labels))  # type: ignore[arg-type]

    def read(self, grid: Grid, column: int, key: str, beside: int | None, warnings: list[str]) -> Floats:
        """The numbers of a key that has a `sort_of`. `beside` is a column that gives each row's unit."""
        sort, notes = sort_of(key), list[str]()
        if _POWERS.get(key, 1) < 0:
            values = self._rates(grid, column, key, notes)
        else:
            values, groups = grouped(grid, column, _header_label(grid.headers[column], sort), beside)
            if sort != "job" and [group.label for group in groups] == [""]:
                groups = [groups[0]._replace(label=self._stated(grid, column, sort, notes))]
            if sort == "cost":
                notes += self._costs(grid, column, values, groups)
            else:
                self._refuse_bare_among_others(grid, column, groups, self.time if sort == "age" else "")
                notes += (self._ages if sort == "age" else self._jobs)(grid, column, key, values, groups)
            notes += doubt_of_points(grid, column)
        place = f"column {quote(grid.headers[column])}"
        warnings += [grid.remark(f"{place}: {note[0].lower()}{note[1:]}") for note in dict.fromkeys(notes)]
        return values

    def in_plain_words(self, grid: Grid, keys: Mapping[int, str]) -> Grid:
        """With phrases made numbers. What the instance calls its units may stand in them, though no list has it."""
        words = {self.time: "empty", self.cost: "currency"}
        grid = explained(grid, {word: words[word] for word in words if not is_unit(word)}, numbers_only=True)
        columns = list(grid.columns)
        for column, key in keys.items():
            if sort := sort_of(key):
                columns[column] = rewritten(columns[column], plain_cost if sort == "cost" else plain_age)
        return replace(grid, columns=tuple(columns))

    def _rates(self, grid: Grid, column: int, key: str, notes: list[str]) -> Floats:
        counted, per = rate_label(grid, column)
        values = grid.numbers(column)
        if key.endswith("rate") and (scale := scale_of(counted)) != 1 and not has_percent_signs(grid, column):
            values = _tidy(values * scale)
            notes.append(f"The rates were multiplied by {scale:g}, as the header says.")
        known = unit_in(per) or (unit_in(self.time) and not is_symbol(per))
        notes += self._ages(grid, column, key, values, [Group(per if known else "", np.arange(len(values)))])
        return values

    def _stated(self, grid: Grid, column: int, sort: Sort | None, notes: list[str]) -> str:
        """For a column with no known unit of its own: that of a title or a note, or else a bracket that may be one."""
        stated = stated_unit(grid.captions, "cost" if sort == "cost" else "life")
        if sort == "cost":
            return stated
        unit, wanted = unit_in(stated), unit_in(self.time)
        if unit and wanted and unit.measures != wanted.measures:  # it may be meant for the lengths of jobs
            notes.append(f"A title or note names the unit {quote(stated)}, but {quote(self.time)} was taken.")
        elif unit:
            return stated
        bracket = grid.units[column]
        if wanted and any(each.measures == wanted.measures and each != wanted for each in read_label(bracket).units):
            notes.append(f"The bracket was taken as a label and not a unit, so the numbers are in {quote(self.time)}.")
        return self._unknown_unit(bracket)

    def _unknown_unit(self, bracket: str) -> str:
        """A header's bracket, if it is no known label and so may be a unit that no list has."""
        label = read_label(bracket).whole or re.search(r"\d", bracket) or describes_life(bracket)
        if read_label(bracket).units or read_label(bracket).factor != 1:  # and so was found to be a label
            return ""
        return bracket if unit_in(self.time) and (is_unit(bracket) or not label or possible_units(bracket)) else ""

    def with_mark_of_money(self, grid: Grid, keys: Mapping[int, str], warnings: list[str]) -> Grid:
        """Money has no three decimals, so `1.200 €` is over a thousand, unless some number shows a decimal point."""
        samples = {column: grid.columns[column].written.tolist() for column in keys if not grid.decimal}
        shown = {mark for cells in samples.values() for text in set(cells) if (mark := _mark_shown(text))}
        for column in (column for column in samples if sort_of(keys[column]) == "cost"):
            header = read_label(measure_of(grid.headers[column]) or self.cost)
            for text in dict.fromkeys(samples[column]):
                if not (found := _THREE_PLACES.fullmatch(text)) or found[1] in shown or len(readings(text)) < 2:
                    continue
                mark = "," if found[1] == "." else "."
                amount, unit = number_and_unit(text, mark) or (0, "")
                own = read_label(unit).currency if amount < 1e6 else None
                if header.factor == 1 and header.currency and groups_thousands(header.currency, found[1]):
                    return replace(grid, decimal=mark)
                if own and mark == ",":
                    doubt = f"{quote(text)} was read as {amount:g}; if it is {amount / 1000:g}, say so with"
                    warnings.append(grid.remark(f"{doubt} {how_to_set('decimal', 'point')}."))
                    return replace(grid, decimal=mark)
        return grid

    def _refuse_bare_among_others(self, grid: Grid, column: int, groups: list[Group], unit: str) -> None:
        bare = next((group for group in groups if not group.label), None)
        for group in groups if bare else ():
            if bare and group.label and not (unit and same_unit(group.label, unit)):
                raise mixture(grid, column, int(bare.rows[0]), int(group.rows[0]))

    def _ages(self, grid: Grid, column: int, key: str, values: Floats, groups: list[Group]) -> list[str]:
        notes: list[str] = []
        for group in (group for group in groups if group.label not in ("", SCALED)):
            if not self.time:
                self._keep_to_one("age", grid, column, group, "set `units.time`, and they are converted to it")
                continue
            _, factor, found = convert(grid, column, group, self.time)
            if factor != 1:
                old = values[group.rows]
                values[group.rows] = _tidy(old + math.log(factor) if key == "mu" else old * factor ** _POWERS[key])
                if _POWERS[key] != 1 or key == "mu":
                    found = (f"The numbers were converted from {quote(group.label)} to {quote(self.time)}.",)
            notes += found
        return notes

    def _jobs(self, grid: Grid, column: int, key: str, values: Floats, groups: list[Group]) -> list[str]:
        header, notes = measure_of(grid.headers[column]), []
        for group in (group for group in groups if group.label):
            if unit_in(header) and unit_in(group.label):
                values[group.rows] = _tidy(values[group.rows] * convert(grid, column, group, header).factor)
            label = header if unit_in(header) else group.label
            self._keep_to_one("job", grid, column, group._replace(label=label), "write the lengths of jobs in one unit")
            if key in _IN_HOURS and unit_in(label) not in (None, UNITS["hours"]):
                notes.append(f"The {quote(label)} were not turned into hours; give the instance's other hours in them.")
        return notes

    def _costs(self, grid: Grid, column: int, values: Floats, groups: list[Group]) -> list[str]:
        wanted, notes = read_label(self.cost), []
        counted, per = rate_of(grid.headers[column])
        if counted and (unit := unit_in(per)) and unit.measures in ("time", "distance"):
            notes.append(f"These look like costs for a stretch of {unit.name}, but each was taken as that of one job.")
        if names_small_coin(coin := grid.units[column]) and not names_small_coin(self.cost):
            notes.append(f"The costs were left in {quote(coin)}; divide them if the instance's others are not.")
        for group in (group for group in groups if group.label):
            label = read_label(group.label)
            if label.currency:
                self._keep_to_one_currency(grid, column, group, label.currency)
            elif label.factor == 1 and group.label != SCALED:  # no money, such as the hours that a job costs
                self._keep_to_one("effort", grid, column, group, "write all costs in one unit")
                continue
            if wanted.currency or wanted.factor != 1:
                if (factor := label.factor / wanted.factor) != 1:
                    values[group.rows] = _tidy(values[group.rows] * factor)
                    notes.append(f"The costs were multiplied by {factor:g} to give {quote(self.cost)}.")
                continue
            scale = Group(f"×{label.factor:.0f}", group.rows)
            self._keep_to_one("scale", grid, column, scale, "set `units.cost`, and they are converted to it")
            if label.factor != 1:
                notes.append(
                    f"The costs were left in {quote(group.label)}, so the instance's other costs must be in that too; "
                    "or set `units.cost`, and they are converted to it."
                )
        return notes

    def _keep_to_one_currency(self, grid: Grid, column: int, group: Group, currency: Currency) -> None:
        own = (self.cost, "`units.cost`") if read_label(self.cost).currency else None
        first, where = self._first.setdefault("currency", own or (group.label, quote(grid.headers[column])))
        if not currency & (read_label(first).currency or currency):
            cause = f"is in {quote(group.label)}, but {where} has {quote(first)}; write all costs in one currency"
            raise grid.error(cause, int(group.rows[0]), column)

    def _keep_to_one(self, what: str, grid: Grid, column: int, group: Group, remedy: str) -> None:
        first, header = self._first.setdefault(what, (group.label, grid.headers[column]))
        if not same_unit(group.label, first):
            cause = f"{quote(group.label)} here and {quote(first)} in {quote(header)} are different units; {remedy}"
            raise grid.error(cause, int(group.rows[0]), column)


def _header_label(header: str, sort: Sort | None) -> str:
    label = measure_of(header)
    if sort == "cost":
        return label or money_among_words(header)
    if (read_label(label).units or read_label(label).factor != 1) and not _only_mentions_unit(label):
        return label
    return unit_among_words(header) if sort == "age" else ""


def _only_mentions_unit(label: str) -> bool:
    """As `day shift`, `s. manual`, `2 shifts`, `1 year test` and `100%` do."""
    found, words = read_label(label), tokens(label)
    shifts = any(is_unit(word) and unit_in(word) == unit_in("shifts") for word in words)
    if "%" in label or (shifts and len(words) > 1 and unit_in(label) != UNITS["hours"]):
        return True
    numbered = any(word.isdigit() and not word.endswith("00") for word in words)
    spelt_out = any(read_label(word).units for word in words if word not in ("s", "d", "y"))
    return not found.whole and unit_in(label) != UNITS["hours"] and (numbered or (label.isascii() and not spelt_out))


def _mark_shown(text: str) -> str | None:
    found = readings(text) if "." in text or "," in text else {}
    return next(iter(found)) if len(found) == 1 else None


def _tidy(values: Floats) -> Floats:
    """Without the noise of a conversion, so that 48 hours are just 2 days."""
    return np.array([float(f"{value:.14g}") for value in values.tolist()])
