"""The files that a schedule is saved as."""

import json
from collections.abc import Callable
from pathlib import Path

from formulations.core.errors import InputError
from optim.planning.schedule_text import job_rows
from optim.planning.timetable import Schedule
from optim.writing.csv_writing import csv_text


def _csv(schedule: Schedule) -> str:
    return csv_text(*job_rows(schedule))


def _xlsx(schedule: Schedule) -> bytes:
    from optim.planning.workbook import workbook

    return workbook(schedule)


def _ics(schedule: Schedule) -> bytes:
    from optim.planning.ics import calendar_file

    return calendar_file(schedule)


def _json(schedule: Schedule) -> str:
    return json.dumps(schedule.to_dict(), indent=2, allow_nan=False) + "\n"


_WRITERS: dict[str, Callable[[Schedule], str | bytes]] = {".csv": _csv, ".xlsx": _xlsx, ".ics": _ics, ".json": _json}


def writer_for(path: Path) -> Callable[[Schedule], str | bytes]:
    if path.suffix.lower() not in _WRITERS:
        raise InputError("must end in .csv, .xlsx, .ics or .json, which chooses the format", place=str(path))
    return _WRITERS[path.suffix.lower()]
