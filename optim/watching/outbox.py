"""When to mail: once as an alarm starts, at most once in a cooldown, and again until each recipient has it."""

import math
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from optim.answers.monitor import Monitor, Verdict
from optim.answers.wording import counted
from optim.watching.journal import Journal
from optim.watching.letters import Letter, blank_letter
from optim.watching.mail import Mailer, MailError, Trouble

# The first and the longest wait before another try, in seconds.
RETRIES: dict[Trouble, tuple[float, float]] = {
    "passing": (1, 30),
    "deferred": (5, 300),
    "unconfirmed": (300, 3600),  # each try may be another copy
    "refused": (300, 3600),
    "login": (3600, 6 * 3600),  # accounts are locked after a few wrong passwords
}
MOST_OWED = 1000  # letters that wait for only some of their recipients
STOPPING_SECONDS = 30
_PATIENCE_SECONDS = 5


@dataclass
class _Retry:
    """`final` says that closing the outbox brings no further try."""

    at: float = -math.inf
    seconds: float = 0
    cause: str = ""
    final: bool = False

    def postpone(self, error: MailError, closing: bool) -> None:
        first, longest = RETRIES[error.trouble]
        self.seconds = min(max(1.5 * self.seconds, first), longest)
        self.at, self.cause = time.monotonic() + self.seconds, str(error)
        self.final = closing or error.trouble not in ("passing", "deferred")

    def due(self, closing: bool) -> float:
        return (math.inf if self.final else -math.inf) if closing else self.at


