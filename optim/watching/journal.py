"""What a watch has mailed, and what it still owes, kept in a file for the next watch."""

import hashlib
import json
import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

from formulations.core.errors import InputError, Unreadable
from optim.answers.monitor import Verdict
from optim.watching.letters import Letter
from optim.watching.mail import Mailer
from optim.writing.atomic import make_folder, write_atomically

MOST_REMEMBERED = 50_000  # alarms
_MOST_BYTES = 2**26


@dataclass
class _Saved:
    alarms: list[str]
    letters: list[Letter]


class Journal:
    """An alarm is known by the reading that started it. `letters` are those that some recipient is still owed."""

    def __init__(self, path: Path | None, tell: Callable[[str], None], chosen: bool = False) -> None:
        """A file that the user has `chosen` is never written over unless it is a journal."""
        self._path, self._tell, self._failing = path, tell, False
        try:
            saved = _read(path)
        except InputError as error:
            if chosen:
                raise
            tell(f"Warning: {error}; alarms that were mailed before may be mailed again.")
            saved = _Saved([], [])
        self._alarms, self.letters = dict.fromkeys(saved.alarms), saved.letters
        self._earlier = set(saved.alarms)

    def knows(self, start: Verdict) -> bool:
        """Whether an earlier watch has dealt with this alarm."""
        return _mark(start) in self._earlier

    def save(self, starts: Iterable[Verdict] = ()) -> None:
        """`starts` have just been put in a letter."""
        self._alarms |= dict.fromkeys(map(_mark, starts))
        if len(self._alarms) > MOST_REMEMBERED:
            self._alarms = dict.fromkeys(list(self._alarms)[-MOST_REMEMBERED:])
        if self._path is None:
            return
        try:
            make_folder(self._path.parent)
            saved = {"alarms": list(self._alarms), "letters": [vars(letter) for letter in self.letters]}
            write_atomically(self._path, json.dumps(saved))
            self._failing = False
        except InputError as error:
            if not self._failing:
                self._tell(f"Warning: {error}. After a restart alarms may be mailed again; --state names another file.")
            self._failing = True


def open_journal(chosen: Path | None, files: Sequence[Path], mailer: Mailer, tell: Callable[[str], None]) -> Journal:
    """By default each watch has a file of its own, so that none keeps another's recipients from being told."""
    if chosen is not None:
        return Journal(chosen, tell, chosen=True)
    names = [str(file) if str(file) == "-" else os.path.realpath(file) for file in files]
    watch = _digest([names, mailer.host, mailer.port, sorted(mailer.recipients)])
    folder = os.environ.get("XDG_STATE_HOME") or os.environ.get("LOCALAPPDATA")
    try:
        return Journal(Path(folder or Path.home() / ".local" / "state") / "optim" / f"watch-{watch}.json", tell)
    except RuntimeError:  # an account with no home
        tell("Warning: there is no folder in which to note what was mailed; --state names a file for it.")
        return Journal(None, tell)


def _read(path: Path | None) -> _Saved:
    if path is None:
        return _Saved([], [])
    try:
        with path.open("rb") as file:
            content = file.read(_MOST_BYTES)
        return TypeAdapter(_Saved).validate_python(json.loads(content)) if content else _Saved([], [])
    except (FileNotFoundError, NotADirectoryError):
        return _Saved([], [])
    except OSError as error:
        raise InputError(Unreadable(error.strerror or str(error)), place=str(path)) from None
    except (ValidationError, ValueError, RecursionError):
        raise InputError("is not a file in which a watch has noted its mail", place=str(path)) from None


def _mark(start: Verdict) -> str:
    """With the values, since a clock that counts from 0 gives the same times again."""
    return _digest([start.reading.asset, start.reading.time, list(start.reading.values)])


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:16]
