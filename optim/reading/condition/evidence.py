"""What an inspection saw: a wear reading for each component, or one finding."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from formulations.core.errors import InputError, closest, quote
from formulations.core.limits import LARGEST_NUMBER
from formulations.numerics.arrays import Mask
from optim.answers.work_order import Finding, WearReadings
from optim.reading.condition.named_rows import Settings, columns_for, named_table, rows_named
from optim.reading.tables import Grid
from optim.reading.vocabulary.events import Event, Phrase, read_phrase
from optim.reading.vocabulary.headers import FAILED_HEADERS, ITEM_HEADERS, WEAR_HEADERS
from optim.reading.vocabulary.words import truth_of

_STATES = {Phrase(Event.FAILURE): True, Phrase(Event.RUNNING): False, Phrase(Event.BLANK): False}


def read_finding(finding: object, inspection: object) -> Finding:
    if finding is None:
        raise InputError("say what the inspection found, with --finding none, minor or severe")
    seen = Finding(finding=finding.strip().lower() if isinstance(finding, str) else finding, inspection=inspection)
    if seen.finding == "minor" and seen.inspection is None:
        raise InputError("a minor defect needs --inspection, the number of this inspection since the last renewal")
    return seen


def read_wear(state: object, names: Sequence[str], settings: Settings) -> WearReadings:
    if state is None:
        raise InputError("give today's readings with --state, a table with the columns `name` and `wear`")
    grid = named_table(state, "state", (*WEAR_HEADERS, *FAILED_HEADERS), settings)
    headers = {"name": ITEM_HEADERS, "wear": WEAR_HEADERS, "failed": FAILED_HEADERS}
    used = name, worn, broken = columns_for(grid, headers, optional="failed")
    assert name is not None and worn is not None
    spare = [column for column in range(len(grid.headers)) if column not in used]
    doubts = [] if broken is not None or "failed" in grid.chosen else _hidden_failures(grid, spare)
    grid = dataclasses.replace(grid, text_columns=frozenset([name]))
    rows = rows_named(grid, name, names)
    wear, failed = grid.numbers(worn), np.zeros(len(grid), bool) if broken is None else _failed(grid, broken)
    for row in np.flatnonzero(np.isnan(wear) & ~failed).tolist():
        raise grid.error(grid.lack(row, worn), row, worn)
    for row in np.flatnonzero(np.abs(wear) > LARGEST_NUMBER).tolist():
        raise grid.error(f"{quote(grid.columns[worn].text(row))} is too large a reading", row, worn)
    warnings = [*grid.warnings, *doubts, *grid.unused(used)]
    if any("%" in text for text in grid.texts(worn).tolist()):
        warnings.append(grid.remark("a reading such as 5% was taken as a wear of 0.05, not as a share of the limit."))
    return WearReadings(wear[rows], failed[rows], warnings)


def _failed(grid: Grid, column: int) -> Mask:
    """From yes and no, or from words such as `broken` and `ok`."""
    labels, places = grid.labels(column)
    states = [_STATES.get(read_phrase(label)) if truth_of(label) is None else truth_of(label) for label in labels]
    return grid.flags(column) if None in states else np.array(states, dtype=bool)[places]


def _hidden_failures(grid: Grid, spare: Sequence[int]) -> list[str]:
    """Refuse a column that says what failed, and warn of one that may: passing it over would hide a failure."""
    doubts = []
    for column in spare:
        key, header, labels = grid.keys[column], quote(grid.headers[column]), grid.labels(column)[0]
        advice = f"say --column failed={header}; if not, --column failed="
        phrases = {read_phrase(label) for label in labels if len(label) > 1}
        if (
            "fail" in key
            or closest(key, ["failed"])
            or (Phrase(Event.FAILURE) in phrases and phrases <= _STATES.keys())
        ):
            raise grid.error(f"unknown column; did you mean 'failed'? If so, {advice}", column=column)
        marks = {truth_of(label) for label in labels if label}
        if any(phrase.event == Event.FAILURE for phrase in phrases) or (True in marks and None not in marks):
            doubts.append(grid.remark(f"the column {header} was left out. If it says what failed, {advice}"))
    return doubts
