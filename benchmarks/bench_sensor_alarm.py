"""sensor-alarm at size, and how soon `optim watch` judges a row.

The readings are invented: 100,000 minutes of 15 autocorrelated sensors in a CSV file, with a noisy fault that follows
two of them. The solve is timed in a fresh process, from before `import optim` to the result, with that process's peak
memory. Then `optim watch` follows a file in a process of its own, and each of 100 rows is timed from being appended, at
a random moment, until its verdict is read from the pipe. That includes the wait for the next look at the file.
"""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.signal import lfilter

from benchmarks.measure import ROOT, Figure, in_fresh_process

READINGS, SENSORS, LIVE_ROWS = 100_000, 15, 100
SOLVE = """
import time
started = time.perf_counter()
import optim
result = optim.solve({path!r})
print(time.perf_counter() - started, result.details["baseline"]["saving"])
"""


def write_instance(folder: Path) -> tuple[Path, list[str]]:
    rng = np.random.default_rng(0)
    values = lfilter([0.2], [1, -0.98], rng.normal(size=(READINGS, SENSORS)), axis=0)
    fault = values[:, 0] + values[:, 1] + 0.5 * rng.normal(size=READINGS) > 2.2
    times = np.datetime64("2025-01-01T00:00") + np.arange(READINGS)
    lines = [",".join(["time", *(f"sensor {number}" for number in range(SENSORS)), "fault"]) + "\n"]
    for moment, row, label in zip(times, values.tolist(), fault, strict=True):
        lines.append(f"{moment},{','.join(f'{value:.4f}' for value in row)},{label:d}\n")
    (folder / "readings.csv").write_text("".join(lines))
    keys = {"kind": "sensor-alarm", "readings": "readings.csv", "time": "time", "label": "fault"}
    (folder / "alarm.json").write_text(json.dumps(keys | {"costs": {"false_alarm": 1, "missed": 10}}))
    return folder / "alarm.json", lines


def delays(instance: Path, lines: list[str]) -> list[float]:
    live, found, rng = instance.with_name("live.csv"), [], np.random.default_rng(0)
    live.write_text("".join(lines[:2]))
    command = [sys.executable, "-m", "optim", "watch", str(instance), "--plan", '{"threshold": 0.1}']
    process = subprocess.Popen(
        [*command, "--readings", str(live)], cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    )
    with process, live.open("a", buffering=1) as file:
        try:
            assert process.stdout and process.stdout.readline(), "the watch did not start"
            for line in lines[2 : 2 + LIVE_ROWS]:
                time.sleep(rng.uniform(0, 0.1))
                started = time.perf_counter()
                file.write(line)
                assert process.stdout.readline().startswith(line.partition(",")[0])
                found.append(time.perf_counter() - started)
        finally:
            process.terminate()
    return found


def run() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        instance, lines = write_instance(Path(folder))
        printed, megabytes = in_fresh_process(SOLVE.format(path=str(instance)))
        seconds, saving = map(float, printed.split())
        what = f"sensor-alarm, {READINGS:,} readings of {SENSORS} sensors"
        yield Figure(f"{what}: solve", f"{seconds:.1f} s", "60 s", seconds <= 60)
        yield Figure(f"{what}: peak memory", f"{megabytes:.0f} MB", "1 GB", megabytes <= 1000)
        yield Figure(f"{what}: saving over the baseline", f"{saving:.0%}")
        median, worst = 1000 * np.quantile(delays(instance, lines), [0.5, 1])
        measured = f"median {median:.0f} ms, worst {worst:.0f} ms"
        yield Figure("watch: from a row written to its verdict", measured, "100 ms", bool(worst <= 100))
