"""Leaving a host program's warning filters as they were found."""

import functools
import os
import threading
import warnings
from collections.abc import Callable
from typing import ParamSpec, TypeVar

_Arguments = ParamSpec("_Arguments")
_Returned = TypeVar("_Returned")


class _SavedFilters:
    """Restores the warnings filters when the last of any overlapping calls ends.

    NumPy, SciPy and others add filters when first imported, and use `catch_warnings`, which under threads can leave
    its temporary filters behind.
    """

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self._lock = threading.Lock()
        self._calls = 0
        self._filters: list[object] = []

    def __enter__(self) -> None:
        with self._lock:
            if not self._calls:
                self._filters = list(warnings.filters)
            self._calls += 1

    def __exit__(self, *exception: object) -> None:
        with self._lock:
            self._calls = max(self._calls - 1, 0)
            if not self._calls and warnings.filters != self._filters:
                warnings.resetwarnings()
                warnings.filters.extend(self._filters)  # type: ignore[attr-defined]


_saved = _SavedFilters()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_saved.reset)


def restores_warning_filters(function: Callable[_Arguments, _Returned]) -> Callable[_Arguments, _Returned]:
    """Marks a public function."""

    @functools.wraps(function)
    def restoring(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Returned:
        with _saved:
            return function(*args, **kwargs)

    return restoring
