"""Numbers and units as people read them."""

import math

from formulations.core.labels import Units

_SINGULAR = {"minutes", "hours", "days", "weeks", "months", "years", "miles", "cycles", "kilometres", "kilometers"}


def number(value: float | None, digits: int = 5) -> str:
    """About `digits` significant digits, with thousands separators and no needless exponent."""
    if value is None:
        return "–"
    if 1e-4 <= abs(value) < 1e15:
        decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
        text = f"{value:,.{decimals}f}"
        return text.rstrip("0").rstrip(".") if decimals else text
    return f"{value:.{digits}g}"


def probability(value: float) -> str:
    """Never rounded to 1, since a threshold of 1 − 1e-13 is not "always"."""
    return f"1 − {1 - value:.2g}" if 0.9999 < value < 1 else number(value, 4)


def percent(share: float) -> str:
    return f"{number(100 * share, 3 if abs(share) >= 0.01 else 2)}%"


def with_error(value: float, std_error: float | None) -> str:
    """A value with its standard error, both to the digits that the error supports."""
    if not std_error:
        return number(value, 6)
    if 1e-8 <= std_error < 10 and abs(value) < 1e9 * std_error:
        decimals = 1 - math.floor(math.log10(std_error))
        return f"{value:,.{decimals}f} ± {std_error:.{decimals}f}"
    digits = 2 + (math.floor(math.log10(abs(value))) - math.floor(math.log10(std_error)) if value else 0)
    return f"{number(value, min(max(digits, 1), 10))} ± {number(std_error, 2)}"


def duration(value: float, units: Units) -> str:
    unit = units.time or "time units"
    text = number(value)
    return f"{text} {_singular(unit) if text == '1' else unit}"


def amount(value: float, units: Units) -> str:
    return f"{number(value)} {units.cost}".rstrip()


def cost_rate_unit(units: Units) -> str:
    """Such as "EUR per day"."""
    return f"{units.cost} per {_singular(units.time) or 'unit of time'}".lstrip()


def counted(count: float, noun: str) -> str:
    return f"{number(count)} {noun}{'' if count == 1 else 's'}"


def _singular(unit: str) -> str:
    return unit[:-1] if unit.lower() in _SINGULAR or unit == "time units" else unit
