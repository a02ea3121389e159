"""The chance that a part is down at a given time, by the laws that Open-PSA builds in."""

import math
from typing import NamedTuple

from formulations.reliability.fault_tree.tree import Chance

# The chances of being at work, failed unnoticed, and under repair; and what a phase makes of each of those three.
_State = tuple[float, ...]
_Phase = tuple[_State, ...]
_NEW: _State = (1.0, 0.0, 0.0)


def exponential(rate: float, time: float) -> Chance:
    return Chance(-math.expm1(-rate * time), math.exp(-rate * time))


def weibull(scale: float, shape: float, shift: float, time: float) -> Chance:
    try:
        return exponential(1.0, (max(time - shift, 0.0) / scale) ** shape)
    except OverflowError:
        return Chance(1.0, 0.0)


def repairable(on_demand: float, rate: float, repair_rate: float, time: float) -> Chance:
    """The GLM law: from γ at the start, toward λ/(λ + μ) at the rate λ + μ."""
    if not (both := rate + repair_rate):
        return Chance(on_demand, 1 - on_demand)
    settled, unsettled = exponential(both, time)
    return Chance(
        on_demand * unsettled + rate / both * settled, (1 - on_demand) * unsettled + repair_rate / both * settled
    )


def tested_and_renewed(rate: float, interval: float, first: float, time: float) -> Chance:
    """Tests and repairs take no time. At the very time of a test, it has not yet been made."""
    return exponential(rate, time if time <= first else (time - first) % interval or interval)


def tested_and_repaired(rate: float, repair_rate: float, interval: float, first: float, time: float) -> Chance:
    """Tests take no time, do no harm and find every failure."""
    return tested(rate, 0.0, repair_rate, interval, first, 0.0, 0.0, 1.0, 1.0, 0.0, time)


def tested(
    rate: float,
    rate_in_test: float,
    repair_rate: float,
    interval: float,
    first: float,
    broken_by_test: float,
    duration: float,
    works_in_test: float,
    coverage: float,
    bad_restart: float,
    time: float,
) -> Chance:
    """A Markov chain that goes through a test and a spell of work in turn. A part under repair is not tested."""
    if time <= first:
        return exponential(rate, time)
    part = _TestedPart(rate, rate_in_test, repair_rate, broken_by_test, coverage, bad_restart)
    periods, since = divmod(time - first, interval)
    period = _then(part.test(duration), part.work(interval - duration))
    state = _repeated(_after(_NEW, part.work(first)), period, int(periods))
    if since > duration:
        state = _after(state, _then(part.test(duration), part.work(since - duration)))
    elif works_in_test:
        state = _after(state, part.test(since))
    else:
        back_from_repair = state[2] * part.repair(since)[0]
        return Chance(1 - back_from_repair, back_from_repair)
    return Chance(min(state[1] + state[2], 1.0), state[0])


class _TestedPart(NamedTuple):
    rate: float
    rate_in_test: float
    repair_rate: float
    broken_by_test: float
    coverage: float
    bad_restart: float

    def work(self, time: float) -> _Phase:
        failed, working = exponential(self.rate, time)
        return (working, failed, 0.0), (0.0, 1.0, 0.0), self.repair(time)

    def test(self, time: float) -> _Phase:
        fails, lasts = exponential(self.rate_in_test, time)
        failed, missed = self.broken_by_test + (1 - self.broken_by_test) * fails, 1 - self.coverage
        passed = (1 - self.broken_by_test) * lasts
        return (passed, failed * missed, failed * self.coverage), (0.0, missed, self.coverage), self.repair(time)

    def repair(self, time: float) -> _State:
        """Repaired and still at work is μ·(e^−λt − e^−μt)/(μ − λ), written so that it holds as λ nears μ."""
        done, not_done = exponential(self.repair_rate, time)
        gap = abs(self.repair_rate - self.rate)
        spread = -math.expm1(-gap * time) / gap if gap else time
        working = (
            (1 - self.bad_restart) * self.repair_rate * math.exp(-min(self.rate, self.repair_rate) * time) * spread
        )
        return working, max(done - working, 0.0), not_done


def _after(state: _State, phase: _Phase) -> _State:
    """Scaled to a total of 1, or rounding would grow with the number of periods."""
    chances = [sum(chance * row[to] for chance, row in zip(state, phase, strict=True)) for to in range(3)]
    return tuple(chance / sum(chances) for chance in chances)


def _then(first: _Phase, second: _Phase) -> _Phase:
    return tuple(_after(row, second) for row in first)


def _repeated(state: _State, phase: _Phase, times: int) -> _State:
    while times:
        if times & 1:
            state = _after(state, phase)
        phase, times = _then(phase, phase), times >> 1
    return state
