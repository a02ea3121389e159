"""Tables of ages that are known by their shape: two lists side by side, intervals, and counts of inspected units."""

from itertools import permutations

import numpy as np

from formulations.numerics.arrays import Floats, Mask
from optim.reading.records.events import is_mark
from optim.reading.records.roles import INSPECTED_WORDS, NUMBERING_WORDS, PERIOD_WORDS
from optim.reading.records.table import OPEN_ENDS, Records
from optim.reading.vocabulary.events import Event, meaning_of
from optim.reading.vocabulary.roles import UNRELATED
from optim.reading.vocabulary.words import words_of

_SAMPLE, _MOST_COLUMNS = 2000, 8


def recognise_shapes(records: Records) -> None:
    columns = records.columns
    if columns.has("installed", "date", "failed", "removed", "failure_ages", "running_ages", "inspected"):
        return
    if (columns.has("lower") and columns.has("upper")) or len(columns.content) < 2:
        return
    values, marks = _numeric_columns(records)
    if len(values) > _MOST_COLUMNS:
        return
    if records.request.choice("layout") == "inspections" and columns.has("censored"):
        return
    if columns.given("time", "meter") or not (
        _recognise_intervals(records, values, marks) or (len(values) == 2 and _recognise_lists(records, values))
    ):
        _recognise_inspections(records, values)


def numbers_rows(records: Records, column: int) -> bool:
    """Whether a column such as `No` holds 1, 2, 3, … With a header such as `month`, those may be ages."""
    words = words_of(records.grid.keys[column])
    if not NUMBERING_WORDS.issuperset(words) or column in records.columns.chosen.values():
        return False
    values = records.grid.take(np.arange(min(len(records.grid), _SAMPLE))).numbers(column, lenient=True)
    return len(values) > 2 and values[0] <= 1 and bool((np.diff(values) == 1).all())


def _numeric_columns(records: Records) -> tuple[dict[int, Floats], dict[int, Mask]]:
    """The first rows of the columns that hold numbers, but for marks of an open end; and where those marks are."""
    columns, grid = records.columns, records.grid.take(np.arange(min(len(records.grid), _SAMPLE)))
    values, marks = {}, {}
    for column, holds in enumerate(columns.content):
        if holds not in ("number", "text") or UNRELATED.intersection(columns.words(column)):
            continue
        if holds == "number" and numbers_rows(records, column):
            continue
        labels, places = grid.labels(column)
        marked = np.array([label.lower() in OPEN_ENDS for label in labels])[places]
        if holds == "number" or marked.any():
            try:
                numbers = grid.numbers(column, lenient=True)
            except ValueError:  # an ambiguous column is asked about if it is used
                continue
            if not np.isnan(numbers[~marked]).all():
                values[column], marks[column] = np.where(marked, np.nan, numbers), marked
    return values, marks


def _recognise_intervals(records: Records, values: dict[int, Floats], marks: dict[int, Mask]) -> bool:
    """Two columns, one never above the other, that have open ends or in which one period's end starts the next."""
    columns, ranks = records.columns, {}
    others = {columns.likeliest(role) for role in ("count", "entry", "event", "censored")}
    if columns.has("entry"):
        return False
    ordered = []
    for low, high in permutations(sorted(values.keys() - others), 2):
        lower, upper = values[low], values[high]
        if (lower > upper).any() or not (lower < upper).any() or is_mark(records, low):
            continue
        ordered.append((low, high))
        chained = float(np.isin(upper[np.isfinite(upper)], lower).mean())
        marked = int(marks[low].any()) + int(marks[high].any())
        tallied = columns.has("count") or (np.isnan(lower).any() and np.isnan(upper).any())
        open_ended = marked == 2 or (marked and (chained >= 0.5 or not columns.has("time", "meter")))
        if open_ended or (chained >= 0.5 and tallied and not columns.has("event", "censored")):
            ranks[low, high] = (marked, chained, high == low + 1)
    if ranks:
        low, high = max(ranks, key=ranks.__getitem__)
        columns.assign("lower", low)
        columns.assign("upper", high)
        rest = [column for column in values if column in columns.spare("number") and not is_mark(records, column)]
        if len(values) == 3 and rest and not columns.has("count") and (values[rest[0]] % 1 == 0).all():
            columns.assign("count", rest[0])
            records.note(f"The column {columns.header(rest[0])} was taken to count the units in each interval.")
    elif len(ordered) == 1 and len(values.keys() - others) == 2 and _is_start_and_end(records, *ordered[0]):
        start, end = map(columns.header, ordered[0])
        pairs = [
            f"{records.advice.column(first, start)} and {records.advice.column(second, end)}"
            for first, second in (("lower", "upper"), ("entry", "time"), ("installed", "removed"))
        ]
        raise records.grid.error(
            f"the columns {start} and {end} give a start and an end. If units failed between those ages, use "
            f"{pairs[0]}; if they were watched from the one age to the other, {pairs[1]}; if those are the meter "
            f"readings at which a part went in and came out, {pairs[2]}"
        )
    return bool(ranks)


def _is_start_and_end(records: Records, low: int, high: int) -> bool:
    """Whether two columns are alike in that both or neither could be the ages, and a header speaks of a period."""
    columns = records.columns
    clocks = {*columns.candidates("time"), *columns.candidates("meter")}
    named = PERIOD_WORDS.intersection([*records.grid.keys[low].split("_"), *records.grid.keys[high].split("_")])
    return bool(named) and (low in clocks) == (high in clocks) and not columns.has("lower", "upper")


