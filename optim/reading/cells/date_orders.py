"""What a column of dates shows about how it is to be read."""

import datetime
import math

import numpy as np
from numpy.typing import NDArray

from optim.reading.cells.dates import NO_DAY, Mask, WrittenDates

Days = NDArray[np.int32]

_SHARE_UP_TO_12TH = 12 / 30.4
_MOST_WEIGHED = 5000
# What systems write for "no date" or "no end yet", beside every day from the year 2900 on.
_NO_DATES = np.array(["0001-01-01", "1753-01-01", "1899-12-30", "1899-12-31", "1900-01-01", "1901-01-01"], "M8[D]")
_NO_ENDS = np.array(["2100-01-01", "2100-12-31", *(f"2{century}99-12-31" for century in range(9))], "M8[D]")


def parts_of(days: Days) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.int64]]:
    """The years, months and days of the month."""
    months = days.astype("M8[D]").astype("M8[M]")
    years, month = np.divmod(months.view(np.int64), 12)
    return years + 1970, month + 1, days.astype(np.int64) - months.astype("M8[D]").view(np.int64) + 1


def in_one_order(dates: WrittenDates) -> Mask:
    """The cells that are dates with either the day or the month first, but not both."""
    return (dates.days["dmy"] == NO_DAY) != (dates.days["mdy"] == NO_DAY)


def in_two_orders(dates: WrittenDates) -> Mask:
    return (dates.days["dmy"] != dates.days["mdy"]) & ~in_one_order(dates)


def placeholder_days(days: Days) -> Mask:
    odd = (days != NO_DAY) & ((days < -25_000) | (days > 47_000))  # before 1902, or after 2098
    found = days[odd].astype("M8[D]")
    odd[odd] = np.isin(found, _NO_DATES) | np.isin(found, _NO_ENDS) | (found >= np.datetime64("2900-01-01"))
    return odd


def are_small_numbers(days: Days) -> bool:
    """Whether all the days lie just after 1900, from where spreadsheets count."""
    first, last = np.array(["1899-12-30", "1925-01-01"], "M8[D]").view(np.int64)
    return bool(first <= days.max(initial=NO_DAY) < last and days[days != NO_DAY].min() >= first)


def are_in_order_if_swapped(days: Days) -> bool:
    """Whether a list that jumps back and forth would run one way, with day and month swapped wherever they can be."""
    days = days[:_MOST_WEIGHED]
    days = days[days != NO_DAY]
    other, early = days.copy(), parts_of(days)[2] <= 12
    other[early] = swapped(days[early])
    now, then = (min(np.sum(np.diff(each) > 0), np.sum(np.diff(each) < 0)) for each in (days, other))
    return bool(now - then >= max(4, then))


def are_buddhist(days: Days) -> bool:
    """Whether all the years are those of Thailand's calendar, 543 ahead."""
    first, last = np.array(["2500-01-01", "2650-01-01"], "M8[D]").view(np.int64)
    return bool(first <= days.max(initial=NO_DAY) < last and days[days != NO_DAY].min() >= first)


def log_odds_of_year_first(year_first: Days, year_last: Days) -> float:
    """For dates such as 21/01/04, read both ways.

    The right reading has few years, which end near today, and days from all over the month. It tends to be in order.
    """
    return _log_likelihood(year_first[:_MOST_WEIGHED]) - _log_likelihood(year_last[:_MOST_WEIGHED])


def _log_likelihood(days: Days) -> float:
    years, _, day = parts_of(np.unique(days))
    count, today = len(years), datetime.date.today()
    of_years = -count * math.log(np.ptp(years) + 1)
    # Some plants date everything on the first, the middle or the end of the month, or on one other day.
    of_days = -count * math.log(31)
    if np.isin(day, (1, 15, 28, 29, 30, 31)).all() and count > 1:
        of_days = max(of_days, math.log(0.05) - count * math.log(len(np.unique(day))))
    elif np.ptp(day) == 0:
        of_days = max(of_days, math.log(0.002))
    ahead = (int(days.max()) - (today - datetime.date(1970, 1, 1)).days) / 365.25
    of_end = -2 - min(ahead, 6) if ahead > 0 else ahead / 5
    steps = np.sign(np.diff(days))
    of_order = -min((steps > 0).sum(), (steps < 0).sum()) * math.log(2)
    return float(of_years + of_days + of_end + of_order)


def chance_of_split_at_12th(stored: Days, texts: Days) -> float:
    """How likely it is by chance that all dates up to the 12th are stored as dates, and all later ones as text.

    That is what a spreadsheet leaves if it expects the other order: it swaps day and month wherever it can.
    """
    _, month, day = parts_of(np.unique(stored))
    if not len(day) or day.max() > 12 or (day == month).all():
        return 1.0
    one_day = np.ptp(day) == 0 and not (parts_of(texts)[1] == day[0]).all()  # such as the first of each month
    return 1.0 if one_day and len(day) > 1 else _SHARE_UP_TO_12TH ** len(day) * 0.6 ** min(len(np.unique(texts)), 2)


def swapped(days: Days) -> Days:
    """With day and month exchanged. No day may be past the 12th."""
    year, month, day = parts_of(days)
    return ((12 * (year - 1970) + day - 1).astype("M8[M]").astype("M8[D]").view(np.int64) + month - 1).astype(np.int32)
