"""Numba kernels that are safe in a host program: serial, free of the GIL, and cached only where that is possible.

A cached kernel does not notice a change in a callee in another file, so keep a kernel and its callees together.
"""

import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

_Function = TypeVar("_Function", bound=Callable[..., Any])
_log = logging.getLogger("optim")


class _CompilationNotice(event.Listener):  # type: ignore[misc,unused-ignore]
    def __init__(self) -> None:
        self.announced = False

    def on_start(self, started: event.Event) -> None:
        module = started.data["dispatcher"].py_func.__module__ or ""
        if not self.announced and module.startswith(("formulations.", "solvers.")):
            self.announced = True
            _log.info("Compiling for this machine. Later runs reuse the result where it can be saved.")

    def on_end(self, ended: event.Event) -> None:
        pass


event.register("numba:compile", _CompilationNotice())


def kernel(function: _Function) -> _Function:
    try:
        return cast(_Function, numba.njit(function, nogil=True, error_model="numpy", cache=True))
    except RuntimeError:  # a read-only install with no home folder has nowhere to cache
        return cast(_Function, numba.njit(function, nogil=True, error_model="numpy"))
