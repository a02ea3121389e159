"""Importing a kind, a solver or a public name when it is first used."""

import os
import pkgutil
import threading
from typing import Any

_turns = threading.RLock()


def _renew_lock() -> None:
    """The thread that held the lock does not exist in a forked child."""
    global _turns
    _turns = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew_lock)


def imported(name: str) -> Any:
    """Of `module:attribute`. Threads take turns: importing a package and its module at the same time can deadlock."""
    with _turns:
        return pkgutil.resolve_name(name)
