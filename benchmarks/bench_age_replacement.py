"""1,000 seeded Weibull instances, with shapes from 1.5 to 5, scales from 10 to 10,000 and failures that cost 2 to 50
times a planned replacement. Each goes through `optim.solve` as a dict, so validation, the proof, the details and the
baseline are all on our clock; each peer builds its model and finds the age, one instance a call. Times are CPU time
after a warm-up. The package `reliability` solves only the first 30, as it is slow. Every answer is then priced by
`scipy.integrate.quad`, which none of our code uses.
"""

import json
import math
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.integrate import quad

import optim
from benchmarks.measure import ROOT, Figure

INSTANCES = 1000
PEERS = {"RePyability": INSTANCES, "ReLife": INSTANCES, "reliability": 30}
_SAME_COST = 1e-8


def _instances() -> list[list[float]]:
    rng = np.random.default_rng(0)
    shapes, scales = rng.uniform(1.5, 5, INSTANCES), 10 ** rng.uniform(1, 4, INSTANCES)
    preventive = rng.uniform(1, 100, INSTANCES)
    return np.transpose([shapes, scales, preventive, preventive * 2 * 25 ** rng.random(INSTANCES)]).tolist()


def _our_age(shape: float, scale: float, preventive: float, failure: float) -> float:
    life, costs = {"dist": "weibull", "shape": shape, "scale": scale}, {"preventive": preventive, "failure": failure}
    decision = optim.solve({"kind": "age-replacement", "life": life, "costs": costs}).decision
    assert decision is not None
    return decision["age"] or math.inf


def _cost_rate(age: float, shape: float, scale: float, preventive: float, failure: float) -> float:
    if not age > 0:
        return math.nan
    end = min(age / scale, 50.0)
    in_service = scale * quad(lambda x: math.exp(-(x**shape)), 0, end, epsabs=0, epsrel=1e-11)[0]
    return (failure - (failure - preventive) * math.exp(-(end**shape))) / in_service


def _ask_peer(peer: str, instances: list[list[float]]) -> dict[str, Any] | None:
    python = os.environ.get("OPTIM_PEER_PYTHON", sys.executable)
    command = [python, str(ROOT / "benchmarks" / "age_replacement_peers.py")]
    job = json.dumps({"peer": peer, "instances": instances})
    done = subprocess.run(command, input=job, capture_output=True, text=True, check=True)
    return json.loads(done.stdout.splitlines()[-1])


def run() -> Iterator[Figure]:
    instances = _instances()
    _our_age(*instances[0])
    started = time.process_time()
    ages = [_our_age(*instance) for instance in instances]
    ours = (time.process_time() - started) / INSTANCES
    yield Figure("optim, an instance", f"{1e3 * ours:.2f} ms")
    costs = np.array([_cost_rate(age, *instance) for age, instance in zip(ages, instances, strict=True)])
    ratios = []
    for peer, count in PEERS.items():
        if (answer := _ask_peer(peer, instances[:count])) is None:
            yield Figure(f"{peer}, an instance", "not installed")
            continue
        ratios.append(answer["seconds"] / count / ours)
        yield Figure(f"{peer} {answer['version']}, an instance", f"{1e3 * ratios[-1] * ours:.1f} ms")
        theirs = [_cost_rate(age, *instance) for age, instance in zip(answer["ages"], instances, strict=False)]
        excess = np.array(theirs) / costs[:count] - 1
        same, dearer, cheaper = (
            np.sum(abs(excess) <= _SAME_COST),
            np.sum(excess > _SAME_COST),
            np.sum(excess < -_SAME_COST),
        )
        worst = f" (by up to {100 * np.nanmax(excess):.2g}%)" if dearer else ""
        tally = f"{same} as cheap, {dearer} dearer{worst}, {cheaper} cheaper, {np.isnan(excess).sum()} failed"
        yield Figure(f"{peer}'s answers beside ours, to 1e-8", tally, "none cheaper", not cheaper)
    measured = f"{min(ratios):.1f} times" if ratios else "not installed"
    met = min(ratios) >= 10 if len(ratios) == len(PEERS) else None
    yield Figure("Our speed over the fastest peer's", measured, "10 times", met)
