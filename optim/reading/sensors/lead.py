"""`lead`, how long before a fault a reading counts as positive."""

import re

from pydantic import TypeAdapter, ValidationError

from formulations.core.errors import InputError, quote
from formulations.core.fields import NonNegative
from formulations.numerics.arrays import Floats
from optim.reading.cells.dates import SERIALS
from optim.reading.vocabulary.units import SECONDS
from optim.reading.vocabulary.words import folded

_SPAN = re.compile(r"([0-9]{1,15}(?:\.[0-9]{1,15})?) *([^\W\d]+)")


def read_lead(value: object) -> float | str:
    if isinstance(value, str) and (span := _SPAN.fullmatch(value.strip().lower())) and folded(span[2]) in SECONDS:
        return span[0]
    try:
        return TypeAdapter(NonNegative).validate_python(value)
    except ValidationError:
        expected = "a number, 0 or more, or a span in seconds, minutes, hours, days or weeks, such as '6 hours'"
        raise InputError(f"must be {expected}, not {quote(value)}") from None


def lead_length(lead: float | str, times: Floats, dated: bool, unit: str) -> float:
    """In seconds where the times are dates, and otherwise in the times' own unit. `unit` is that of a bare number."""
    seconds = SECONDS.get(folded(unit).strip(), 0)
    if isinstance(lead, str):
        span = _SPAN.fullmatch(lead)
        assert span is not None
        if not (dated or seconds):
            cause = "must be a plain number, like the times, unless `units.time` says what unit those are in"
            raise InputError(cause, ("lead",))
        if not dated and (counted := _unit_of_date_numbers(times)) and SECONDS[counted] != seconds:
            raise InputError(
                f"is ambiguous: the times look like dates stored as numbers of {counted}, but `units.time` is {unit}; "
                f"set that to {counted}, or give a plain number in the times' own unit",
                ("lead",),
            )
        return float(span[1]) * SECONDS[folded(span[2])] / (1 if dated else seconds)
    if dated and lead and not seconds:
        raise InputError(f"needs a unit, since the times are dates: write, say, '{lead:g} hours'", ("lead",))
    return lead * seconds if dated else lead


def answer_unit(dated: bool, unit: str) -> tuple[str, float]:
    """The unit of warning times and of rates of false alarms, and its length in the times' own unit."""
    if not dated:
        return unit, 1.0
    return (unit, seconds) if (seconds := SECONDS.get(folded(unit).strip())) else ("days", SECONDS["days"])


def _unit_of_date_numbers(times: Floats) -> str | None:
    """Spreadsheets store a moment as days and a fraction, and many loggers as seconds since 1970."""
    if len(times) and SERIALS[0] <= times.min() and times.max() <= SERIALS[1] and (times % 1).any():
        return "days"
    return "seconds" if len(times) and times.min() >= 1e9 and times.max() <= 4e9 else None
