"""Numba kernels that are safe in a host program: serial, free of the GIL, and cached only where that is possible.

A cached kernel does not notice a change in a callee in another file, so keep a kernel and its callees together.
"""

import contextlib
import logging
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.core.errors import NumbaError
from numba.core.sigutils import normalize_signature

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


def borrowing_kernel(function: _Function) -> _Function:
    """A kernel that makes no arrays, so need not count references, which is slow where small calls pass many arrays."""
    return kernel(function, _nrt=False)


def kernel(function: _Function, **options: bool) -> _Function:
    compiler: Callable[..., Any] = partial(numba.njit, function, nogil=True, error_model="numpy", **options)
    try:
        cached = compiler(cache=True)
    except RuntimeError:  # a read-only install with no home folder has nowhere to cache
        return cast(_Function, compiler())
    through_cache = cached.compile

    def compile_anyhow(signature: object) -> object:
        """A cache that is damaged, or cannot be saved, costs only the time to compile."""
        try:
            return through_cache(signature)
        except NumbaError:
            raise
        except Exception:  # a damaged file can raise anything
            arguments = tuple(normalize_signature(signature)[0])
        if not cached.overloads:
            with contextlib.suppress(Exception):
                cached.recompile()  # empties the index, so that a sound copy replaces the damaged one
                through_cache(signature)
        if arguments not in cached.overloads:
            plain = compiler()
            plain.compile(signature)
            uncached.append(plain)
            cached.add_overload(plain.overloads[arguments])
        return cached.overloads[arguments].entry_point

    uncached: list[object] = []  # Numba frees the code of a dispatcher that nothing holds
    cached.compile = compile_anyhow
    return cast(_Function, cached)
