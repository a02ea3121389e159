"""From when to when each place of a log was watched."""

from typing import NamedTuple

import numpy as np

from formulations.numerics.arrays import Floats, Indices, Mask
from optim.reading.cells.numbers import read_number
from optim.reading.records.clock import Clock
from optim.reading.records.history import Entries


class Window(NamedTuple):
    """`later` marks the entries that come after the end. The rest are for each place, as in a Log."""

    later: Mask
    since: Floats | None
    end: Floats
    usage_a_day: Floats
    last_day: Floats


def observe(clock: Clock, entries: Entries, place: Indices) -> Window:
    places = int(place.max()) + 1
    if not clock.dated:
        return _on_a_meter(clock, entries, place, places)
    since, end, unknown = clock.setting("since"), clock.setting("as_of"), np.full(places, np.nan)
    end = float(np.fmax.reduce(entries.moment)) if end is None else end
    began = None if since is None else np.full(places, since)
    return Window(entries.moment > end, began, np.full(places, end), unknown, unknown)


def _on_a_meter(clock: Clock, entries: Entries, place: Indices, places: int) -> Window:
    """A meter belongs to the asset, so a reading for one of its parts serves the others."""
    meter, day, names = entries.moment, entries.day, entries.names
    asset = entries._replace(names={role: names[role] for role in names if role != "component"}).places()
    asset = asset if "asset" in names else place
    asset_of_place = np.empty(places, dtype=np.intp)
    asset_of_place[place] = asset

    def extreme(which: np.ufunc, values: Floats, among: Mask) -> Floats:
        found = np.full(asset.max() + 1, np.nan)
        which.at(found, asset[among], values[among])
        return found[asset_of_place]

    last_day, last_reading = _date_or_reading(clock, "as_of")
    later = meter > last_reading if last_reading is not None else day > (np.inf if last_day is None else last_day)
    end = extreme(np.fmax, meter, ~later) if last_reading is None else np.full(places, last_reading)
    both = ~later & ~np.isnan(meter + day)
    latest = extreme(np.fmax, day, both)
    days = latest - extreme(np.fmin, day, both)
    usage = (extreme(np.fmax, meter, both) - extreme(np.fmin, meter, both)) / np.where(days > 0, days, np.nan)
    first_day, first_reading = _date_or_reading(clock, "since")
    since = None if first_reading is None else np.full(places, first_reading)
    if first_day is not None:
        since = _readings_on(first_day, asset, day, meter)[asset_of_place]
    return Window(later, since, end, usage, latest)


def _date_or_reading(clock: Clock, key: str) -> tuple[float | None, float | None]:
    """A log with both dates and a meter may be cut off by either."""
    records = clock.records
    if (dates := records.columns.used.get("date")) is not None and read_number(getattr(records.request, key)) is None:
        return Clock(records, dates, True).setting(key), None
    return None, clock.setting(key)


def _readings_on(when: float, asset: Indices, day: Floats, meter: Floats) -> Floats:
    """Each asset's reading on a day, between the readings on either side of it."""
    known = np.flatnonzero(~np.isnan(day + meter))
    known = known[np.lexsort((day[known], asset[known]))]
    readings = np.full(asset.max() + 1, -np.inf)
    for own in np.split(known, np.flatnonzero(np.diff(asset[known])) + 1) if len(known) else ():
        readings[asset[own[0]]] = np.interp(when, day[own], meter[own], left=-np.inf, right=np.inf)
    return readings
