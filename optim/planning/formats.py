"""The files that a schedule is saved as."""

import json
from collections.abc import Callable
from pathlib import Path

from formulations.core.errors import InputError
from optim.planning.schedule_text import job_rows
from optim.planning.timetable import Timetable
from optim.writing.csv_writing import csv_text


def _csv(schedule: Timetable) -> str:
    return csv_text(*job_rows(schedule))


def _xlsx(schedule: Timetable) -> bytes:
    from optim.planning.workbook import workbook

    return workbook(schedule)


def _ics(schedule: Timetable) -> bytes:
    from optim.planning.ics import calendar_file

    return calendar_file(schedule)


def _json(schedule: Timetable) -> str:
    return json.dumps(schedule.to_dict(), indent=2, allow_nan=False) + "\n"


_WRITERS: dict[str, Callable[[Timetable], str | bytes]] = {".csv": _csv, ".xlsx": _xlsx, ".ics": _ics, ".json": _json}


def writer_for(path: Path) -> Callable[[Timetable], str | bytes]:
    if path.suffix.lower() not in _WRITERS:
        raise InputError("must end in .csv, .xlsx, .ics or .json, which chooses the format", place=str(path))
    return _WRITERS[path.suffix.lower()]
