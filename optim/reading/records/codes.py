"""Questions about codes that only the user can explain, which list them with their column and counts."""

from collections.abc import Iterable

import numpy as np

from formulations.core.errors import InputError, quote
from formulations.numerics.arrays import Indices
from optim.reading.records.roles import CODE_WORDS
from optim.reading.records.table import Records
from optim.reading.vocabulary.events import MEANINGS

_LISTED, _MOST_CODES = 12, 40


def tally(labels: list[str], places: Indices, among: Iterable[int] | None = None) -> str:
    """Words with the number of rows of each, the commonest first."""
    rows = np.bincount(places, minlength=len(labels)).tolist()
    order = sorted(range(len(labels)) if among is None else among, key=lambda index: -rows[index])
    words = [f"{quote(labels[index])} ({rows[index]:,} row{'s' * (rows[index] != 1)})" for index in order[:_LISTED]]
    return ", ".join(words) + (f" and {len(order) - _LISTED:,} more" if len(order) > _LISTED else "")


def how_to_explain(records: Records, word: str | None = None) -> str:
    return f"say what each means, as in {records.advice.event('MEANING', word)}. The meanings are {', '.join(MEANINGS)}"


def other_codes(records: Records) -> str:
    """The columns without a role that have a few different entries, the likeliest to be events first; or nothing."""
    columns, codes = records.columns, {}
    rivals = [column for column in columns.candidates("event") if column not in columns.used.values()]
    for column in rivals + columns.spare("text") + columns.spare_numbers():
        names, index = records.grid.labels(column)
        if 1 < len(names) <= min(_MOST_CODES, len(index) - 1):
            codes[column] = names, index
    likeliest = sorted(codes, key=lambda each: (not records.grid.keys[each].endswith(CODE_WORDS), len(codes[each][0])))
    return "; ".join(f"the column {columns.header(column)} has {tally(*codes[column])}" for column in likeliest[:3])


def no_events(records: Records) -> InputError:
    """For dated rows with no column of events."""
    advice = records.advice
    apart = f"If these are replacements, and another table lists the failures, use {advice.option('failures', 'FILE')}"
    if codes := other_codes(records):
        return records.grid.error(
            f"no column says in known words which rows are failures, but {codes}. If those are kinds of event, "
            f"{how_to_explain(records)}. {apart}"
        )
    return records.grid.error(
        "dates give lives only with a column of installation dates, or as a log with a column of events; name the "
        f"column with {advice.column('installed')} or {advice.column('event')}. {apart}"
    )


def note_lack_of_failures(records: Records) -> None:
    """Show how the events were read, which explains the refusal if there are no failures to fit."""
    if (column := records.columns.used.get("event")) is not None and records.columns.content[column] == "text":
        others = f"; {others}" if (others := other_codes(records)) else ""
        records.note(
            f"No entry of the column {records.columns.header(column)} was read as a failure: "
            f"{tally(*records.grid.labels(column))}{others}. If one is, say so with {records.advice.event('failure')}.",
            left_out=True,
        )
