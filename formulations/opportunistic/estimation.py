"""How long to simulate: for a candidate in a search, and for the figure that is reported."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from formulations.opportunistic.kernel import LANES
from formulations.opportunistic.machine import Machine
from formulations.opportunistic.noise import NoiseBlock
from formulations.opportunistic.phases import may_remember
from formulations.opportunistic.simulator import (
    WARM_UP_SHARE,
    OutOfTimeError,
    Tally,
    mean_and_error,
    simulate,
    wear_model,
)
from formulations.opportunistic.thresholds import WearRule
from formulations.problem import Estimates

_SEARCH_BLOCKS = 2
_SHORT_EFFORT = 1 / 8
_REPORT_BLOCKS, _BLOCKS_AT_ONCE = 4, 8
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
    memory: float
    lengthened: bool


def long_run(
    machine: Machine, rule: WearRule, seed: int, purpose: str, effort: float, keep_going: Callable[[], bool]
) -> LongRun:
    """Fresh runs, many lives long, until the standard error is 0.04%/√effort of the cost or the work is too much.

    Where components may keep their step, each run is made from a start out of step and from one in step. While the two
    disagree, the runs are made longer. Only the first few runs are made whatever `keep_going()` says.
    """
    components = len(machine.names)
    affordable = _MOST_COMPONENT_STEPS / (components * LANES)  # in steps of one block
    wanted = max(_WARM_UP_LIVES / lives_in_warm_up(machine, rule.interval, 1), _REPORT_STEPS * min(1, 24 / components))
    usual = math.ceil(min(wanted, affordable / _REPORT_BLOCKS / 4))
    [steady] = may_remember(machine, wear_model(machine, rule)[None], rule.any_stop)
    rules, in_step = ([rule, rule], np.array([np.zeros_like(steady), steady])) if steady.any() else ([rule], None)

    def run(numbers: range, steps: int) -> Tally:
        name, warm_up = ((purpose,), WARM_UP_SHARE) if steps == usual else ((purpose, steps), _LONG_WARM_UP_SHARE)
        blocks = [NoiseBlock(components, seed, (*name, number)) for number in numbers]
        first = steps == usual and not numbers.start
        return simulate(machine, rules, blocks, steps, warm_up, in_step, lambda: first or keep_going())

    def until_precise(steps: int, fewest: int) -> LongRun:
        tallies = [run(range(fewest), steps)]
        first = _measured(machine, rule, tallies[0], steps, usual)
        if first.memory:  # which more lanes cannot cure
            return first
        blocks = fewest * max((first.std_error / first.cost / _RELATIVE_ERROR) ** 2 if first.cost > 0 else 1, 1)
        needed = 2 * math.ceil(effort * min(blocks, affordable / steps) / 2)
        with suppress(OutOfTimeError):
            for start in range(fewest, needed, _BLOCKS_AT_ONCE):
                tallies.append(run(range(start, min(start + _BLOCKS_AT_ONCE, needed)), steps))
        return _measured(machine, rule, Tally.joined(tallies), steps, usual)

    found = until_precise(usual, _REPORT_BLOCKS)
    with suppress(OutOfTimeError):
        for factor in _LONGER:
            longer = min(factor * usual, int(affordable / 2))
            if found.memory and longer >= 4 * found.steps:
                found = until_precise(longer, 2)
    return found


def _measured(machine: Machine, rule: WearRule, tally: Tally, steps: int, usual_steps: int) -> LongRun:
    """The cost from the start out of step, which promises no saving that luck alone would bring."""
    lanes = tally.lane_costs(machine, rule.interval)
    cost, std_error = map(float, mean_and_error(lanes[0]))
    gap, gap_error = map(float, mean_and_error(lanes[0] - lanes[-1]))
    memory = abs(gap) if abs(gap) > max(_SIGNIFICANT * gap_error, std_error, 1e-5 * cost) else 0.0
    return LongRun(tally.of_rule(0), steps, cost, std_error + memory / 2, memory, steps > usual_steps)
