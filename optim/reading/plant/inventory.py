"""A log sorted by type of part: each type's lives, where it is installed now, and what was done to it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import reduce
from typing import NamedTuple

import numpy as np

from formulations.core.errors import listed
from formulations.fleet.keys import MAX_ASSETS, MAX_PARTS
from formulations.numerics.arrays import Floats, Indices, Mask
from formulations.reliability.fitting.lives import Lives
from optim.reading.cells.numbers import read_number
from optim.reading.records.clock import Clock
from optim.reading.records.history import Log, Names
from optim.reading.records.layouts import read_lives
from optim.reading.records.lives import LifeRecords
from optim.reading.records.request import Request
from optim.reading.records.table import UNNAMED, name_key, split

_ONLY_ASSET, _ONLY_PART = "asset", "part"
# Among this many gaps between an asset's events, a silence so many times the longest is seldom chance.
_ENOUGH_GAPS, _LONG_SILENCE = 50, 2


class PastWork(NamedTuple):
    """What the log shows over `exposure`, the age that all these parts gained. Each job has its asset and its day."""

    exposure: float
    failures: float
    job_assets: Indices
    job_days: Floats


@dataclass(frozen=True, eq=False)
class PartType:
    """`component` is `name` without its group of `by`. The rest is for each one in service, `ages` at the log's end."""

    name: str
    component: str
    lives: Lives
    past: PastWork
    assets: Indices
    ages: Floats
    absent_from: Indices  # the assets still in service that might have it, and do not


@dataclass(frozen=True, eq=False)
class Inventory:
    """Days count from `clock.EPOCH`, and are NaN where the log does not give them. Ages are in `read.unit`.

    For each asset, `usage` is the age that it gains in a day, and `seen_on` the day for which its ages are known.
    """

    read: LifeRecords
    dated: bool
    names_parts: bool
    types: list[PartType]
    assets: list[str]
    in_service: Mask
    usage: Floats
    seen_on: Floats
    last_day: float


def read_inventory(table: object, request: Request, repairs: Mapping[str, str | None]) -> Inventory:
    """`repairs` has each part of the costs, with any repair of its own. A log that names no part is of the first."""
    request = replace(request, as_log=True)
    read = read_lives(table, replace(request, repairs={name: repair for name, repair in repairs.items() if repair}))
    log = _log_of(read)
    assets = _assets_of_places(log)
    groups, components, kinds = _types_of_places(read, log, next(iter(repairs), _ONLY_PART))
    own_repairs = {name_key(name): repair for name, repair in repairs.items()}
    usual = request.choice("repair") or "renewal"
    for count, most, what in ((len(assets.labels), MAX_ASSETS, "assets"), (len(kinds), MAX_PARTS, "types of part")):
        if count > most:
            raise read.records.grid.error(f"has {count:,} {what}, more than the limit of {most:,}")
    read_again, types = dict[str, LifeRecords](), []
    in_service = np.bincount(assets.index, ~np.isnan(log.last_renewal), len(assets.labels)) > 0
    for name, places in kinds.items():
        component = components.labels[components.index[places[0]]]
        component = component if "component" in log.names else name
        as_read = (own_repairs.get(name_key(component)) if "component" in log.names else None) or usual
        # The reader knows repairs only by component, and not for a group of `by` or a part that the log does not name.
        repair = own_repairs.get(name_key(name)) or as_read
        if repair != as_read and repair not in read_again:
            read_again[repair] = read_lives(table, replace(request, repair=repair))
        peers = np.zeros_like(in_service)
        peers[assets.index[groups == groups[places[0]]]] = True
        own = read if repair == as_read else read_again[repair]
        types.append(_part_type(own, name, component, repair, places, assets.index, peers & in_service))
    _warn_of_silence(read, log, assets, in_service)
    usage, seen_on, last_day = _clocks(read, log, assets)
    names_parts = "component" in log.names or request.by is not None
    return Inventory(read, log.dated, names_parts, types, assets.labels, in_service, usage, seen_on, last_day)


def _log_of(read: LifeRecords) -> Log:
    if read.log is None:
        raise read.records.grid.error(
            "holds lives, but not the history of each asset, so the ages of today's parts are not known. A plan needs "
            "a log with a row for each event: its asset, part, date or meter reading, and what happened. "
            "`optim fit life` reads this file as it is"
        )
    return read.log


def _named(names: Names | None, places: int, otherwise: str) -> Names:
    if names is None:
        return Names([otherwise], np.zeros(places, dtype=np.intp))
    return Names([label or UNNAMED for label in names.labels], names.index)


def _joined(one: Names, other: Names) -> Names:
    pairs, index = np.unique(one.index * len(other.labels) + other.index, return_inverse=True)
    rows = zip(*np.divmod(pairs, len(other.labels)), strict=True)
    return Names([f"{one.labels[first]} / {other.labels[second]}" for first, second in rows], index)


