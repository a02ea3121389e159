"""The default solvers on the wide family: the nine hard test cases, and 40 generated machines of 2 to 8 components
whose lives scatter by 2% to 40%. Every plan is scored on the same fresh runs. Regret is its distance from the best
known plan of its policy, or of a simpler one that it contains. A true saving is from the best known conventional
plan. The peers get the bounds, scales and evaluations of `bayes`: Optuna's TPE, `random`, and SciPy's differential
evolution, once with 12 members (`de`) and once with 100 on runs a sixteenth as long (`de-short`).

OPTIM_SEARCH_SEEDS=5,2,1 asks for 5 seeds on each hard case and 2 on each generated machine, but 1 for `per-component`
and the peers; one number stands for all three. Without it, every twelfth machine is run once. OPTIM_SEARCH_RUNS names a
file that keeps the runs, so that they can be resumed. `python -m benchmarks.wide_family` adds its better plans to the
best known.
"""

import os
from collections.abc import Iterator

import numpy as np

from benchmarks.measure import Figure
from benchmarks.wide_family import POLICIES, Trial, Trials, hard_cases, least_cost, machines

_PEERS = ("optuna", "de", "de-short", "random")


def run() -> Iterator[Figure]:
    asked = os.environ.get("OPTIM_SEARCH_SEEDS")
    hard, generated, slow = np.resize([int(count) for count in (asked or "1").split(",")], 3).tolist()
    names, trials = list(machines())[:: 1 if asked else 12], Trials()
    few = [(name, seed) for seed in range(slow) for name in names]
    many = [(name, seed) for name in names for seed in range(hard if name in hard_cases() else generated)]
    own = {
        policy: [trials.default(name, policy, seed) for name, seed in (few if policy == "per-component" else many)]
        for policy in POLICIES
    }
    peers = {peer: [trials.peer(name, "opportunistic", peer, seed) for name, seed in few] for peer in _PEERS}

    def regrets(runs: list[Trial]) -> list[float]:
        return [each.cost / least_cost(each.machine, each.policy, trials) - 1 for each in runs]

    for policy, runs in own.items():
        found = regrets(runs)
        met = np.median(found) < 5e-4 and max(found) <= 5e-3
        yield Figure(f"regret, {policy}", _spread(found), "median 0.05%, worst 0.5%", bool(met))
    solves = own["opportunistic"]
    ours = regrets([trials.default(name, "opportunistic", seed) for name, seed in few])
    yield Figure("regret, opportunistic by bayes with the peers' seeds", _spread(ours))
    for peer, runs in peers.items():
        found = regrets(runs)
        met = np.mean(ours) < np.mean(found) and max(ours) < max(found)
        yield Figure(f"regret, opportunistic by {peer}", _spread(found), "above bayes, in mean and worst", bool(met))
    error = max(
        abs((each.saving or 0) - 1 + each.cost / least_cost(each.machine, "conventional", trials)) for each in solves
    )
    yield Figure("the worst error of a reported saving", f"{100 * error:.2f} points", "0.5 points", error <= 5e-3)
    seconds = max(each.seconds for each in solves if each.machine in hard_cases())
    yield Figure("processor time of a whole solve, the slowest hard case", f"{seconds:.1f} s", "10 s", seconds <= 10)
    yield Figure("the same, of any machine", f"{max(each.seconds for each in solves):.1f} s")


def _spread(regrets: list[float]) -> str:
    far = sum(regret > 5e-3 for regret in regrets)
    return f"median {np.median(regrets):.3%}, worst {max(regrets):.2%}, {far} of {len(regrets)} runs above 0.5%"
