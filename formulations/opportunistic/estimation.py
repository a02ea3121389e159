"""How long to simulate: for a candidate in a search, and for the figure that is reported."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from formulations.opportunistic.kernel import LANES
from formulations.opportunistic.machine import Machine
from formulations.opportunistic.noise import NoiseBlock
from formulations.opportunistic.simulator import WARM_UP_SHARE, Tally, simulate
from formulations.opportunistic.thresholds import WearRule
from formulations.problem import Estimates

_SEARCH_BLOCKS = 2
_REPORT_BLOCKS, _BLOCKS_BETWEEN_CHECKS = 4, 16
_REPORT_STEPS = 8192
_RELATIVE_ERROR = 4e-4
_WARM_UP_LIVES = 8
_MOST_COMPONENT_STEPS = 6e8


def search_steps(machine: Machine) -> int:
    """Inspections a lane in the standard search length. A larger machine averages more in each, so it needs fewer."""
    components = len(machine.names)
    return 4096 if components <= 24 else 2048 if components <= 120 else 1024


class CommonNumbers:
    """The search objective of one run: all candidates meet the same noise, and its standard length is drawn once."""

    def __init__(self, machine: Machine, seed: int) -> None:
        self._machine, self._seed, self._steps = machine, seed, search_steps(machine)
        self._kept = [self._block(0, number, self._steps) for number in range(_SEARCH_BLOCKS)]

    def estimate(self, rules: Sequence[WearRule], effort: float, stream: int) -> Estimates:
        lengths = math.ceil(effort)
        blocks = [
            self._kept[number] if not stream and number < _SEARCH_BLOCKS else self._block(stream, number, 0)
            for number in range(_SEARCH_BLOCKS * lengths)
        ]
        tallies = simulate(self._machine, rules, blocks, max(round(self._steps * effort / lengths), 1))
        rates = [tally.cost_rate(self._machine, rule.interval) for rule, tally in zip(rules, tallies, strict=True)]
        return Estimates(*np.array(rates).T)

    def _block(self, stream: int, number: int, kept_steps: int) -> NoiseBlock:
        return NoiseBlock(len(self._machine.names), self._seed, ("search", stream, number), kept_steps)


def lives_in_warm_up(machine: Machine, interval: float, steps: int) -> float:
    """How many times the longest-lived component wears out before counting starts."""
    return steps * WARM_UP_SHARE * interval / float(machine.mean_life.max())


def long_run(
    machine: Machine,
    rule: WearRule,
    seed: int,
    purpose: str,
    effort: float = 1.0,
    keep_going: Callable[[], bool] = lambda: True,
) -> Tally:
    """Fresh runs, many lives long, until the standard error is 0.04%/√effort of the cost or the work is too much."""
    components = len(machine.names)
    affordable = _MOST_COMPONENT_STEPS / (components * LANES)
    wanted = max(_WARM_UP_LIVES / lives_in_warm_up(machine, rule.interval, 1), _REPORT_STEPS * min(1, 24 / components))
    steps = math.ceil(min(wanted, affordable / _REPORT_BLOCKS / 4))

    def run(first: int, last: int) -> list[Tally]:
        return simulate(
            machine, [rule], [NoiseBlock(components, seed, (purpose, n)) for n in range(first, last)], steps
        )

    tallies = run(0, _REPORT_BLOCKS)
    cost, std_error = tallies[0].cost_rate(machine, rule.interval)
    blocks = _REPORT_BLOCKS * max((std_error / cost / _RELATIVE_ERROR) ** 2 if cost > 0 else 1, 1)
    needed = 2 * math.ceil(effort * min(blocks, affordable / steps) / 2)
    for first in range(_REPORT_BLOCKS, needed, _BLOCKS_BETWEEN_CHECKS):
        if not keep_going():
            break
        tallies += run(first, min(first + _BLOCKS_BETWEEN_CHECKS, needed))
    return Tally.joined(tallies)
