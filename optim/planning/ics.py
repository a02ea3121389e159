"""A schedule as an iCalendar file of all-day events."""

import datetime
import os
import re
import threading
import time
from collections.abc import Sequence

from icalendar import Calendar, Event, Timezone, TimezoneStandard, vText

from formulations.core.errors import listed
from optim.answers.wording import duration, number
from optim.planning.jobs import Job
from optim.planning.schedule_text import note, price_in_words
from optim.planning.timetable import Timetable
from optim.planning.workshop import FleetJob, hours_of

_LINE_BREAKS = re.compile("\r\n|[\r\n\x85\u2028\u2029]")
_FORBIDDEN = re.compile("[\x00-\x08\x0b-\x1f\x7f]")

_FIRST_REVISION = 1_735_689_600  # the start of 2025, in seconds since 1970; a SEQUENCE has 31 bits
_stamping = threading.Lock()
_last_stamp = 0


class _Text(vText):
    """Escaped as RFC 5545 asks: icalendar would turn the `\\N` in a name like `A\\North` into a line break."""

    def to_ical(self) -> bytes:
        return _FORBIDDEN.sub("\ufffd", _LINE_BREAKS.sub(r"\\n", re.sub(r"[\\;,]", r"\\\g<0>", self))).encode()


def calendar_file(schedule: Timetable) -> bytes:
    calendar = Calendar()
    calendar.add("prodid", "-//maintenance-optim//schedule//EN")
    calendar.add("version", "2.0")
    calendar["x-wr-calname"] = _Text(f"Maintenance of {schedule.instance}" if schedule.instance else "Maintenance")
    stamp = _stamp()
    if schedule.load:
        events = [_event(jobs[0], *_visit_in_words(schedule, jobs), stamp) for jobs in schedule.fleet_visits()]
    else:
        events = [_event(job, *_job_in_words(schedule, job), stamp) for job in schedule.jobs]
    for event in events:
        calendar.add_component(event)
    if not schedule.jobs:
        calendar.add_component(_placeholder())
    return calendar.to_ical()


def _stamp() -> int:
    """The second of this revision, later than any before it. SOURCE_DATE_EPOCH fixes it, for files that must repeat."""
    global _last_stamp
    if re.fullmatch("[0-9]{1,10}", fixed := os.environ.get("SOURCE_DATE_EPOCH", "")):
        return int(fixed)
    with _stamping:
        _last_stamp = max(int(time.time()), _last_stamp + 1)
        return _last_stamp


def _placeholder() -> Timezone:
    """RFC 5545 asks for at least one component, and a time zone shows in no calendar."""
    zone, standard = Timezone(), TimezoneStandard()
    zone.add("tzid", "UTC")
    standard.add("dtstart", datetime.datetime(1970, 1, 1))
    standard.add("tzoffsetfrom", datetime.timedelta())
    standard.add("tzoffsetto", datetime.timedelta())
    zone.add_component(standard)
    return zone


def _event(job: Job, title: str, lines: Sequence[str], stamp: int) -> Event:
    event = Event()
    event.add("uid", job.uid)
    # Of two events with one UID, a calendar keeps the higher SEQUENCE, and then the later DTSTAMP (RFC 5546, 2.1.5).
    event.add("sequence", max(stamp - _FIRST_REVISION, 0))
    event.add("dtstamp", datetime.datetime.fromtimestamp(stamp, datetime.UTC))
    event.add("dtstart", job.date)
    event.add("dtend", job.date + datetime.timedelta(days=1))
    event.add("transp", "TRANSPARENT")
    event["summary"] = _Text(title)
    event["description"] = _Text("\n".join(lines))
    return event


def _visit_in_words(schedule: Timetable, jobs: Sequence[FleetJob]) -> tuple[str, list[str]]:
    lines = [f"Cost: {price_in_words(schedule, sum(job.price for job in jobs))}"]
    if hours := hours_of(jobs):
        lines.append(f"Hours: {number(hours)}")
    parts = [job.part for job in jobs]
    return f"{jobs[0].asset}: renew {listed(parts, 4)}", [*lines, *(f"- {part}" for part in parts)]


def _job_in_words(schedule: Timetable, job: Job) -> tuple[str, list[str]]:
    machine = schedule.instance
    named = not machine or job.title.endswith(f" {machine}")
    lines = [f"{'Time' if schedule.measure == 'hours' else 'Cost'}: {price_in_words(schedule, job.price)}"]
    if schedule.usage_per_day is not None:
        lines.append(f"Due {duration(job.elapsed, schedule.units)} after {schedule.start}")
    if remark := note(job):
        lines.append(f"Note: {remark}")
    lines += [schedule.rule] if job.parts == (machine or "machine",) else [f"- {part}" for part in job.parts]
    return job.title if named else f"{machine}: {job.title}", lines
