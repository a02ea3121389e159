"""Whole commands from a shell, with Python's start-up: the best of three times once compiled, and the peak memory.
Compiling is the extra time of a first solve with an empty Numba cache.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator

from benchmarks.measure import ROOT, Figure, best_seconds, in_fresh_process
from optim.api.examples import example_paths

_TARGET_SECONDS = {"locomotive": 2, "gearbox": 5}
_MOST_MB = 600


def _optim(*arguments: str, **environment: str) -> None:
    command = [sys.executable, "-m", "optim", *arguments]
    subprocess.run(command, cwd=ROOT, env=os.environ | environment, capture_output=True, check=True)


def run() -> Iterator[Figure]:
    seconds = best_seconds(lambda: _optim("--help"))
    yield Figure("`optim --help`", f"{seconds:.2f} s", "0.5 s", seconds <= 0.5)
    compiled = {}
    for name, path in example_paths().items():
        _, megabytes = in_fresh_process(f"from optim.cli.main import run; run(['solve', {str(path)!r}])")
        compiled[name] = seconds = best_seconds(lambda path=path: _optim("solve", str(path)))
        what, measured = f"`optim solve {name}.yaml`", f"{seconds:.1f} s, {megabytes:.0f} MB"
        if target := _TARGET_SECONDS.get(name):
            yield Figure(what, measured, f"{target} s, {_MOST_MB} MB", seconds <= target and megabytes <= _MOST_MB)
        else:
            yield Figure(what, measured)
    for name in ("gearbox", "lathe"):
        with tempfile.TemporaryDirectory() as cache:
            started = time.perf_counter()
            _optim("solve", f"instances/{name}.yaml", NUMBA_CACHE_DIR=cache)
            seconds = time.perf_counter() - started - compiled[name]
        yield Figure(f"compiling for `{name}`, once", f"{seconds:.0f} s", "30 s", seconds <= 30)
