"""Noticing ages that run on within each asset, as cumulative ages and rows for each cycle do."""

from typing import NamedTuple

import numpy as np

from formulations.numerics.arrays import Floats, Indices, Mask
from optim.reading.records.clock import Clock
from optim.reading.records.events import glance_at_outcomes
from optim.reading.records.roles import is_cumulative
from optim.reading.records.table import PLACE_ROLES, Doubt, Events, Records, carried_down
from optim.reading.vocabulary.events import Event
from optim.reading.vocabulary.headers import name_of
from optim.reading.vocabulary.roles import SURELY_AGES

# A meter rises at every event. Ages rise this many times in a row once in about thirty files.
_TELLING_RISES = 4
_SAMPLE = 20_000
# The odds against chance, as a logarithm: a header that names assets needs less than any other.
_SUGGESTIVE_ENDS, _TELLING_ENDS, _SURE_ENDS = np.log([10, 50, 1000])


class _Pattern(NamedTuple):
    """How the ages run within each name of a column."""

    rising: bool  # from row to row
    telling: bool  # and more often than chance or the order of the whole table explains
    tidy: bool  # no unit that is still running has rows after it, nor stands for several
    ends: float  # the evidence that each name has one row that ends its observation, at its highest age
    cycles: bool
    names: int


def _pattern(place: Indices, age: Floats, running: Mask | None, count: Floats, alone_counts: bool) -> _Pattern | None:
    written, by_age = (
        np.argsort(place, kind="stable"),
        np.lexsort((age, place) if running is None else (running, age, place)),
    )
    joined, sizes = np.diff(place[written]) == 0, np.bincount(place)
    if not joined.any():
        return None
    steps, gaps = np.diff(age[written])[joined], np.diff(age[by_age])[joined]
    rises, falls = int((steps > 0).sum()), int((steps < 0).sum())
    rising = falls <= 0.05 * rises and rises >= 0.5 * len(steps)
    falling = rises <= 0.05 * falls and falls >= max(0.5 * len(steps), 3 * _TELLING_RISES)
    unsorted = bool((np.diff(age) < 0).any() and (np.diff(age) > 0).any())
    telling = ((rising and rises >= _TELLING_RISES) or falling) and unsorted
    last = by_age[np.append(~joined, True)]
    usual = np.median(gaps)
    # Between sorted lives, the gaps scatter by as much as their mean; between readings they do not.
    steady = telling and len(gaps) >= 20 and gaps.std() < 0.5 * gaps.mean()
    even = usual > 0 and len(gaps) >= 8 and (steady or np.mean(np.isclose(gaps, usual)) >= 0.8) and (count == 1).all()
    even = even and (len(last) > 1 or alone_counts)
    if running is None:
        return _Pattern(rising, telling, bool((count == 1).all()), 0.0, bool(even), len(last))
    fails_last = (~running).sum() == (~running[last]).sum() and running.mean() > 0.5 and (count == 1).all()
    sizes, survivors = sizes[place[last]], np.bincount(place, running)[place[last]]
    closed = running[last] & (survivors == 1) & (count[last] <= 1)
    ends = np.log(sizes[closed]).sum() - 3 * (~closed & (sizes > 1)).sum() if closed.mean() >= 0.7 else 0.0
    tidy = running.sum() == running[last].sum() and (count[running] <= 1).all()
    cycles = fails_last and (even or (telling and (~running).sum() >= 3))
    return _Pattern(rising, telling, bool(tidy), float(ends), bool(cycles), len(last))


def _patterns(records: Records, clock: int) -> dict[int, _Pattern]:
    """By the column of assets if there is one, and otherwise by each column that could be it."""
    columns, grid = records.columns, records.grid
    known = [column for role in ("asset", "component") if (column := columns.likeliest(role)) is not None]
    spare = [] if "asset" in columns.chosen else columns.spare("text") + columns.spare_numbers() + columns.each("by")
    if not known and not spare:
        return {}
    age, running = grid.numbers(clock, lenient=True), _running(records)
    count = np.ones(len(age)) if (column := columns.likeliest("count")) is None else grid.numbers(column, lenient=True)
    if (count == 0).any():
        running = (count == 0) if running is None else running | (count == 0)
    place, patterns = np.zeros(len(age), dtype=np.intp), {}
    for column in known:
        names, index = grid.labels(column)
        place = place * len(names) + carried_down(names, index)
    rows = np.sort(np.argsort(place, kind="stable")[:_SAMPLE])
    rows = rows[~np.isnan(age[rows])]
    sample, place = grid.take(rows), np.unique(place[rows], return_inverse=True)[1]
    places = {known[0]: place} if known else {}
    if columns.likeliest("asset") is None:
        for column in set(spare) - {*known, clock}:
            names, index = sample.labels(column)
            index = carried_down(names, index)
            if all(names[own] for own in np.unique(index)) and (len(names) > 1 or columns.content[column] == "text"):
                places[column] = np.unique(place * len(names) + index, return_inverse=True)[1]
    for column, place in places.items():
        if pattern := _pattern(
            place, age[rows], None if running is None else running[rows], count[rows], column in known
        ):
            patterns[column] = pattern
    return patterns


def _running(records: Records) -> Mask | None:
    """The rows that say that a unit was still running, or that its observation ended."""
    if (events := glance_at_outcomes(records)) is None:
        return None
    running = np.isin(events, (Event.RUNNING, Event.RETIRED))
    column = records.columns.first("event", "censored")
    if column is not None and (events == Event.UNKNOWN).any() and not running.any():
        index = records.grid.labels(column)[1]
        return np.equal(index, index[np.nanargmax(np.nan_to_num(records.grid.numbers(_clock(records), lenient=True)))])
    return running


