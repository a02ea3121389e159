"""What benchmarks share. A benchmark is a module `bench_NAME` whose `run()` yields Figures."""

import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parent.parent


@dataclass(frozen=True)
class Figure:
    """One published figure. `met` is None where there is no target, or where it could not be measured."""

    what: str
    measured: str
    target: str = ""
    met: bool | None = None


def best_seconds(job: Callable[[], object], repeats: int = 3) -> float:
    """The shortest of several timings, which is the one least disturbed by other work."""
    timings = []
    for _ in range(repeats):
        started = time.perf_counter()
        job()
        timings.append(time.perf_counter() - started)
    return min(timings)


def in_fresh_process(code: str) -> tuple[str, float]:
    """What `code` prints, and the peak memory of its process in MB (Linux)."""
    peak = "\nprint(next(line.split()[1] for line in open('/proc/self/status') if line.startswith('VmHWM')))"
    done = subprocess.run([sys.executable, "-c", code + peak], cwd=ROOT, capture_output=True, text=True, check=True)
    printed, _, kilobytes = done.stdout.rstrip().rpartition("\n")
    return printed, int(kilobytes) / 1024
