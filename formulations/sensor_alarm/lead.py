"""`lead`, how long before a fault a reading counts as positive."""

import re
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray
from pydantic import PlainValidator, TypeAdapter, ValidationError

from formulations.core.errors import InputError, quote
from formulations.core.fields import NonNegative
from optim.reading.tables.dates import SERIALS

_SECONDS = {
    spelling: seconds
    for seconds, spellings in {
        1: "s sec second",
        60: "min minute",
        3600: "h hr hour",
        86400: "d day",
        604800: "week",
    }.items()
    for word in spellings.split()
    for spelling in ((word, f"{word}s") if len(word) > 1 else (word,))
}
_SPAN = re.compile(r"([0-9]{1,15}(?:\.[0-9]{1,15})?) *([a-z]+)")


def _lead(value: Any) -> float | str:
    if isinstance(value, str) and (span := _SPAN.fullmatch(value.strip().lower())) and span[2] in _SECONDS:
        return span[0]
    try:
        return TypeAdapter(NonNegative).validate_python(value)
    except ValidationError:
        expected = "a number, 0 or more, or a span in seconds, minutes, hours, days or weeks, such as '6 hours'"
        raise InputError(f"must be {expected}, not {quote(value)}") from None


Lead = Annotated[float | str, PlainValidator(_lead, json_schema_input_type=float | str)]


def lead_length(lead: float | str, times: NDArray[np.float64], dated: bool, unit: str) -> float:
    """In seconds where the times are dates, and otherwise in the times' own unit. `unit` is that of a bare number."""
    seconds = _SECONDS.get(unit.strip().lower())
    if isinstance(lead, str):
        span = _SPAN.fullmatch(lead)
        assert span is not None
        if not (dated or seconds):
            cause = "must be a plain number, like the times, unless `units.time` says what unit those are in"
            raise InputError(cause, ("lead",))
        if not dated and (counted := _unit_of_date_numbers(times)) and _SECONDS[counted] != seconds:
            raise InputError(
                f"is ambiguous: the times look like dates stored as numbers of {counted}, but `units.time` is {unit}; "
                f"set that to {counted}, or give a plain number in the times' own unit",
                ("lead",),
            )
        return float(span[1]) * _SECONDS[span[2]] / (1 if dated else seconds or 1)
    if dated and lead and not seconds:
        raise InputError(f"needs a unit, since the times are dates: write, say, '{lead:g} hours'", ("lead",))
    return lead * (seconds or 1) if dated else lead


def _unit_of_date_numbers(times: NDArray[np.float64]) -> str | None:
    """Spreadsheets store a moment as days and a fraction, and many loggers as seconds since 1970."""
    if len(times) and SERIALS[0] <= times.min() and times.max() <= SERIALS[1] and (times % 1).any():
        return "days"
    return "seconds" if len(times) and times.min() >= 1e9 and times.max() <= 4e9 else None