class Outbox:
    """Sends from a thread of its own, so that a slow or dead server never holds up the verdicts."""

    def __init__(
        self, mailer: Mailer, monitor: Monitor, cooldown: float, journal: Journal, tell: Callable[[str], None]
    ) -> None:
        self._mailer, self._monitor, self._cooldown, self._tell = mailer, monitor, cooldown, tell
        self._journal, self._letters = journal, journal.letters
        for letter in self._letters:
            letter.waiting = [address for address in letter.waiting if address in mailer.recipients]
        self._letters[:] = [letter for letter in self._letters if letter.waiting]
        self._changed = threading.Condition()
        self._starts: dict[str, list[Verdict]] = {}  # by asset, those in no letter yet
        self._drafted: dict[Letter, list[Verdict]] = {}  # those in a letter that nobody has yet
        self._alarming: set[str] = set()
        self._cool_at: dict[str, float] = {}
        self._retries: dict[Letter, _Retry] = {}
        self._server = _Retry()  # holds up every letter
        self._closing = self._behind = self._dropped = self._told_of_old = False
        self._thread = threading.Thread(target=self._work, name="optim mail", daemon=True)
        self._thread.start()

    def note(self, verdicts: Sequence[Verdict], behind: bool = False) -> None:
        """While `behind`, old rows are still being read, and may yet show that an alarm has been dealt with."""
        with self._changed:
            for verdict in verdicts:
                asset = verdict.reading.asset
                if not verdict.alarm:
                    self._alarming.discard(asset)
                elif asset not in self._alarming:
                    self._alarming.add(asset)
                    self._note_start(verdict)
            self._behind = behind
            self._changed.notify()

    def close(self, stopping: bool = False) -> bool:
        """Try once more to send what is due, and say what is left. True if every recipient has had every mail."""
        with self._changed:
            self._closing = True
            self._changed.notify()
        self._thread.join(min(_PATIENCE_SECONDS, STOPPING_SECONDS))
        if self._thread.is_alive():
            self._tell("Waiting for the mail server; Ctrl-C ends the wait.")
            self._thread.join(STOPPING_SECONDS if stopping else None)
        with self._changed:
            for letter in list(self._letters):
                self._tell(self._left_over(letter))
            if starts := [start for each in self._starts.values() for start in each]:
                why = "an earlier mail is waiting" if self._blocked() else "the cooldown was not over"
                alarms, first = counted(len(starts), "alarm"), starts[0].reading.time
                self._tell(f"No mail was sent for {alarms}, from {first} on: {why}.")
            return not (self._letters or starts or self._dropped)

    def _note_start(self, start: Verdict) -> None:
        if not self._journal.knows(start):
            self._starts.setdefault(start.reading.asset, []).append(start)
            return
        self._starts.pop(start.reading.asset, None)  # older still, and found only because the plan has changed
        if not self._told_of_old:
            self._tell(f"Alarms that an earlier watch dealt with are not mailed again, from {start.reading.time} on.")
        self._told_of_old = True

    def _left_over(self, letter: Letter) -> str:
        retry, alarms = self._retries.get(letter, self._server), counted(letter.alarms, "alarm")
        about, why = f"for {alarms}, from {letter.first_time} on", retry.cause or self._server.cause
        if self._thread.is_alive():
            return f"The mail {about}, may or may not have been sent: the server has not answered yet."
        if letter.released:
            return f"The mail {about}, is not known to have reached {', '.join(letter.waiting)}: {why}."
        return f"No mail was sent {about}: {why}."

    def _work(self) -> None:
        while True:
            with self._changed:
                while (letter := self._next_letter()) is None:
                    if self._closing:
                        return
                    self._changed.wait(min(max(self._next_moment() - time.monotonic(), 0.01), 3600))
                closing = self._closing
            self._send(letter, closing)

    def _due(self, letter: Letter) -> float:
        return max(retry.due(self._closing) for retry in (self._server, self._retries.get(letter, self._server)))

    def _blocked(self) -> bool:
        """While the server takes no mail, more letters would only pile up."""
        return any(not letter.released for letter in self._letters)

    def _next_moment(self) -> float:
        now = time.monotonic()
        cooled = (self._cool_at.get(asset, now) for asset in self._starts)
        return min((*map(self._due, self._letters), *(moment for moment in cooled if moment > now)), default=math.inf)

    def _next_letter(self) -> Letter | None:
        now = time.monotonic()
        ready = [asset for asset in self._starts if self._cool_at.get(asset, now) <= now]
        if ready and (self._closing or not self._behind):
            self._draft(ready)
        due = [letter for letter in self._letters if self._due(letter) <= now]
        return min(due, key=lambda letter: letter.released, default=None)

    def _draft(self, ready: list[str]) -> None:
        """Alarms that started during a cooldown, or while the server was down, share a mail."""
        if not self._blocked():
            self._letters.append(blank_letter(self._mailer.sender, self._mailer.recipients))
            self._drafted = {self._letters[-1]: []}
        elif not (self._cooldown and self._letters[-1] in self._drafted):
            return
        if self._cooldown:
            starts = [start for asset in ready for start in self._starts.pop(asset)]
        else:
            starts = [self._starts[ready[0]].pop(0)]
            self._starts = {asset: rest for asset, rest in self._starts.items() if rest}
        letter = self._letters[-1]
        self._drafted[letter] += starts
        letter.tell_of(self._monitor, self._drafted[letter])
        self._journal.save(starts)

    def _send(self, letter: Letter, closing: bool) -> None:
        try:
            refusals = self._mailer.send(letter)
        except MailError as error:
            with self._changed:
                self._failed(letter, error, closing)
            return
        with self._changed:
            self._server = _Retry()
            self._release(letter)
            if reached := [address for address in letter.waiting if address not in refusals]:
                self._tell(f"Mailed {', '.join(reached)} about the alarm at {letter.first_time}.")
            for address, refusal in refusals.items():
                if refusal.trouble == "deferred":
                    self._postpone(self._retries.setdefault(letter, _Retry()), refusal, closing and not reached)
                else:
                    self._dropped = True
                    self._tell(f"The mail server refused {address}: {refusal}.")
            letter.waiting = [address for address, refusal in refusals.items() if refusal.trouble == "deferred"]
            if not letter.waiting:
                self._forget(letter)
            elif len(self._letters) > MOST_OWED:
                self._dropped = True
                self._tell(f"Given up. {self._left_over(self._letters[0])}")
                self._forget(self._letters[0])
            self._journal.save()

    def _failed(self, letter: Letter, error: MailError, closing: bool) -> None:
        if error.trouble != "unconfirmed":
            self._postpone(self._server, error, closing)
            return
        self._release(letter)
        self._postpone(self._retries.setdefault(letter, _Retry()), error, closing)
        self._journal.save()

    def _postpone(self, retry: _Retry, error: MailError, closing: bool) -> None:
        is_news = str(error) != retry.cause
        retry.postpone(error, closing)
        if is_news:
            later = f" in {counted(round(retry.seconds / 60), 'minute')}" if retry.seconds >= 60 else ""
            verb = "was not confirmed" if error.trouble == "unconfirmed" else "failed"
            again = "" if closing else f" Trying again{later}."
            self._tell(f"Mail through {self._mailer.host}:{self._mailer.port} {verb}: {error}.{again}")

    def _release(self, letter: Letter) -> None:
        letter.released = True
        for start in self._drafted.pop(letter, ()):
            self._cool_at[start.reading.asset] = time.monotonic() + self._cooldown

    def _forget(self, letter: Letter) -> None:
        self._letters.remove(letter)
        self._retries.pop(letter, None)
