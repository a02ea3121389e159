"""Importing a kind, a solver or a public name when it is first used."""

import pkgutil
from typing import Any

from formulations.numerics.locks import ForkSafeLock

_turns = ForkSafeLock()


def imported(name: str) -> Any:
    """Of `module:attribute`. Threads take turns: importing a package and its module at the same time can deadlock."""
    with _turns.current:
        return pkgutil.resolve_name(name)
