"""Telling from a log's own structure whether a column with an unknown header names its assets or their parts."""

import re
from itertools import combinations
from typing import NamedTuple

import numpy as np

from formulations.numerics.arrays import Floats, Indices, Mask
from optim.reading.records.clock import Clock
from optim.reading.records.roles import JOB_WORDS
from optim.reading.records.table import PLACE_ROLES, Events, Records, carried_down
from optim.reading.vocabulary.events import Event

_SAMPLE, _SHUFFLED_ROWS, _SHUFFLES = 30_000, 3000, 40
# In standard deviations of the shuffled logs.
_SURE, _DOUBTFUL = 4.0, 3.0
# Of gaps that come at random, `_scatter` is 0.58; of Weibull lives with a shape of 2, it is 0.17.
_SCATTER_OF_MERGED, _SCATTER_OF_RANDOM = 0.2, 0.35

_FEW_EMPTY = 0.05
_SERIAL = re.compile(r"serial|s_?n$")
_DOES = {"asset": "names assets", "component": "names parts", "position": "tells assets or parts of one name apart"}


class _Sample(NamedTuple):
    """Renewals in order of place and time, and the `labels` of each column that could split the places further."""

    rows: Indices
    place: Indices
    moment: Floats
    event: Events
    labels: dict[int, Indices]

    def split(self, column: int) -> "_Sample":
        label = self.labels[column]
        place = np.unique(self.place * (label.max() + 1) + label, return_inverse=True)[1]
        return self._replace(place=place).take(np.argsort(place, kind="stable"))

    def take(self, at: Indices) -> "_Sample":
        labels = {column: label[at] for column, label in self.labels.items()}
        return _Sample(self.rows[at], self.place[at], self.moment[at], self.event[at], labels)

    def distinct(self) -> "_Sample":
        """The first of its rows, with one for each moment in a place."""
        return self.take(np.flatnonzero(self.first | (np.diff(self.moment, prepend=np.nan) != 0))[:_SHUFFLED_ROWS])

    @property
    def first(self) -> Mask:
        return np.diff(self.place, prepend=-1) != 0

    @property
    def opening_share(self) -> float:
        """Of places that begin with an installation."""
        return float(np.mean(self.event[self.first] == Event.INSTALLATION))

    @property
    def double_installations(self) -> int:
        """Those that come straight after another, as when two histories are taken for one."""
        installed = self.event == Event.INSTALLATION
        return int((installed & np.roll(installed, 1) & ~self.first).sum())

    def interleaves(self, column: int) -> bool:
        """Whether the column's names come and go within a place, and do not just follow one another as years do."""
        changes = ((np.diff(self.labels[column]) != 0) & ~self.first[1:]).sum()
        return bool(changes > 1.2 * (self.split(column).first.sum() - self.first.sum()))


def drop_job_numbers(records: Records) -> None:
    """A column such as `ID` or `Serial number` that is new in nearly every row of a log names no asset."""
    columns = records.columns
    for column in columns.candidates("asset"):
        names, index = records.grid.labels(column)
        others = [other for other in columns.candidates("asset") + columns.spare("text") if other != column]
        if len(names) > max(0.9 * len(index), 8) and others:
            columns.dismiss(column)


def drop_part_serials(records: Records, moment: Floats, events: Events) -> None:
    """A log that opens with its only installation, and has a new serial number in every row, is that of one place."""
    columns, installed = records.columns, np.flatnonzero(events == Event.INSTALLATION)
    if len(installed) != 1 or len(events) < 2 or not (np.delete(moment, installed) > moment[installed]).all():
        return
    for column in columns.candidates("asset"):
        if _SERIAL.match(records.grid.keys[column]) and len(records.grid.labels(column)[0]) == len(events):
            columns.dismiss(column)


def find_places(clock: Clock, moment: Floats, events: Events, new_at_zero: bool = False) -> None:
    """Give the roles of asset and component to the columns that surely have them, and ask or warn where they may."""
    records, columns = clock.records, clock.records.columns
    sample = _sample(records, moment, events)
    if sample is not None:
        sample = _adopt_by_installations(records, sample)
    if "by" in columns.used and _by_names_parts(records, sample, new_at_zero):
        columns.assign("component", by := columns.used["by"])
        records.note(f"Each name in the column {columns.header(by)} was taken as a part with a history of its own.")
        sample = None if sample is None else sample.split(by)
    doubts = [] if sample is None else _doubts(clock, sample)
    if columns.has("asset") or "asset" in columns.chosen:
        return
    if columns.has(*PLACE_ROLES) and (not doubts or any(doubts[0] in own.roles.values() for own in records.doubts)):
        return
    single = "No column names the asset, so the log was taken as that of a single one."
    if doubts:
        advice = records.advice.column("asset", header := columns.header(doubts[0]))
        records.doubt(f"{single} If the column {header} names assets, use {advice}.", "asset", doubts[0])
    else:
        records.note(single)


