"""The whole `optim plan` command once compiled, with its workbook and report, on Microsoft's sample of 100 machines and
on an invented log of a million rows.
"""

import csv
import json
import os
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import optim
from benchmarks.measure import ROOT, Figure, in_fresh_process
from benchmarks.plants import END, invent_parts, past_of


def _write(path: Path, rows: list) -> str:
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)
    return str(path)


def _timed(folder: Path, *arguments: str) -> tuple[str, float, float, float]:
    """In words, and then the seconds, the megabytes and the proved gap."""
    outputs = ["--out", str(folder / "p.xlsx"), "--out", str(folder / "p.json"), "--report", str(folder / "p.html")]
    started, before = time.perf_counter(), sum(os.times()[2:4])
    _, megabytes = in_fresh_process(f"from optim.cli.main import run; assert not run({['plan', *arguments, *outputs]})")
    seconds, saved = time.perf_counter() - started, json.loads((folder / "p.json").read_text())
    gap = saved["result"]["objective"] / saved["result"]["bound"] - 1
    effort = f"{seconds:.0f} s ({sum(os.times()[2:4]) - before:.0f} s of processor time), {megabytes:.0f} MB"
    return f"{effort}, {len(saved['jobs']):,} jobs, gap {gap:.2%}", seconds, megabytes, gap


def public_sample(folder: Path, logs: Path) -> Figure:
    costs = {"preventive_cost": 400, "failure_cost": 3000, "hours": 2, "dist": "weibull"}
    table = _write(folder / "costs.csv", [{"part": f"comp{number}"} | costs for number in range(1, 5)])
    files = [str(logs / "PdM_maint.csv"), "--failures", str(logs / "PdM_failures.csv"), "--costs", table]
    options = ["--since", "2020-01-01", "--as-of", "2021-01-02", "--hours-per-week", "120"]
    measured, seconds, _, gap = _timed(folder, *files, *options)
    return Figure("100 machines, 4 types", measured, "30 s, gap 2%", seconds <= 30 and gap <= 0.02)


def large_plant(folder: Path) -> list[str]:
    """The arguments. For a million rows the lives must be short, so the plan has very many jobs."""
    rng = np.random.default_rng(0)
    parts = invent_parts(10, rng, scales=(60, 200))
    log = sorted((row for part in parts for row in past_of(part, 1000, rng, rows=100_000)), key=lambda row: row["date"])
    hours = round(1000 * sum(7 * part.hours / (0.5 * part.scale) for part in parts))
    files = [_write(folder / "log.csv", log), "--costs", _write(folder / "costs.csv", [part.costs() for part in parts])]
    return [*files, "--as-of", str(END), "--hours-per-week", str(hours), "--visit-cost", "200"]


def run() -> Iterator[Figure]:
    optim.solve(ROOT / "instances" / "pump-station.yaml", max_evaluations=10)
    with tempfile.TemporaryDirectory() as name:
        if public := os.environ.get("OPTIM_PUBLIC_DATA"):
            yield public_sample(Path(name), Path(public, "logs"))
        measured, seconds, megabytes, _ = _timed(Path(name), *large_plant(Path(name)))
        met = seconds <= 180 and megabytes <= 2000
        yield Figure("a million rows, 1,000 assets, 10 types", measured, "180 s, 2,000 MB", met)
