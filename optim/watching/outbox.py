"""When to mail: once as an alarm starts, at most once in a cooldown, and again and again until the server takes it."""

import math
import threading
import time
from collections.abc import Callable, Sequence

from formulations.core.errors import shorten
from optim.answers.monitor import Monitor, Verdict
from optim.answers.wording import counted, number
from optim.watching.mail import Mailer, MailError

FIRST_RETRY_SECONDS = 1.0
LONGEST_RETRY_SECONDS = 30.0
_MOST_LISTED = 50


class Outbox:
    """Sends from a thread of its own, so that a slow or dead server never holds up the verdicts."""

    def __init__(self, mailer: Mailer, monitor: Monitor, cooldown: float, tell: Callable[[str], None]) -> None:
        self._mailer, self._monitor, self._cooldown, self._tell = mailer, monitor, cooldown, tell
        self._changed = threading.Condition()
        self._starts: list[Verdict] = []
        self._alarming = self._closing = False
        self._cool_at = self._retry_at = -math.inf
        self._retry_seconds = FIRST_RETRY_SECONDS
        self._failure = ""
        self._thread = threading.Thread(target=self._work, name="optim mail", daemon=True)
        self._thread.start()

    def note(self, verdicts: Sequence[Verdict]) -> None:
        with self._changed:
            for verdict in verdicts:
                if verdict.alarm and not self._alarming:
                    self._starts.append(verdict)
                    self._changed.notify()
                self._alarming = verdict.alarm

    def close(self) -> None:
        """Try once more to send what is due, and say what is left."""
        with self._changed:
            self._closing = True
            self._changed.notify()
        self._thread.join()
        if self._starts:
            why = self._failure or "the cooldown was not over"
            first = self._starts[0].reading.time
            self._tell(f"No mail was sent for {counted(len(self._starts), 'alarm')}, from {first} on: {why}.")

    def _work(self) -> None:
        while True:
            with self._changed:
                while (wait := self._seconds_until_due()) > 0:
                    if self._closing:
                        return
                    self._changed.wait(min(wait, 3600))
                # Alarms that started during a cooldown share the mail that ends it.
                starts, last_try = self._starts[: None if self._cooldown else 1], self._closing
            if not self._send(starts) and last_try:
                return

    def _seconds_until_due(self) -> float:
        due = self._cool_at if self._closing else max(self._cool_at, self._retry_at)
        return due - time.monotonic() if self._starts else math.inf

    def _send(self, starts: list[Verdict]) -> bool:
        subject = f"Alarm: {shorten(self._monitor.name)} at {shorten(starts[0].reading.time)}"
        try:
            refused = self._mailer.send(subject, _body(self._monitor, starts))
        except MailError as error:
            if str(error) != self._failure:
                self._tell(f"Mail through {self._mailer.host}:{self._mailer.port} failed: {error}. Trying again.")
            self._failure, self._retry_at = str(error), time.monotonic() + self._retry_seconds
            self._retry_seconds = min(1.5 * self._retry_seconds, LONGEST_RETRY_SECONDS)
            return False
        with self._changed:
            del self._starts[: len(starts)]
        self._failure, self._retry_seconds = "", FIRST_RETRY_SECONDS
        self._cool_at = time.monotonic() + self._cooldown
        reached = ", ".join(address for address in self._mailer.recipients if address not in refused)
        self._tell(f"Mailed {reached} about the alarm at {starts[0].reading.time}.")
        if refused:
            self._tell(f"The mail server refused {', '.join(refused)}.")
        return True


def _body(monitor: Monitor, starts: list[Verdict]) -> str:
    first, *later = starts
    values = zip(monitor.sensors, first.reading.values, strict=True)
    lines = [
        f"An alarm started on {monitor.name} at {first.reading.time}.",
        f"The probability of a fault was {first.probability:.3f}; the threshold is {monitor.threshold:g}.",
        "",
        *(f"  {sensor}: {'no value' if math.isnan(value) else number(value, 7)}" for sensor, value in values),
    ]
    if later:
        lines += ["", f"It has since stopped and started again {counted(len(later), 'time')}, most recently at:"]
        lines += [f"  {verdict.reading.time} ({verdict.probability:.3f})" for verdict in later[-_MOST_LISTED:]]
    return "\n".join(lines)