def _assets_of_places(log: Log) -> Names:
    """In order of name, so that the order of rows does not change the plan. A position is the rest of a name."""
    names = [_named(log.names[role], len(log), "") for role in ("asset", "position") if role in log.names]
    labels, index = reduce(_joined, names) if names else _named(None, len(log), _ONLY_ASSET)
    order = sorted(range(len(labels)), key=lambda row: _in_order(labels[row]))
    return Names([labels[row] for row in order], np.argsort(order)[index])


def _in_order(name: str) -> tuple[str, str]:
    """Pump 2 comes before pump 10."""
    return re.sub("[0-9]+", lambda digits: digits[0].zfill(20), name.casefold()), name


def _types_of_places(read: LifeRecords, log: Log, only_part: str) -> tuple[Indices, Names, dict[str, Indices]]:
    """Each place's group of `by` and its component, and the places of each type, in order of name."""
    used, components = read.records.columns.used, _named(log.names.get("component"), len(log), only_part)
    types, groups = components, _named(None, len(log), "")
    if "by" in used and used["by"] != used.get("component"):
        groups = _named(Names(*read.group_of_each_place(used["by"])), len(log), "")
        types = _joined(components, groups) if "component" in log.names else groups
    known = np.flatnonzero(~np.isnan(log.start))
    rows = split(types.labels, types.index[known])
    kinds = {name: known[rows[name]] for name in sorted(rows, key=_in_order) if len(rows[name])}
    return groups.index, components, kinds


def _part_type(
    read: LifeRecords, name: str, component: str, repair: str, places: Indices, asset_of: Indices, peers: Mask
) -> PartType:
    log, own = _log_of(read), np.zeros(len(asset_of), dtype=bool)
    own[places] = True
    assert read.lives.history is not None
    running = places[~np.isnan(log.last_renewal[places])]
    absent = peers.copy()
    absent[asset_of[running]] = False
    return PartType(
        name,
        component,
        replace(read.lives.take(own[read.lives.history]), minimal_repair=repair == "minimal"),
        _past_work(log, own, asset_of),
        asset_of[running],
        (log.end - log.last_renewal)[running] * log.factor,
        np.flatnonzero(absent),
    )


def _past_work(log: Log, own: Mask, asset_of: Indices) -> PastWork:
    """A place's first event only starts the watch, and one with no part in service is watched until its last."""
    events = np.flatnonzero(own[log.place])
    place, moment = log.place[events], log.moment[events]
    last = np.append(np.diff(place) != 0, True)
    end = np.where(np.isnan(log.last_renewal[place[last]]), moment[last], log.end[place[last]])
    exposure = float(np.maximum(end - log.start[place[last]], 0).sum()) * log.factor
    seen = ~np.roll(last, 1) & (moment >= log.start[place])
    jobs = seen & log.planned[events]
    days = np.floor(moment[jobs]) if log.dated else moment[jobs]
    return PastWork(exposure, float(log.failures[events[seen]].sum()), asset_of[place[jobs]], days)


def _warn_of_silence(read: LifeRecords, log: Log, assets: Names, in_service: Mask) -> None:
    """An asset that was scrapped without a row would seem to run for ever, and lengthen every life."""
    asset = assets.index[log.place]
    order = np.lexsort((log.moment, asset))
    gaps = np.diff(log.moment[order])[np.diff(asset[order]) == 0]
    if not log.dated or np.count_nonzero(gaps) < _ENOUGH_GAPS:
        return
    silent = in_service & (log.end[0] - _greatest(log.moment, asset, len(in_service)) > _LONG_SILENCE * gaps.max())
    if silent.any():
        read.records.note(
            f"The log has no renewal or failure of {listed(map(assets.labels.__getitem__, np.flatnonzero(silent)), 5)} "
            "for far longer than any gap before. If an asset is out of service, add a row with that date and the event "
            "'retired' for each of its parts, or lives are overestimated."
        )


def _clocks(read: LifeRecords, log: Log, assets: Names) -> tuple[Floats, Floats, float]:
    if log.dated:
        end = float(log.end[0])
        return np.full(len(assets.labels), log.factor), np.full(len(assets.labels), end), end
    by_place = (log.usage_a_day * log.factor, log.last_day)
    usage, seen_on = (_greatest(values, assets.index, len(assets.labels)) for values in by_place)
    records, last_day = read.records, float(np.fmax.reduce(seen_on))
    if read_number(records.request.as_of) is not None:  # every meter's present reading
        return usage, np.full_like(seen_on, np.nan), last_day
    if "date" in records.columns.used and records.request.as_of is not None:
        last_day = Clock(records, records.columns.used["date"], True).setting("as_of") or 0.0
    return usage, seen_on, last_day


def _greatest(values: Floats, asset_of: Indices, assets: int) -> Floats:
    greatest = np.full(assets, np.nan)
    np.fmax.at(greatest, asset_of, values)
    return greatest
