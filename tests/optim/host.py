"""A host program that embeds optim. It writes what it saw to the file that it is given, and prints nothing."""

import json
import logging
import multiprocessing
import os
import random
import signal
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import matplotlib
import numpy as np

import optim

INSTANCES = Path(__file__).parents[2] / "instances"
JOBS = [
    ("locomotive", "milp", None),
    ("conveyor-belt", "ga", 40),
    ("locomotive", "milp", None),
    ("conveyor-belt", "ga", 40),
    ("pump-seal", "bayes", 12),
    ("vehicle-service", "es", 40),
    ("transformer", "rule", None),
    ("gearbox", None, None),
]


def answer(job):
    name, solver, evaluations = job
    problem = optim.load(INSTANCES / f"{name}.yaml")
    if solver is None:
        result = optim.evaluate(problem, {"interval": 33, "preventive": 0.7, "opportunistic": 0.86})
    else:
        result = optim.solve(problem, solver, seed=5, max_evaluations=evaluations)
    return [result.decision, result.objective]


def state():
    root = logging.getLogger()
    return {
        "streams": [id(sys.stdout), id(sys.stderr), os.fstat(1).st_ino],
        "random": hash(random.getstate()),
        "numpy": [np.random.get_state()[1].tolist(), np.random.get_state()[2], np.geterr()],
        "logging": [root.level, len(root.handlers), logging.root.manager.disable],
        "warnings": repr(warnings.filters),
        "matplotlib": [matplotlib.get_backend(), repr(sorted(dict.items(matplotlib.rcParams)))],
        "process": [repr(signal.getsignal(signal.SIGINT)), sys.getrecursionlimit(), str(Path.cwd())],
        "start method": multiprocessing.get_start_method(allow_none=True),
    }


def main():
    matplotlib.use("pdf")
    seen = {"before": state()}
    with ThreadPoolExecutor(len(JOBS)) as pool:  # first, so that the imports race too
        seen["threads"] = list(pool.map(answer, JOBS))
    seen["alone"] = list(map(answer, JOBS))
    optim.plot(INSTANCES / "locomotive.yaml", optim.solve(INSTANCES / "locomotive.yaml"))
    seen["after"] = state()
    for method in sorted({"fork", "spawn"} & set(multiprocessing.get_all_start_methods())):
        with ProcessPoolExecutor(1, multiprocessing.get_context(method)) as pool:
            seen[method] = list(pool.map(answer, JOBS[2:]))
    Path(sys.argv[1]).write_text(json.dumps(seen))


if __name__ == "__main__":
    main()
