"""A mail about the start of an alarm, and who has yet to get it."""

import email.utils
import math
from collections.abc import Sequence
from dataclasses import dataclass

from formulations.core.errors import listed, shorten
from optim.answers.monitor import Monitor, Verdict
from optim.answers.wording import counted, number

_MOST_LISTED = 50


@dataclass(eq=False)
class Letter:
    """Its `message_id` and `date` are the same at every try, so that a mail program shows a second copy as one."""

    message_id: str
    date: str
    waiting: list[str]
    subject: str = ""
    body: str = ""
    first_time: str = ""
    alarms: int = 0
    # Someone has it, or may have it, so its words can no longer change.
    released: bool = False

    def tell_of(self, monitor: Monitor, starts: Sequence[Verdict]) -> None:
        assets = list(dict.fromkeys(start.reading.asset for start in starts))
        self.first_time, self.alarms = starts[0].reading.time, len(starts)
        self.subject = (
            f"Alarm: {_subject(monitor, listed(assets, 3) if assets[0] else '')} at {shorten(self.first_time)}"
        )
        by_asset: dict[str, list[Verdict]] = {asset: [] for asset in assets}
        for start in starts:
            by_asset[start.reading.asset].append(start)
        self.body = "\n\n".join(_paragraphs(monitor, *each) for each in by_asset.values())


def blank_letter(sender: str, recipients: Sequence[str]) -> Letter:
    message_id = email.utils.make_msgid(domain=sender.rpartition("@")[2])
    return Letter(message_id, email.utils.formatdate(localtime=True), list(recipients))


def _subject(monitor: Monitor, assets: str) -> str:
    return shorten(monitor.name) + (f" ({shorten(assets)})" if assets else "")


def _paragraphs(monitor: Monitor, first: Verdict, *later: Verdict) -> str:
    values = zip(monitor.sensors, first.reading.values, strict=True)
    in_a_row = f", for {monitor.persistence} readings in a row" if monitor.persistence > 1 else ""
    lines = [
        f"An alarm started on {_subject(monitor, first.reading.asset)} at {first.reading.time}.",
        f"The probability of a fault was {first.probability:.3f}; the threshold is {monitor.threshold:g}{in_a_row}.",
        "",
        *(f"  {sensor}: {'no value' if math.isnan(value) else number(value, 7)}" for sensor, value in values),
    ]
    if later:
        lines += ["", f"It has since stopped and started again {counted(len(later), 'time')}, most recently at:"]
        lines += [f"  {verdict.reading.time} ({verdict.probability:.3f})" for verdict in later[-_MOST_LISTED:]]
    return "\n".join(lines)