def _sample(records: Records, moment: Floats, events: Events) -> _Sample | None:
    columns = records.columns
    known = columns.each(*PLACE_ROLES)
    spare = [column for column in columns.spare("text") + columns.spare_numbers() if column not in known]
    spare += [column for role in PLACE_ROLES for column in columns.candidates(role) if column not in known]
    spare += [each for role in ("event", "count") for each in columns.candidates(role) if each in columns.unused()]
    spare += [by for by in columns.each("by") if by not in known]
    rows = np.flatnonzero(~np.isin(events, (Event.BLANK, Event.RUNNING)) & ~np.isnan(moment))
    if not spare or not len(rows):
        return None
    place = np.zeros(len(rows), dtype=np.intp)
    for column in known:
        names, index = records.groups(column)
        place = place * len(names) + index[rows]
    order = np.lexsort((moment[rows], place))[:_SAMPLE]
    grid, labels = records.grid.take(rows[order]), {}
    for column in spare:
        names, index = grid.labels(column)
        if "" in names and len(records.grid) <= _SAMPLE:
            names, index = records.grid.labels(column)
            index = carried_down(names, index)[rows[order]]
        named = "" not in names or np.mean(index == names.index("")) <= _FEW_EMPTY
        if named and len(names) > 1 and (len(names) <= 0.7 * len(index) or column in columns.each("by")):
            labels[column] = index
    return _Sample(rows[order], place[order], moment[rows[order]], events[rows[order]], labels)


def _open_roles(records: Records) -> list[str]:
    columns = records.columns
    return [role for role in ("asset", "component", "position") if not columns.has(role) and role not in columns.chosen]


def _adopt_by_installations(records: Records, sample: _Sample) -> _Sample:
    """A column names assets or parts if each of its names has an installation of its own to begin with."""
    columns, roles, found = records.columns, _open_roles(records), list[int]()
    if any(role in columns.chosen and not columns.has(role) for role in PLACE_ROLES):
        return sample
    best = sample
    while best.double_installations and len(found) < len(roles):
        splits = {column: best.split(column) for column in best.labels}
        splits = {column: split for column, split in splits.items() if split.opening_share >= 0.8}
        column = min(
            splits, key=lambda each: (splits[each].double_installations, -splits[each].opening_share), default=None
        )
        if column is None or splits[column].double_installations >= best.double_installations:
            break
        best = splits[column]
        found.append(column)
    if not found or best.double_installations > 0.3 * sample.double_installations:
        return sample
    for role, column in zip(roles, sorted(found, key=lambda each: -sample.labels[each].max()), strict=False):
        columns.assign(role, column)
        if column not in columns.each("by"):
            records.note(
                f"The column {columns.header(column)} was taken to name the {role}, since each of its names begins "
                f"with an installation of its own. If it does not, use {records.advice.column(role, '')}."
            )
    return best


def _by_names_parts(records: Records, sample: _Sample | None, new_at_zero: bool) -> bool:
    """Unlike a make, a part keeps its name through its renewals, while the asset's other parts are renewed between."""
    by = records.columns.used["by"]
    if sample is None or by not in sample.labels or "component" not in _open_roles(records):
        return False
    split = sample.split(by)
    if split.first.sum() == sample.first.sum():
        return False
    if new_at_zero:
        return True
    return split.opening_share > 0.6 if sample.opening_share > 0.8 else sample.interleaves(by)


def _doubts(clock: Clock, sample: _Sample) -> list[int]:
    """Ask or warn about each column that seems to split the histories. Returns the others that could."""
    records, columns, roles = clock.records, clock.records.columns, _open_roles(clock.records)
    if not roles or any(role in columns.chosen and not columns.has(role) for role in PLACE_ROLES):
        return []
    possible = [
        column for column in sample.labels if sample.interleaves(column) and not _follows(clock, sample, column)
    ]
    for column in possible:
        header, role = columns.header(column), roles[0]
        advice = f"If it {_DOES[role]}, use {records.advice.column(role, header)}"
        regularity = _regularity(sample, column)
        if regularity > _SURE or (
            not columns.has(*PLACE_ROLES) and (regularity > _DOUBTFUL or _in_blocks(sample, column))
        ):
            raise records.grid.error(
                f"sorts the rows into histories of their own, which would be mixed up. {advice}; if its names have "
                f"nothing to do with what was renewed, use {records.advice.column(role, '')}",
                None,
                column,
            )
        if regularity > _DOUBTFUL or (columns.has("asset") and _may_hide_parts(records, sample, column)):
            records.doubt(f"The column {header} was left out, but may split the histories. {advice}.", role, column)
    if not columns.has(*PLACE_ROLES):
        _question_pairs(records, sample, possible[:3])
    possible = [column for column in possible if not JOB_WORDS.intersection(columns.words(column))]
    return sorted(possible, key=lambda column: (columns.content[column] != "text", -sample.labels[column].max()))


