"""What an inspection saw: a wear reading for each component, or one finding."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from formulations.core.errors import InputError, closest, quote
from formulations.core.limits import LARGEST_NUMBER
from optim.answers.work_order import Finding, WearReadings
from optim.reading.condition.named_rows import Settings, named_table, rows_named
from optim.reading.vocabulary.headers import FAILED_HEADERS, ITEM_HEADERS, WEAR_HEADERS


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
    used = name, worn, broken = grid.require(*ITEM_HEADERS), grid.require(*WEAR_HEADERS), grid.find(*FAILED_HEADERS)
    for column, key in enumerate(grid.keys if broken is None else ()):
        if column not in used and ("fail" in key or closest(key, ["failed"])):  # passing it over would hide a failure
            raise grid.error("unknown column; did you mean 'failed'? If not, name it less like that", column=column)
    grid = dataclasses.replace(grid, text_columns=frozenset([name]))
    rows = rows_named(grid, name, names)
    wear, failed = grid.numbers(worn), np.zeros(len(grid), bool) if broken is None else grid.flags(broken)
    for row in np.flatnonzero(np.isnan(wear) & ~failed).tolist():
        raise grid.error(grid.lack(row, worn), row, worn)
    for row in np.flatnonzero(np.abs(wear) > LARGEST_NUMBER).tolist():
        raise grid.error(f"{quote(grid.columns[worn].text(row))} is too large a reading", row, worn)
    warnings = [*grid.warnings, *grid.unused(used)]
    if any("%" in text for text in grid.texts(worn).tolist()):
        warnings.append(grid.remark("a reading such as 5% was taken as a wear of 0.05, not as a share of the limit."))
    return WearReadings(wear[rows], failed[rows], warnings)
