"""Lengths of time that are written in several parts, such as 4000:30 or 166 d 16 h."""

import re
from collections.abc import Iterable

from optim.reading.vocabulary.units import is_unit, unit_in
from optim.reading.vocabulary.words import NOT_GIVEN

_SECONDS = r"([0-5]\d(?:[.,]\d{1,9})?)"
# Each gives days, hours, minutes and seconds.
_FORMS = [
    re.compile(form)
    for form in (
        # as spreadsheets, Python and pandas write it: 4000:30, 4,000:30:00, or 166 days, 16:30:00
        rf"(?:(\d{{1,7}}) ?d(?:ays?)?,? )?(\d{{1,9}}|\d{{1,3}}(?:,\d{{3}})+):([0-5]\d)(?::{_SECONDS})?(?: ?h(?:rs?)?)?",
        # as .NET, Oracle and hour meters do: 166.16:30:00, +166 16:30:00, or 166:16:30:00
        rf"\+?(\d{{1,7}})[ .:]([01]\d|2[0-3]):([0-5]\d):{_SECONDS}",
        r"P(?=T?\d)(?:(\d{1,7})D)?(?:T(?:(\d{1,9})H)?(?:(\d{1,9})M)?(?:(\d{1,12}(?:\.\d{1,9})?)S)?)?",  # ISO 8601
    )
]
_PART = re.compile(r"(\d{1,9}) ?([^\W\d]{1,12})\.?,? ?")
_IN_PARTS = re.compile(rf"(?:{_PART.pattern}){{1,4}}")
_ONE_PART = re.compile(rf"{_PART.pattern}|P\d+D")


def elapsed_hours(text: str) -> tuple[float, str] | None:
    for form in _FORMS:
        if parts := form.fullmatch(text):
            days, hours, minutes, seconds = parts.groups("0")
            return 24 * int(days) + int(hours.replace(",", "")) + int(minutes) / 60 + float(
                seconds.replace(",", ".")
            ) / 3600, "h"
    return _sum_of_parts(text) if _IN_PARTS.fullmatch(text) else None


def _sum_of_parts(text: str) -> tuple[float, str] | None:
    """Each part must be a remainder of the one before, in a unit that has one length, as a month has not."""
    hours, last = 0.0, 8.0
    for count, word in _PART.findall(text):
        word = "minutes" if word in ("m", "分") and last <= 1 / 24 else word
        unit = unit_in(word) if is_unit(word) else None
        if unit is None or unit.measures != "time" or unit.size >= last or (hours and int(count) * unit.size >= last):
            return None
        hours, last = hours + int(count) * round(unit.size * 86_400) / 3600, unit.size
    return hours, "h"


def is_elapsed(texts: Iterable[str], beyond_clock: bool) -> bool:
    """Whether all these cells are lengths of time. With `beyond_clock`, one must be too long for a time of day."""
    longest, in_parts = -1.0, False
    for text in texts:
        if found := elapsed_hours(text):
            longest, in_parts = max(longest, found[0]), in_parts or not _ONE_PART.fullmatch(text)
        elif text.casefold() not in NOT_GIVEN:
            return False
    return in_parts and (longest > 24 or not beyond_clock)