def _may_hide_parts(records: Records, sample: _Sample, column: int) -> bool:
    """Where events come as if at random, evenness cannot tell a column of parts from one of no importance."""
    columns, sample = records.columns, sample.distinct()
    label = sample.labels[column]
    if columns.content[column] != "text" or JOB_WORDS.intersection(columns.words(column)):
        return False
    repeats = len(label) >= 3 * sample.split(column).first.sum()
    return bool(repeats and _SCATTER_OF_RANDOM < _scatter(sample, 0 * label) < np.inf)


def _question_pairs(records: Records, sample: _Sample, possible: list[int]) -> None:
    """Where both the assets and their parts are unknown, neither column alone gives even gaps."""
    for first, second in combinations(possible, 2):
        if _regularity(sample.split(first), second) > _SURE:
            giving = records.advice.column
            raise records.grid.error(
                f"the columns {records.columns.names([first, second])} sort the rows into histories of their own, "
                f"which would be mixed up. Name them with {giving('asset')} and {giving('component')}; if the log is "
                f"that of a single part, use {giving('asset', '')}"
            )


def _follows(clock: Clock, sample: _Sample, column: int) -> bool:
    """Whether the column's name follows from the event, the month, or the name before it, as on a rota."""
    label, written = sample.labels[column], sample.labels[column][np.argsort(sample.rows)]

    def fixed_by(cause: Indices | Events, effect: Indices) -> bool:
        return len(np.unique([cause, effect], axis=1).T) == len(np.unique(cause))

    month = (np.datetime64("2000-01-01") + np.floor(sample.moment).astype(int)).astype("datetime64[M]").astype(int) % 12
    again = ~sample.first[1:]
    return (
        fixed_by(sample.event, label)
        or (clock.dated and len(label) > 24 and fixed_by(month, label))
        or (len(label) > 4 * (label.max() + 1) and fixed_by(label[:-1][again], label[1:][again]))
        or (len(label) > 4 * (label.max() + 1) and fixed_by(written[:-1], written[1:]))
    )


def _in_blocks(sample: _Sample, column: int) -> bool:
    """Whether the table gives each name's rows together and in order of time, as it would each asset's."""
    order = np.argsort(sample.rows)
    same, steps = np.diff(sample.labels[column][order]) == 0, np.diff(sample.moment[order])
    one_way = (steps[same] >= 0).all() or (steps[same] <= 0).all()
    return bool((~same).sum() == sample.labels[column].max() and same.sum() >= 4 and one_way)


def _regularity(sample: _Sample, column: int) -> float:
    """How much more evenly events come under each name than with the names shuffled, in standard deviations.

    The renewals of one part come at fairly even gaps, and those of several parts together as if at random.
    """
    sample = sample.distinct()
    label, rng = sample.labels[column], np.random.default_rng(0)
    own = _scatter(sample, label)
    if not own < _scatter(sample, 0 * label) > _SCATTER_OF_MERGED:
        return 0.0
    alike, shuffled, others = np.lexsort((sample.event, sample.place)), label.copy(), []
    for _ in range(_SHUFFLES):
        shuffled[alike] = label[np.lexsort((rng.random(len(label)), sample.event, sample.place))]
        others.append(_scatter(sample, shuffled))
    logs = np.log(np.array(others)[np.isfinite(others)] + 1e-3)
    if len(logs) < _SHUFFLES / 2 or own > 0.8 * np.exp(logs.mean()):
        return 0.0
    return float((logs.mean() - np.log(own + 1e-3)) / max(logs.std(), 0.03))


def _scatter(sample: _Sample, label: Indices) -> float:
    """ln(mean) − mean(ln) of the gaps under each name, which is 0 if they are equal. Infinite for too few gaps."""
    order = np.lexsort((label, sample.place))
    joined = (np.diff(sample.place[order]) == 0) & (np.diff(label[order]) == 0)
    gaps, name = np.diff(sample.moment[order])[joined], label[order][1:][joined]
    sizes = np.bincount(name)
    if (freedom := len(gaps) - np.count_nonzero(sizes)) < 8:
        return np.inf
    return float(-np.log(gaps * sizes[name] / np.bincount(name, gaps)[name]).sum() / freedom)
