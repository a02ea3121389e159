"""How long to simulate: for a candidate in a search, and for the figure that is reported."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from formulations.opportunistic.kernel import LANES
from formulations.opportunistic.machine import Machine
from formulations.opportunistic.noise import NoiseBlock
from formulations.opportunistic.phases import may_remember
from formulations.opportunistic.simulator import WARM_UP_SHARE, Tally, mean_and_error, simulate, wear_model
from formulations.opportunistic.thresholds import WearRule
from formulations.problem import Estimates

_SEARCH_BLOCKS = 2
_SHORT_EFFORT = 1 / 8
_REPORT_BLOCKS, _BLOCKS_BETWEEN_CHECKS = 4, 16
_REPORT_STEPS = 8192
_RELATIVE_ERROR = 4e-4
_WARM_UP_LIVES = 8
_MOST_COMPONENT_STEPS = 6e8
_LONGER = (8, 128)
_LONG_WARM_UP_SHARE = 1 / 2
_SIGNIFICANT = 3


def search_steps(machine: Machine) -> int:
    """Inspections a lane in the standard search length. A larger machine averages more in each, so it needs fewer."""
    components = len(machine.names)
    return 4096 if components <= 24 else 2048 if components <= 120 else 1024


class CommonNumbers:
    """The search objective of one run: all candidates meet the same noise, and its standard length is drawn once.

    Effort goes into long lanes sooner than many, since only length lets components find their long-run step.
    """

    def __init__(self, machine: Machine, seed: int) -> None:
        self._machine, self._seed, self._steps = machine, seed, search_steps(machine)
        self._kept = self._blocks(0, _SEARCH_BLOCKS, self._steps)

    def estimate(self, rules: Sequence[WearRule], effort: float, stream: int) -> Estimates:
        count = 1 if effort < _SHORT_EFFORT else _SEARCH_BLOCKS
        blocks = self._blocks(stream, count, 0) if stream else self._kept[:count]
        tally = simulate(self._machine, rules, blocks, max(round(self._steps * effort * _SEARCH_BLOCKS / count), 1))
        intervals = np.array([[rule.interval] for rule in rules])
        return Estimates(*mean_and_error(tally.lane_costs(self._machine, intervals)))

    def _blocks(self, stream: int, count: int, kept_steps: int) -> list[NoiseBlock]:
        size = len(self._machine.names)
        return [NoiseBlock(size, self._seed, ("search", stream, n), kept_steps, balanced=True) for n in range(count)]


def lives_in_warm_up(machine: Machine, interval: float, steps: int) -> float:
    """How many times the longest-lived component wears out before counting starts."""
    return steps * WARM_UP_SHARE * interval / float(machine.mean_life.max())


@dataclass(frozen=True, eq=False)
class LongRun:
    """`memory` is how much the cost still depends on the start, 0 if not measurably; `std_error` covers it."""

    tally: Tally
    steps: int
    cost: float
    std_error: float
    memory: float = 0.0
    lengthened: bool = False


def long_run(
    machine: Machine, rule: WearRule, seed: int, purpose: str, effort: float, can_spend: Callable[[float], bool]
) -> LongRun:
    """Fresh runs, many lives long, until the standard error is 0.04%/√effort of the cost or the work is too much.

    Where components may keep their step, each run is made from a start out of step and from one in step. While the two
    disagree, the runs are made longer. `can_spend` says whether there is time for so many seconds more.
    """
    runs = _Runs(machine, rule, seed, purpose, effort, can_spend)
    wanted = _WARM_UP_LIVES / lives_in_warm_up(machine, rule.interval, 1)
    wanted = max(wanted, _REPORT_STEPS * min(1, 24 / len(machine.names)))
    steps = math.ceil(min(wanted, runs.affordable / _REPORT_BLOCKS / 4))
    found = runs.until_precise(steps, _REPORT_BLOCKS, lengthened=False)
    for factor in _LONGER:
        longer = min(factor * steps, int(runs.affordable / 2))
        if found.memory and longer >= 4 * found.steps and runs.has_time_for(2 * longer):
            found = runs.until_precise(longer, 2, lengthened=True)
    return found


class _Runs:
    def __init__(
        self,
        machine: Machine,
        rule: WearRule,
        seed: int,
        purpose: str,
        effort: float,
        can_spend: Callable[[float], bool],
    ) -> None:
        self._machine, self._rule, self._seed, self._purpose = machine, rule, seed, purpose
        self._effort, self._can_spend = effort, can_spend
        [steady] = may_remember(machine, wear_model(machine, rule)[None], rule.any_stop)
        self._in_step = np.array([np.zeros_like(steady), steady]) if steady.any() else None
        self._seconds_a_step = 0.0
        self.affordable = _MOST_COMPONENT_STEPS / (len(machine.names) * LANES)  # in steps of one block

    def has_time_for(self, block_steps: int) -> bool:
        return self._can_spend(block_steps * self._seconds_a_step)

    def until_precise(self, steps: int, fewest: int, lengthened: bool) -> LongRun:
        tallies = [self._blocks(range(fewest), steps, lengthened)]
        first = self._measured(tallies[0], steps, lengthened)
        # More lanes cannot cure a memory of the start.
        error = 0 if first.memory or first.cost <= 0 else first.std_error / first.cost
        blocks = fewest * max((error / _RELATIVE_ERROR) ** 2, 1)
        needed = 2 * math.ceil((1 if first.memory else self._effort) * min(blocks, self.affordable / steps) / 2)
        at_once = _BLOCKS_BETWEEN_CHECKS if not lengthened else 2
        for start in range(fewest, needed, at_once):
            numbers = range(start, min(start + at_once, needed))
            if not self.has_time_for(len(numbers) * steps):
                break
            tallies.append(self._blocks(numbers, steps, lengthened))
        return self._measured(Tally.joined(tallies), steps, lengthened)

    def _blocks(self, numbers: range, steps: int, lengthened: bool) -> Tally:
        started, name = time.perf_counter(), (self._purpose, steps) if lengthened else (self._purpose,)
        blocks = [NoiseBlock(len(self._machine.names), self._seed, (*name, number)) for number in numbers]
        rules = [self._rule] * (1 if self._in_step is None else 2)
        warm_up = _LONG_WARM_UP_SHARE if lengthened else WARM_UP_SHARE
        tally = simulate(self._machine, rules, blocks, steps, warm_up, self._in_step)
        self._seconds_a_step = (time.perf_counter() - started) / (len(numbers) * steps)
        return tally

    def _measured(self, tally: Tally, steps: int, lengthened: bool) -> LongRun:
        """The cost from the start out of step, which promises no saving that luck alone would bring."""
        lanes = tally.lane_costs(self._machine, self._rule.interval)
        cost, std_error = map(float, mean_and_error(lanes[0]))
        gap, gap_error = map(float, mean_and_error(lanes[0] - lanes[-1]))
        memory = abs(gap) if abs(gap) > max(_SIGNIFICANT * gap_error, std_error, 1e-5 * cost) else 0.0
        return LongRun(tally.of_rule(0), steps, cost, std_error + memory / 2, memory, lengthened)
