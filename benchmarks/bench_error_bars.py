"""Whether ± 2 standard errors hold the truth on steady machines: those of `search` whose lives scatter by under 7%. The
plans are the best known ones, of each policy in turn, and the test case that remembers its start for 100,000
inspections. Each is scored with 10 seeds. The truth is from 64 runs of 524,288 inspections, the first quarter not
counted, or the test case's own value. Its small error is added to the error bar in quadrature.
"""

import math
from collections.abc import Iterator
from itertools import cycle
from typing import Any

import numpy as np

import optim
from benchmarks.measure import Figure
from benchmarks.wide_family import POLICIES, best_known, hard_cases, machines
from formulations.opportunistic.noise import NoiseBlock
from formulations.opportunistic.simulator import mean_and_error, simulate

_STEADY, _SEEDS, _TRUTH_STEPS = 0.07, 10, 2**19


def run() -> Iterator[Figure]:
    case = hard_cases()["case 9"]
    [value] = case["values"]
    slow = _deviations(
        optim.Opportunistic(**case["instance"]), value["decision"], value["objective"], value["std_error"]
    )
    yield Figure("intervals that hold the truth, on the plan that remembers", f"{np.sum(slow <= 2)} of {len(slow)}")
    found, policies = [], cycle(POLICIES)
    for name, instance in machines().items():
        machine = optim.Opportunistic(**instance).machine
        if np.median(machine.volatility / np.sqrt(machine.drift * machine.limit)) < _STEADY:
            problem = optim.Opportunistic(**instance, policy=next(policies))
            plan = best_known()[name][problem.policy]["decision"]
            found.append(_deviations(problem, plan, *_truth(problem, plan)))
    held = float(np.mean(np.array(found) <= 2))
    what = f"intervals that hold the truth, of {_SEEDS} on each of {len(found)} steady machines"
    yield Figure(what, f"{held:.1%}", "about 95%", held >= 0.92)
    yield Figure("the largest miss, in standard errors", f"{np.max(found):.1f}")


def _truth(problem: optim.Opportunistic, plan: Any) -> tuple[float, float]:
    machine, rule = problem.machine, problem.wear_rule(plan)
    tally = simulate(machine, [rule], [NoiseBlock(len(machine.names), 0, ("truth",))], _TRUTH_STEPS, 1 / 4)
    cost, error = mean_and_error(tally.lane_costs(machine, rule.interval)[0])
    return float(cost), float(error)


def _deviations(problem: optim.Opportunistic, plan: Any, truth: float, truth_error: float) -> Any:
    scores = [problem.score(plan, seed) for seed in range(_SEEDS)]
    return np.array([abs(each.objective - truth) / math.hypot(each.std_error, truth_error) for each in scores])
