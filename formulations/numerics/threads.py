"""Spreading independent pieces of work that release the GIL over the cores."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

_Item = TypeVar("_Item")
_Done = TypeVar("_Done")


def thread_count() -> int:
    """The environment variable OPTIM_THREADS, or else the cores that this process may use."""
    asked = os.environ.get("OPTIM_THREADS", "").strip()
    return int(asked) if asked.isdecimal() and int(asked) else core_count()


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_threads(work: Callable[[_Item], _Done], items: Sequence[_Item]) -> list[_Done]:
    """The results in order. The pool lasts one call, so that none is left over for a fork to break."""
    threads = min(thread_count(), len(items))
    if threads <= 1:
        return [work(item) for item in items]
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(work, items))
