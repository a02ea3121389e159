"""Between an instance's unit of time and the calendar, in exact fractions so that no error builds up."""

import calendar
import datetime
import math
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, Protocol

from formulations.core.errors import InputError, quote
from optim.reading.vocabulary.units import UNITS, bare_unit

_DAYS_IN_400_YEARS = 146_097


class Moment(NamedTuple):
    """So many of the instance's units after the beginning of a date."""

    anchor: datetime.date
    after: Fraction


class Clock(Protocol):
    """A `day` is a date's ordinal, with the part of that day that has passed."""

    def day(self, moment: Moment) -> Fraction: ...

    def elapsed(self, anchor: datetime.date, day: Fraction) -> Fraction:
        """The inverse of `day`: the units from the anchor to it."""

    def within_year(self, year: int, days: int) -> Fraction:
        """The units in so many days of this year."""


@dataclass(frozen=True)
class SteadyClock:
    units_per_day: Fraction

    def day(self, moment: Moment) -> Fraction:
        return moment.anchor.toordinal() + moment.after / self.units_per_day

    def elapsed(self, anchor: datetime.date, day: Fraction) -> Fraction:
        return (day - anchor.toordinal()) * self.units_per_day

    def within_year(self, year: int, days: int) -> Fraction:
        return days * self.units_per_day


@dataclass(frozen=True)
class MonthClock:
    """Whole months keep the anchor's day of the month, and a part of a month is that part of the month it lies in."""

    months_per_unit: int

    def day(self, moment: Moment) -> Fraction:
        months, part = divmod(moment.after * self.months_per_unit, 1)
        first, last = _months_after(moment.anchor, months), _months_after(moment.anchor, months + 1)
        return first + part * (last - first)

    def elapsed(self, anchor: datetime.date, day: Fraction) -> Fraction:
        months = (day - anchor.toordinal()) * 4800 // _DAYS_IN_400_YEARS + 1
        while (first := _months_after(anchor, months)) > day:
            months -= 1
        return (months + (day - first) / (_months_after(anchor, months + 1) - first)) / self.months_per_unit

    def within_year(self, year: int, days: int) -> Fraction:
        return Fraction(12 * days, days_in_year(year) * self.months_per_unit)


def days_in_year(year: int) -> int:
    return 365 + calendar.isleap(year)


def _months_after(anchor: datetime.date, months: int) -> int:
    """The ordinal, which may lie past the year 9999: the calendar repeats every 400 years."""
    years, month = divmod(12 * (anchor.year - 1) + anchor.month - 1 + months, 12)
    repeats, year = divmod(years, 400)
    day = min(anchor.day, calendar.monthrange(year + 1, month + 1)[1])
    return datetime.date(year + 1, month + 1, day).toordinal() + repeats * _DAYS_IN_400_YEARS


def exact(value: float) -> Fraction:
    """The number that a float stands for, such as 1/10 or 1000/3, so that three thirds of a day are not a day early."""
    written, simple = Fraction(repr(float(value))), Fraction(value).limit_denominator(10**6)
    if float(f"{value:.12g}") == value or abs(simple - written) > 4 * math.ulp(value):
        return written
    return simple


def clock_for(label: str, usage_per_day: float | None) -> tuple[Clock, list[str]]:
    """The clock of the unit `label`, and warnings."""
    unit = bare_unit(label)
    days = unit.size if unit and unit.measures == "time" else 0
    if usage_per_day is not None:
        clock, warnings = SteadyClock(exact(usage_per_day)), []
        if days >= 1:
            warnings.append(f"The {label} were taken as usage, at {usage_per_day:g} a day, not as calendar time.")
        elif unit == UNITS["hours"] and usage_per_day > 24:
            warnings.append(f"A usage of {usage_per_day:g} hours a day is more than a day has.")
        return clock, warnings
    if days >= (month := UNITS["months"].size):
        return MonthClock(round(days / month)), []
    if days >= 1:
        return SteadyClock(Fraction(1, round(days))), []
    if not label:
        raise InputError(
            "the instance names no unit of time; set units.time to days, weeks, months or years, "
            "or say how many of its units pass in a day with --usage-per-day"
        )
    hint = " (24 for a machine that never stops)" if unit == UNITS["hours"] else ""
    raise InputError(f"the instance counts in {quote(label)}; say how many pass in a day with --usage-per-day{hint}")