def _recognise_lists(records: Records, values: dict[int, Floats]) -> bool:
    columns = records.columns
    texts = [column for role in ("event", "censored") for column in columns.candidates(role) if column not in values]
    if texts or columns.given("event", "censored", "count") or any(is_mark(records, column) for column in values):
        return False
    filled = [~records.grid.blank(column) for column in values]
    unequal = any(not own.all() for own in filled)
    ragged = unequal and (
        all((np.diff(own.astype(int)) <= 0).all() for own in filled) or (filled[0] != filled[1]).all()
    )
    sizes = sorted(float(np.nanmedian(ages)) for ages in values.values())
    alike = sizes[1] < 10 * sizes[0]
    kinds = {column: _listed_kind(records, column) for column in values}
    if set(kinds.values()) == {Event.FAILURE, Event.RUNNING}:
        failed, running = sorted(kinds, key=lambda column: kinds[column] != Event.FAILURE)
        counts = (values[failed] % 1 == 0).all() and np.nanmin(
            values[failed]
        ) <= 3  # as under `running hours, failures`
        if ragged or not columns.has("time") or (alike and not counts):
            columns.assign("failure_ages", failed)
            columns.assign("running_ages", running)
            return True
    # Beside a full column of ages, a shorter one may be a reading that was not taken on the last units.
    full = [column for column in columns.candidates("time") if not records.grid.blank(column).any()]
    if not alike or columns.has("count", "entry", "asset", "lower", "upper"):
        return False
    giving = records.advice.column
    advice = (
        "If one has the failures and the other the units still running, name them with "
        f"{giving('failure_ages')} and {giving('running_ages')}"
    )
    names, alone = columns.names(list(values)), f"to fit one list alone, use {giving('time')}"
    if not ragged:
        if Event.RUNNING in kinds.values() and min(np.nanmin(ages) for ages in values.values()) > 3:
            raise records.grid.error(f"the columns {names} may be two lists of ages. {advice}; {alone}")
        if len(columns.candidates("time")) == 2 and len({*map(columns.unit_label, values)}) == 1:
            records.note(f"The columns {names} may be two lists of ages. {advice}.")
        return False
    if (
        not full
        or len(columns.candidates("time")) == 2
        or any(kinds[column] for column in values if column not in full)
    ):
        raise records.grid.error(f"the columns {names} look like two lists of ages. {advice}; {alone}")
    records.note(f"The columns {names} differ in length, as two lists of ages would. {advice}.")
    return False


def _listed_kind(records: Records, column: int) -> Event | None:
    """Whether a header speaks of failures or of survivors."""
    columns, words = records.columns, records.columns.words(column)
    whole, found = meaning_of(" ".join(words)), {meaning_of(word) for word in words}
    if column in columns.candidates("censored") or whole in (Event.RUNNING, Event.PREVENTIVE):
        return Event.RUNNING
    if (
        whole == Event.FAILURE
        or words == ["ttf"]
        or (found - {Event.UNKNOWN} == {Event.FAILURE} and {"time", "times", "age", "ages"} & set(words))
    ):
        return Event.FAILURE
    return Event.RUNNING if found - {Event.UNKNOWN} == {Event.RUNNING} else None


def _recognise_inspections(records: Records, values: dict[int, Floats]) -> None:
    """At each age, how many units were inspected and how many of those had failed."""
    columns = records.columns
    clock, named = columns.likeliest("time"), columns.likeliest("event")
    if (
        clock not in values
        or (named is not None and named not in values)
        or (named is not None and columns.has("censored"))
    ):
        return
    named = columns.likeliest("censored") if named is None else named
    whole = {column: np.nan_to_num(own) for column, own in values.items() if column != clock}
    whole = {column: own for column, own in whole.items() if (own % 1 == 0).all() and (own >= 0).all()}
    for some, total in permutations(whole, 2):
        if named not in (None, some) or (whole[some] > whole[total]).any() or not whole[total].max() > 1:
            continue
        if any(word.startswith(INSPECTED_WORDS) for word in columns.words(total)) and not columns.given("count"):
            columns.assign("inspected", total)
            if named is not None and columns.has("event"):
                columns.assign("event", some)
            if named is None:
                columns.assign("event", some)
                records.note(f"The column {columns.header(some)} was taken to count the units found failed.")
            return
        counted = len(np.unique(whole[some])) > 2 and not records.meanings and "inspected" not in columns.chosen
        if counted and (named is not None or grows_with_age(values[clock], whole[some], whole[total])):
            giving = records.advice.column
            raise records.grid.error(
                f"the columns {columns.names([total, some])} may count units. If at each age so many were inspected "
                f"and so many of them found failed, use {giving('inspected', columns.header(total))} and "
                f"{giving('event', columns.header(some))}; if they are the units that failed and that left unfailed at "
                f"that age, use {giving('event')} and {giving('censored')}; if neither, {giving('inspected', '')}"
            )


def grows_with_age(age: Floats, some: Floats, total: Floats) -> bool:
    """Whether a few distinct ages have a share that starts low and rises, as the share found failed would."""
    if not (4 <= len(age) <= 50 and (np.diff(age) > 0).all() and total.all()):
        return False
    share = some / total
    return bool(share[0] < 0.3 and share[-1] > max(2 * share[0], 0.2) and np.corrcoef(age, share)[0, 1] > 0.7)
