"""Rates: what a header says they are per, their scale, and whether those of a wear process agree."""

import re
from collections.abc import Mapping

from formulations.core.errors import quote
from optim.reading.tables.grid import Grid
from optim.reading.vocabulary.keys import measure_of, rate_of
from optim.reading.vocabulary.units import read_label, same_unit, unit_in
from optim.reading.vocabulary.words import folded

_LENGTHS = {"μm", "um", "mm", "cm", "m", "in", "inch", "mil", "thou"}
_SMALL = re.compile(r"(?:10 ?(?:\^|\*\*)? ?\(?|\b1?e)[-−] ?0?(\d{1,2})\b")
_SHARES = {"%": 1e-2, "‰": 1e-3, "ppm": 1e-6}


def rate_label(grid: Grid, column: int) -> tuple[str, str]:
    """What the rate counts, and what it is per, which may be a unit that no list has."""
    return rate_of(measure_of(grid.headers[column]) or grid.units[column])


def scale_of(counted: str) -> float:
    """The factor in a rate of failures in `10⁻⁶/km` or `%/1000 h`."""
    if small := _SMALL.search(folded(counted)):
        return float(f"1e-{small[1]}")
    return next((share for sign, share in _SHARES.items() if sign in counted), 1.0)


def check_wear(grid: Grid, keys: Mapping[int, str], time: str) -> None:
    """The keys of a wear process are compared with each other, so their units must agree."""
    columns = {key: column for column, key in keys.items()}
    if "drift" not in columns:
        return
    amount, per = rate_label(grid, columns["drift"])
    amount = amount or _in_cells(grid, columns["drift"])
    limit = grid.units[columns["limit"]] or _in_cells(grid, columns["limit"]) if "limit" in columns else ""
    if {folded(amount), folded(limit)} <= _LENGTHS and folded(amount) != folded(limit):
        cause = f"is in {quote(amount)}, but the limit is in {quote(limit)}; write all wear in one unit"
        raise grid.error(cause, column=columns["drift"])
    converted = unit_in(per) and unit_in(time) and not same_unit(per, time)
    column = columns.get("volatility")
    if converted and column is not None and not rate_label(grid, column)[1] and (grid.numbers(column) > 0).any():
        cause = f"may be over {quote(per)}, like the drift, or over {quote(time)}; say which, as in (mm/√{per})"
        raise grid.error(cause, column=column)


def _in_cells(grid: Grid, column: int) -> str:
    return next((unit for unit in grid.quantities(column, lenient=True)[1] if not read_label(unit).units), "")