def _clock(records: Records) -> int:
    column = records.columns.first("time", "meter")
    return records.columns.require("time") if column is None else column


def name_the_asset(records: Records) -> None:
    """With the layout given, the column of assets is the one within whose names the ages run on."""
    columns = records.columns
    if columns.has("asset") or "asset" in columns.chosen or not columns.has("time", "meter"):
        return
    patterns = _patterns(records, _clock(records))
    patterns.pop(columns.likeliest("component"), None)  # type: ignore[arg-type]
    patterns = {column: seen for column, seen in patterns.items() if seen.names > 1}
    fitting = [column for column, seen in patterns.items() if seen.telling or seen.cycles or seen.ends > _TELLING_ENDS]
    if fitting:
        column = max(fitting, key=lambda each: (patterns[each].ends, patterns[each].cycles, patterns[each].names))
        columns.assign("asset", column)
        records.note(f"The column {columns.header(column)} was taken to name the asset.")
    elif repeating := list(patterns):
        giving = records.advice.column
        raise records.grid.error(
            f"no column is recognised as the asset; name it, as in {giving('asset', columns.header(repeating[0]))}, "
            f"or use {giving('asset', '')} if the rows are those of a single one"
        )


def runs_on(records: Records) -> bool:
    """Whether the ages are surely those of repeated failures of each asset."""
    patterns = _patterns(records, _clock(records)).values() if records.columns.has("time", "meter") else ()
    return any((seen.telling or seen.ends > _TELLING_ENDS) and not seen.cycles for seen in patterns)


def question_running_ages(records: Records) -> None:
    """Ask where the table shows that its ages are not separate lives, and warn where it only suggests so."""
    columns, advice, clock = records.columns, records.advice, _clock(records)
    header = columns.header(clock)
    says_lives = (columns.given("time") and not columns.given("asset")) or name_of(
        records.grid.headers[clock], SURELY_AGES.split(), "filler"
    ) not in (
        None,
        "age",
    )
    for column, seen in sorted(_patterns(records, clock).items(), key=lambda item: -item[1].ends):
        known = column in (columns.likeliest("asset"), columns.likeliest("component"))
        is_asset = column == columns.likeliest("asset")
        grouped = columns.has("count") and not seen.tidy
        # Each asset has one part running, but it takes some luck for each name of any other column to have just one.
        ends = seen.ends + (0 if is_asset or not seen.ends else 0.8 * seen.names)
        if seen.names == 1 and not known:  # one name in every row may be the model of many units
            if seen.rising and seen.ends > _SUGGESTIVE_ENDS and seen.tidy:
                _doubt_ages(records, f"run on for the one name in the column {columns.header(column)}", {})
                return
            continue
        sure = (
            seen.cycles
            or ends > (_TELLING_ENDS if is_asset or (seen.telling and seen.names > 2) else _SURE_ENDS)
            or (known and seen.telling and not grouped and (not says_lives or ends > _SUGGESTIVE_ENDS))
        )
        readings = [
            f"if each asset was new at 0 and its ages run on, use {advice.option('layout', 'cumulative')}",
            f"if a unit has a row for each cycle or reading until it fails, use {advice.option('layout', 'cycles')}",
        ]
        choices = (
            f"{'; '.join(readings[::-1] if seen.cycles else readings)}; for meter readings that did not start at 0, "
            f"use {advice.column('meter', header)}; if each row is a life of its own, {advice.option('layout', 'ages')}"
        )
        within = f"within each name in the column {columns.header(column)}"
        if sure:
            cause = f"runs on {within}, so it may be a meter and not the ages of separate lives; {choices}"
            raise records.grid.error(cause, None, clock)
        rises = seen.rising and not grouped and (is_asset or (seen.telling and seen.tidy and seen.names > 2))
        if rises or ends > (_SUGGESTIVE_ENDS if is_asset else _TELLING_ENDS):
            _doubt_ages(records, f"run on {within}", {"asset": column} if seen.names > 1 else {})
            return
    if is_cumulative(records.grid.keys[clock]) and _only_rises(records, clock):
        _doubt_ages(records, "be one asset's age at each of its failures", {})


def _only_rises(records: Records, clock: int) -> bool:
    steps = np.diff(records.grid.numbers(clock, lenient=True))
    return not records.columns.has("count") and len(steps) >= _TELLING_RISES and bool((steps >= 0).all())


def _doubt_ages(records: Records, how: str, roles: dict[str, int]) -> None:
    header, option = records.columns.header(_clock(records)), records.advice.option
    text = (
        f"The column {header} was taken as ages, though it may {how}. Confirm that each row is a life of its own with "
        f"{option('layout', 'ages')}. For a row for each cycle or reading, use {option('layout', 'cycles')}; for a "
        f"meter that did not start at 0, {records.advice.column('meter', header)}; for ages that run on from new, "
        f"{option('layout', 'cumulative')}."
    )
    known = records.columns.has("asset", "component")
    records.doubts.append(Doubt(text, {} if known else roles, "cumulative"))


def question_daily_rows(clock: Clock, events: Events) -> None:
    """In a log where nothing is installed and nothing fails twice, a unit's rows are its readings until it fails."""
    records, ends = clock.records, events == Event.FAILURE
    if not (records.columns.has("asset") and 0 < ends.mean() < 0.5 and (ends | (events == Event.RUNNING)).all()):
        return
    if np.bincount(records.identities(*PLACE_ROLES), ends).max() == 1:
        raise records.grid.error(
            "no row installs a part and none fails twice, so as a log this holds no whole life. If a unit has a "
            f"row for each day or reading until it fails, use {records.advice.option('layout', 'cycles')}; "
            "otherwise add the installations"
        )
