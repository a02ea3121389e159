"""Speed-up: the wall time of a whole comparison with one worker over that with two, starting the workers included, for
12 runs of `random` on `gearbox`, sized so that each takes about 3 s. Resuming: the wall time of the whole command
`optim compare` on a folder that holds its 10,000 runs (100 generated delay-time instances, two solvers, 50 seeds). To
save time the folder is filled with one real run's file under each run's key, hash and seed, with a varied objective.
"""

import dataclasses
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import optim
from benchmarks.measure import ROOT, Figure
from formulations.numerics.streams import random_stream
from optim.api.generating import generate
from optim.comparison.lineup import entrants_of, subjects_of
from optim.comparison.store import saved_as
from optim.comparison.tasks import Task
from solvers.run import Budget

_SECONDS_A_RUN = 3
_SOLVERS, _SEEDS, _EVALUATIONS = ("ga", "random"), 50, 100


def run() -> Iterator[Figure]:
    yield from _speed_up()
    yield _resuming()


def _speed_up() -> Iterator[Figure]:
    gearbox = ROOT / "instances" / "gearbox.yaml"
    pilot = optim.compare(gearbox, "random", seeds=1, max_evaluations=100).standings[0]
    evaluations = round(100 * _SECONDS_A_RUN / (pilot.seconds or 1))
    seconds, objectives = [], []
    for workers in (1, 2):
        started = time.perf_counter()
        comparison = optim.compare(gearbox, "random", seeds=12, max_evaluations=evaluations, workers=workers)
        seconds.append(time.perf_counter() - started)
        objectives.append([trial.result.objective for trial in comparison.runs if trial.result])
    ratio, same = seconds[0] / seconds[1], objectives[0] == objectives[1] and len(objectives[0]) == 12
    measured = f"{ratio:.2f} times ({seconds[0]:.0f} s and {seconds[1]:.0f} s)"
    yield Figure("two workers against one", measured, "at least 1.7", ratio >= 1.7)
    yield Figure("their objectives", "the same" if same else "different", "the same", same)


def _resuming() -> Figure:
    with tempfile.TemporaryDirectory() as name:
        instances, out = Path(name, "instances"), Path(name, "out")
        _fill(instances, out)
        command = [sys.executable, "-m", "optim", "compare", str(instances), "--out", str(out)]
        command += [f"--seeds={_SEEDS}", f"--max-evaluations={_EVALUATIONS}", *(f"--solver={s}" for s in _SOLVERS)]
        started = time.perf_counter()
        subprocess.run(command, cwd=ROOT, capture_output=True, check=True, timeout=120)
        seconds = time.perf_counter() - started
        reused = json.loads((out / "summary.json").read_text())["tally"]["reused"]
    met = seconds <= 10 and reused == 10_000
    return Figure(f"resuming {reused:,} finished runs", f"{seconds:.1f} s", "at most 10 s", met)


def _fill(instances: Path, out: Path) -> None:
    instances.mkdir()
    (out / "runs").mkdir(parents=True)
    for seed in range(100):
        (instances / f"{seed}.json").write_text(json.dumps(generate("delay-time", seed=seed)))
    real = optim.solve(instances / "0.json", "random", max_evaluations=_EVALUATIONS)
    budget, rng, entrants = Budget(max_evaluations=_EVALUATIONS), random_stream(0, "resuming"), entrants_of(_SOLVERS)
    for subject in subjects_of(instances)[0]:
        for task in (Task(subject, entrant, seed, budget, 0) for entrant in entrants for seed in range(_SEEDS)):
            identity = {"instance_sha256": subject.problem.sha256, "solver": task.solver_label, "seed": task.seed}
            result = dataclasses.replace(real, **identity, objective=(real.objective or 1) * rng.uniform(1, 1.01))
            (out / saved_as(task)).write_text(result.to_json())
