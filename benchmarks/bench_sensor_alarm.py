"""sensor-alarm at size, and how soon `optim watch` judges a row.

The readings are invented: 100,000 minutes of 15 autocorrelated sensors in a CSV file, with a noisy fault that follows
two of them. The solve is timed in a fresh process, from before `import optim` to the result, with that process's peak
memory. Then `optim watch` follows a file in a process of its own, and each of 100 rows is timed from being appended, at
a random moment, until its verdict is read from the pipe. That includes the wait for the next look at the file.

If `OPTIM_THESIS_DATA` names a folder with the transformer thesis's `Overview.csv` and `CurrentVoltage.csv`, the figures
that the manual gives for that data follow; likewise if `OPTIM_SKAB_DATA` names the `data` folder of waico/SKAB.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.signal import lfilter

import optim
from benchmarks.measure import ROOT, Figure, in_fresh_process
from formulations.sensor_alarm import SensorAlarm
from formulations.sensor_alarm.forest import Forest
from formulations.sensor_alarm.validation import Predictions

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


def thesis_figures(folder: Path) -> Iterator[Figure]:
    readings = [str(folder / name) for name in ("Overview.csv", "CurrentVoltage.csv")]
    keys = {"kind": "sensor-alarm", "readings": readings, "time": "DeviceTimeStamp", "label": "MOG_A"}
    problem = optim.load(keys | {"costs": {"false_alarm": 1, "missed": 1}})
    assert isinstance(problem, SensorAlarm)
    values, positive = problem.record.values, problem.record.positive
    tested = [np.random.default_rng(seed).permutation(len(values))[: len(values) // 5] for seed in range(3)]
    forests = (Forest(np.delete(values, rows, axis=0), np.delete(positive, rows)) for rows in tested)
    votes = np.concatenate([forest.probabilities(values[rows]) for forest, rows in zip(forests, tested, strict=True)])
    pooled = np.concatenate(tested)
    search, report = problem.validation.search, problem.validation.report
    results = optim.solve(problem), optim.solve(optim.load(problem, {"costs.missed": 10}))
    even, cautious = ((result.decision or {})["threshold"] for result in results)
    for what, predictions, threshold in (
        ("three shuffled 80:20 splits", Predictions(pooled, 0 * pooled, positive[pooled], votes), 0.5),
        ("report blocks, as solved for equal costs", report, even),
        ("report blocks, as solved for a miss that costs 10", report, cautious),
        ("report blocks", report, 0.5),
        ("search blocks", search, 0.5),
        ("search blocks", search, 1.0),
    ):
        found = predictions.confusion(threshold)
        precision = f"precision {found.precision:.0%}" if found.alarms else "no alarms"
        measured = f"accuracy {found.accuracy:.1%}, {precision}, recall {found.recall:.0%}"
        yield Figure(f"The thesis's data: {what}, threshold {threshold:g}", measured)


def skab_figures(folder: Path) -> Iterator[Figure]:
    readings = [str(path) for part in ("other", "valve1", "valve2") for path in sorted((folder / part).glob("*.csv"))]
    keys = {"kind": "sensor-alarm", "readings": readings, "time": "datetime", "label": "anomaly"}
    problem = optim.load(keys | {"costs": {"false_alarm": 1, "missed": 1}, "units": {"time": "seconds"}})
    for changes in ({}, {"costs.call_out": 100, "costs.missed_fault": 1000, "max_persistence": 60}):
        result = optim.solve(optim.load(problem, changes))
        faults = result.details["faults"]
        measured = (
            f"recall {result.details['recall']:.0%}, {faults['caught']} of {faults['count']} faults, "
            f"{faults['false_alarms']} call-outs, median warning {faults['median_warning_time']:g} s"
        )
        yield Figure(f"SKAB: {result.decision}", measured)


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
    if thesis_data := os.environ.get("OPTIM_THESIS_DATA"):
        yield from thesis_figures(Path(thesis_data))
    if skab_data := os.environ.get("OPTIM_SKAB_DATA"):
        yield from skab_figures(Path(skab_data))
