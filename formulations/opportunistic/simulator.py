"""Running plans on blocks of noise, and pricing what happened."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from formulations.numerics.arrays import Floats, Mask, Singles
from formulations.numerics.threads import in_threads
from formulations.opportunistic import phases
from formulations.opportunistic.kernel import DUE, FAILED, LANES, OPPORTUNISTIC_GAP, REMOVED, REPLACED, advance
from formulations.opportunistic.machine import Machine
from formulations.opportunistic.noise import NoiseBlock
from formulations.opportunistic.thresholds import WearRule

WARM_UP_SHARE = 1 / 8


class OutOfTimeError(Exception):
    pass


@dataclass(frozen=True, eq=False)
class Tally:
    """What happened in each lane (the last axis) over `steps` inspections. A first axis may list several rules."""

    steps: int
    counts: Floats
    stops: Floats
    failed_intervals: Floats

    @classmethod
    def empty(cls, steps: int, components: int, *rules: int) -> "Tally":
        return cls(steps, np.zeros((*rules, 4, components, LANES)), *np.zeros((2, *rules, LANES)))

    @classmethod
    def joined(cls, parts: Sequence["Tally"]) -> "Tally":
        arrays = zip(*((part.counts, part.stops, part.failed_intervals) for part in parts), strict=True)
        return cls(parts[0].steps, *(np.concatenate(array, axis=-1) for array in arrays))

    def of_rule(self, row: int) -> "Tally":
        return Tally(self.steps, self.counts[row], self.stops[row], self.failed_intervals[row])

    def replacements(self) -> dict[str, Floats]:
        due, replaced, failed = (self.counts[..., row, :, :] for row in (DUE, REPLACED, FAILED))
        return {"corrective": failed, "preventive": due - failed, "opportunistic": replaced - due}

    def cost_rates(self, machine: Machine, interval: float | Floats) -> dict[str, Floats]:
        """Each lane's cost per unit time, by cause."""
        costs, replacements = machine.costs, self.replacements()

        def total(prices: Floats, counts: Floats) -> Floats:
            return np.einsum("c,...cl->...l", prices, counts)  # not BLAS, whose sums may depend on its threads

        downtime = total(machine.repair_time, self.counts[..., REPLACED, :, :])
        downtime += total(machine.removal_time, self.counts[..., REMOVED, :, :])
        spent = {
            "inspection": np.full(self.stops.shape, costs.inspection * self.steps),
            "setup": costs.setup * self.stops,
            "preventive": total(machine.preventive_cost, replacements["preventive"]),
            "opportunistic": total(machine.preventive_cost, replacements["opportunistic"]),
            "corrective": total(machine.corrective_cost, replacements["corrective"]),
            "downtime": costs.downtime * downtime,
            "failed": costs.failed * interval * self.failed_intervals,
        }
        return {cause: cost / (self.steps * interval) for cause, cost in spent.items()}

    def lane_costs(self, machine: Machine, interval: float | Floats) -> Floats:
        return np.sum(list(self.cost_rates(machine, interval).values()), axis=0)


def mean_and_error(lanes: Floats) -> tuple[Floats, Floats]:
    """The standard error is honest because lanes are independent."""
    return lanes.mean(axis=-1), lanes.std(axis=-1, ddof=1) / math.sqrt(lanes.shape[-1])


def simulate(
    machine: Machine,
    rules: Sequence[WearRule],
    blocks: Sequence[NoiseBlock],
    steps: int,
    warm_up_share: float = WARM_UP_SHARE,
    in_step: Mask | None = None,
    keep_going: Callable[[], bool] = lambda: True,
) -> Tally:
    """The tallies of one policy's rules over all blocks, of `steps` inspections a lane less the warm-up.

    `in_step` (rule × component) marks components that begin by being replaced at every opportunity. Raises
    OutOfTimeError once `keep_going()` is false.
    """
    models, any_stop = np.array([wear_model(machine, rule) for rule in rules]), rules[0].any_stop
    warm_up = int(steps * warm_up_share)
    stages = [(warm_up, models), (steps, models)]
    if in_step is not None:
        eager = models.copy()
        eager[:, OPPORTUNISTIC_GAP][in_step] = phases.LARGEST_SINGLE
        stages.insert(0, (warm_up // 8, eager))
    tally = Tally.joined(
        in_threads(lambda block: _simulate_block(machine, stages, any_stop, block, keep_going), blocks)
    )
    _share_stops_by_chance(machine, tally, phases.coupled(machine, models, any_stop).sum(axis=1) == 0)
    return tally


def _simulate_block(
    machine: Machine,
    stages: Sequence[tuple[int, Singles]],
    any_stop: bool,
    noise: NoiseBlock,
    keep_going: Callable[[], bool],
) -> Tally:
    """Each stage is the step at which it ends and its wear models. Only the last is counted."""
    gaps = phases.out_of_step(machine, stages[-1][1], any_stop, noise)
    step, spare = 0, noise.room()
    for end, models in stages:
        tally = Tally.empty(end - step, len(machine.names), len(models))
        while step < end:
            if not keep_going():
                raise OutOfTimeError
            number, first = divmod(step, noise.chunk_steps)
            if not first:
                chunk = noise.chunk(number, spare)
            length = min(noise.chunk_steps - first, end - step)
            normals, exponentials = chunk.normals[first : first + length], chunk.exponentials[first : first + length]
            key = np.uint64(chunk.key + first)
            for gap, model, *sums in zip(gaps, models, tally.counts, tally.stops, tally.failed_intervals, strict=True):
                advance(gap, model, machine.removal_links, any_stop, normals, exponentials, key, *sums)
            step += length
    return tally


def _share_stops_by_chance(machine: Machine, tally: Tally, independent: Mask) -> None:
    """Independent components coincide only by chance in the long run, however long one lane keeps them in step."""
    chances = tally.counts[independent, REPLACED] / tally.steps
    everything = np.ones((1, len(machine.names)), bool)
    tally.stops[independent] = tally.steps * phases.chance_of_any(chances, everything)[:, 0]
    tally.counts[independent, REMOVED] = tally.steps * phases.chance_of_any(chances, machine.comes_off.T)


def wear_model(machine: Machine, rule: WearRule) -> Singles:
    rows = (
        machine.drift * rule.interval,
        machine.volatility * math.sqrt(rule.interval),
        machine.limit - rule.preventive,
        machine.limit - np.minimum(rule.opportunistic, rule.preventive),
    )
    return np.minimum(np.maximum(np.array(rows) / machine.limit, 0), phases.LARGEST_SINGLE).astype(np.float32)
