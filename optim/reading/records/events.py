"""Reading a column of events."""

import numpy as np

from formulations.numerics.arrays import Indices, Mask
from optim.reading.records.codes import how_to_explain, other_codes, tally
from optim.reading.records.legends import legend_of
from optim.reading.records.table import BadRows, Events, Records
from optim.reading.tables import Grid
from optim.reading.vocabulary.events import (
    FAILED,
    Event,
    Meanings,
    guess_warning,
    mark_of,
    meaning_of,
    names_survivor,
    read_phrase,
    word_key,
)

_MOST_WORDS = 5000
_STRAY_SHARE = 0.02


def outcomes(records: Records) -> Events | None:
    """How each row's life ended, from the column of events or its opposite; None if there is neither."""
    if records.outcomes is None:
        records.outcomes = _read_outcomes(records)
    return records.outcomes


def glance_at_outcomes(records: Records) -> Events | None:
    """As `outcomes`, to help in telling the layout: unknown words stay unknown, and nothing is said of them."""
    if (column := records.columns.first("event", "censored")) is None:
        return None
    marks = (Event.FAILURE, Event.RUNNING) if records.columns.has("event") else (Event.RUNNING, Event.FAILURE)
    _, places, found = _meanings(records, column, *marks)
    return np.array(found, dtype=np.int8)[places]


def _read_outcomes(records: Records) -> Events | None:
    event, censored = records.columns.use("event"), records.columns.use("censored")
    readings = [
        read_events(records, column, yes, no)
        for column, yes, no in ((event, Event.FAILURE, Event.RUNNING), (censored, Event.RUNNING, Event.FAILURE))
        if column is not None
    ]
    if len(readings) == 2:
        names = records.columns.names(records.columns.each("event", "censored"))
        disagree = (np.isin(readings[0], FAILED) != np.isin(readings[1], FAILED)) & (readings[1] != Event.BLANK)
        records.refuse(disagree, f"the columns {names} disagree on whether this unit failed")
        return np.where(np.isin(readings[1], FAILED[1:]), readings[1], readings[0])
    return readings[0] if readings else None


def warn_of_bare_replacements(records: Records, rows: Indices | Mask) -> None:
    records.warn(
        rows,
        "a replacement or removal with no reason given was taken as preventive; "
        f"if it was a failure, say so with {records.advice.event('failure')}",
    )


def _meanings(records: Records, column: int, yes: Event, no: Event) -> tuple[list[str], Indices, list[Event]]:
    """The column's distinct entries, each row's place among them, and what each means."""
    grid = records.grid
    meanings = {**legend_of(grid.headers[column], yes, no), **records.meanings}
    labels, places = _labels(grid, column)
    if len(labels) > _MOST_WORDS:
        raise grid.error(f"has more than {_MOST_WORDS:,} different entries, so it is no column of events", None, column)
    truths = [mark_of(label) for label in labels]
    found = [
        meanings.get(word_key(label), meaning_of(label) if truth is None else yes if truth else no)
        for label, truth in zip(labels, truths, strict=True)
    ]
    if no == Event.FAILURE:  # the kind of censoring, of which a failure has none
        found = [no if label.lower() == "none" else event for label, event in zip(labels, found, strict=True)]
    if set(found) == {Event.BLANK, yes} or (set(found) == {Event.BLANK, Event.RUNNING} and no == Event.FAILURE):
        found = [no if event == Event.BLANK else event for event in found]  # only one kind of row is marked
    return labels, places, found


def read_events(records: Records, column: int, yes: Event, no: Event) -> Events:
    """Each row's event. `yes` and `no` are what such marks, and 1 and 0, mean in this column."""
    labels, places, found = _meanings(records, column, yes, no)
    events = np.array(found, dtype=np.int8)[places]
    if (unknown := events == Event.UNKNOWN).any():
        records.grid.require_saved(column)
        words = [index for index, event in enumerate(found) if event == Event.UNKNOWN]
        cause = (
            f"cannot tell what is meant by {tally(labels, places, words)}; {how_to_explain(records, labels[words[0]])}"
        )
        if records.columns.content[column] == "number" and len(words) > 2:
            giving = records.advice.column
            cause += (
                f". If the column counts the units that failed, use {giving('count', records.columns.header(column))}; "
                f"if another counts those that had not, name it with {giving('censored')}"
            )
        elif unknown.all() and (others := other_codes(records)):
            cause += f". If another column holds the events, name it with {records.advice.column('event')}: {others}"
        error = records.grid.error(cause, int(np.argmax(unknown)), column)
        # A stray cell is a bad row, but a word that comes again is a code, which only the user can explain.
        stray = unknown.sum() <= max(1, _STRAY_SHARE * len(events)) and unknown.sum() == len(words)
        raise BadRows.of(error, unknown, column) if stray else error
    _warn_of_guesses(records, labels, places, found)
    return events


def _warn_of_guesses(records: Records, labels: list[str], places: Indices, found: list[Event]) -> None:
    rows = np.bincount(places, minlength=len(labels)).tolist()
    guesses = {
        label: (count, event)
        for label, count, event in zip(labels, rows, found, strict=True)
        if read_phrase(label).guess and word_key(label) not in records.meanings
    }
    if guesses:
        text = f"{guess_warning(guesses)}. To read one otherwise, use {records.advice.event('MEANING')}."
        if sum(count for count, _ in guesses.values()) > len(places) / 2 and (codes := other_codes(records)):
            text += f" If another column holds the events, name it with {records.advice.column('event')}: {codes}."
        records.note(text)


def holds_events(grid: Grid, column: int, meanings: Meanings) -> bool:
    """Whether most of a column's entries are words for events, a failure among them, or the user explained one."""
    labels, places = _labels(grid, column)
    if len(labels) > _MOST_WORDS:
        return False
    found = np.array([meanings.get(word_key(label), meaning_of(label)) for label in labels])
    explained = any(word_key(label) in meanings and not label.isdigit() for label in labels)
    return explained or (Event.FAILURE in found and bool(np.mean(found[places] != Event.UNKNOWN) > 0.8))


def mentions_survivors(grid: Grid, column: int) -> bool:
    """Whether a column of a few words, such as modes of failure, calls some units censored or running."""
    labels = _labels(grid, column)[0]
    return len(labels) <= 30 and any(map(names_survivor, labels))


def is_mark(records: Records, column: int) -> bool:
    """Whether a column holds only yes and no, or 1 and 0."""
    labels = records.grid.take(np.arange(min(len(records.grid), 2000))).labels(column)[0]
    return len(labels) <= 6 and all(mark_of(label) is not None for label in labels if label)


def _labels(grid: Grid, column: int) -> tuple[list[str], Indices]:
    """A long column of 0 and 1 is not worth turning into text, nor one whose start has too many words already."""
    if len(grid) > 10 * _MOST_WORDS:
        start = grid.take(np.arange(2 * _MOST_WORDS)).labels(column)
        if len(start[0]) > _MOST_WORDS:
            return start
    if len(grid) > _MOST_WORDS and grid.content(column) == "number":
        values = grid.numbers(column, lenient=True)
        if ((values == 0) | (values == 1)).all():
            return ["0", "1"], values.astype(np.intp)
    return grid.labels(column)
