"""A schedule as an iCalendar file of all-day events."""

import datetime
import re

from icalendar import Calendar, Event, vText

from optim.answers.wording import duration
from optim.planning.jobs import Job
from optim.planning.schedule_text import note, price_in_words
from optim.planning.timetable import Timetable

_LINE_BREAKS = re.compile("\r\n|[\r\n\x85\u2028\u2029]")
_FORBIDDEN = re.compile("[\x00-\x08\x0b-\x1f\x7f]")


class _Text(vText):
    """Escaped as RFC 5545 asks: icalendar would turn the `\\N` in a name like `A\\North` into a line break."""

    def to_ical(self) -> bytes:
        return _FORBIDDEN.sub("\ufffd", _LINE_BREAKS.sub(r"\\n", re.sub(r"[\\;,]", r"\\\g<0>", self))).encode()


def calendar_file(schedule: Timetable) -> bytes:
    calendar = Calendar()
    calendar.add("prodid", "-//maintenance-optim//schedule//EN")
    calendar.add("version", "2.0")
    calendar["x-wr-calname"] = _Text(f"Maintenance of {schedule.instance}" if schedule.instance else "Maintenance")
    for job in schedule.jobs:
        calendar.add_component(_event(schedule, job))
    return calendar.to_ical()


def _event(schedule: Timetable, job: Job) -> Event:
    event, machine = Event(), schedule.instance
    event.add("uid", job.uid)
    # Not the present time, so that the same schedule is the same file.
    event.add("dtstamp", datetime.datetime.combine(schedule.start, datetime.time(), datetime.UTC))
    event.add("dtstart", job.date)
    event.add("dtend", job.date + datetime.timedelta(days=1))
    event.add("transp", "TRANSPARENT")
    named = not machine or job.title.endswith(f" {machine}")
    event["summary"] = _Text(job.title if named else f"{machine}: {job.title}")
    lines = [f"{'Time' if schedule.measure == 'hours' else 'Cost'}: {price_in_words(schedule, job.price)}"]
    if schedule.usage_per_day is not None:
        lines.append(f"Due {duration(job.elapsed, schedule.units)} after {schedule.start}")
    if remark := note(job):
        lines.append(f"Note: {remark}")
    lines += [schedule.rule] if job.parts == (machine or "machine",) else [f"- {part}" for part in job.parts]
    event["description"] = _Text("\n".join(lines))
    return event
