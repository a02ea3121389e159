"""Running plans on blocks of noise, and pricing what happened."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from formulations.numerics.arrays import Floats, Ints, Singles
from formulations.numerics.threads import in_threads
from formulations.opportunistic.kernel import DUE, FAILED, LANES, REMOVED, REPLACED, advance
from formulations.opportunistic.machine import Machine
from formulations.opportunistic.noise import NoiseBlock
from formulations.opportunistic.thresholds import WearRule

WARM_UP_SHARE = 1 / 8
_LARGEST_SINGLE = 1e15  # whose square still fits in single precision


@dataclass(frozen=True, eq=False)
class Tally:
    """What happened in each lane (the last axis) over `steps` inspections."""

    steps: int
    counts: Ints
    stops: Ints
    failed_intervals: Floats

    @classmethod
    def empty(cls, steps: int, components: int) -> "Tally":
        return cls(steps, np.zeros((4, components, LANES), np.int64), np.zeros(LANES, np.int64), np.zeros(LANES))

    @classmethod
    def joined(cls, parts: Sequence["Tally"]) -> "Tally":
        arrays = zip(*((part.counts, part.stops, part.failed_intervals) for part in parts), strict=True)
        return cls(parts[0].steps, *(np.concatenate(array, axis=-1) for array in arrays))

    def replacements(self) -> dict[str, Ints]:
        due, replaced, failed = self.counts[DUE], self.counts[REPLACED], self.counts[FAILED]
        return {"corrective": failed, "preventive": due - failed, "opportunistic": replaced - due}

    def cost_rates(self, machine: Machine, interval: float) -> dict[str, Floats]:
        """Each lane's cost per unit time, by cause."""
        costs, replacements = machine.costs, self.replacements()

        def total(prices: Floats, counts: Ints) -> Floats:
            return (prices[:, None] * counts).sum(axis=0)

        downtime = total(machine.repair_time, self.counts[REPLACED]) + total(machine.removal_time, self.counts[REMOVED])
        spent = {
            "inspection": np.full(len(self.stops), costs.inspection * self.steps),
            "setup": costs.setup * self.stops,
            "preventive": total(machine.preventive_cost, replacements["preventive"]),
            "opportunistic": total(machine.preventive_cost, replacements["opportunistic"]),
            "corrective": total(machine.corrective_cost, replacements["corrective"]),
            "downtime": costs.downtime * downtime,
            "failed": costs.failed * interval * self.failed_intervals,
        }
        return {cause: cost / (self.steps * interval) for cause, cost in spent.items()}

    def cost_rate(self, machine: Machine, interval: float) -> tuple[float, float]:
        """The mean and its standard error, which is honest because lanes are independent."""
        rates = np.sum(list(self.cost_rates(machine, interval).values()), axis=0)
        return float(rates.mean()), float(rates.std(ddof=1)) / math.sqrt(len(rates))


def simulate(machine: Machine, rules: Sequence[WearRule], blocks: Sequence[NoiseBlock], steps: int) -> list[Tally]:
    """Each rule's tally over all blocks, of `steps` inspections a lane less the warm-up."""
    by_block = in_threads(lambda block: _simulate_block(machine, rules, block, steps), blocks)
    return [Tally.joined(parts) for parts in zip(*by_block, strict=True)]


def _simulate_block(machine: Machine, rules: Sequence[WearRule], noise: NoiseBlock, steps: int) -> list[Tally]:
    warm_up, components = int(steps * WARM_UP_SHARE), len(machine.names)
    models = [wear_model(machine, rule) for rule in rules]
    gaps = [_stationary_gaps(machine, rule, noise) for rule in rules]
    tallies, discarded = [Tally.empty(steps - warm_up, components) for _ in rules], Tally.empty(warm_up, components)
    step, spare = 0, noise.room()
    while step < steps:
        number, first = divmod(step, noise.chunk_steps)
        if not first:
            chunk = noise.chunk(number, spare)
        length = min(noise.chunk_steps - first, (warm_up if step < warm_up else steps) - step)
        normals, exponentials = chunk.normals[first : first + length], chunk.exponentials[first : first + length]
        key = np.uint64(chunk.key + first)
        for rule, model, gap, tally in zip(rules, models, gaps, tallies, strict=True):
            into = discarded if step < warm_up else tally
            sums = (into.counts, into.stops, into.failed_intervals)
            advance(gap, model, machine.removal_links, rule.any_stop, normals, exponentials, key, *sums)
        step += length
    return tallies


def wear_model(machine: Machine, rule: WearRule) -> Singles:
    rows = (
        machine.drift * rule.interval,
        machine.volatility * math.sqrt(rule.interval),
        machine.limit - rule.preventive,
        machine.limit - rule.opportunistic,
    )
    return np.clip(np.array(rows) / machine.limit, 0, _LARGEST_SINGLE).astype(np.float32)


def _stationary_gaps(machine: Machine, rule: WearRule, noise: NoiseBlock) -> Singles:
    """Gaps to the limit at a random moment of a long life, so that the warm-up has little left to forget.

    Wiener wear that is reset at a level is in the end uniform up to that level less an exponential of mean σ²/2μ.
    """
    level = np.clip(rule.preventive / machine.limit, 0, 1)
    slack = np.where(level > 0, machine.volatility**2 / (2 * machine.drift * machine.limit), 0)
    gaps = 1 - level[:, None] * noise.start_phase + slack[:, None] * noise.start_slack
    return np.minimum(gaps, _LARGEST_SINGLE).astype(np.float32)
