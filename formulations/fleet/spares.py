"""The demand for spares: one for each job, and one for each failure that renews its part.

Spans between jobs are independent, so the law of a part's failures over the fleet is the convolution of those of its
spans. With Qₖ the chance that a new part fails at least k times in a span:

- from a span's start, P(N > k) = Qₖ∗dF_a;
- within one period, E(N − k)⁺ = ∫Qₖ(end − x) dM_a(x), since that counts the failures which k more follow.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice, pairwise

import numpy as np
from scipy.special import ndtr

from formulations.fleet.layout import Layout, last_jobs
from formulations.fleet.renewal import Renewals, convolved, on_cells, remaining_life
from formulations.fleet.results import Demand, Spares
from formulations.numerics.arrays import Floats, Mask
from formulations.reliability.lifetimes import Lifetime

SERVICE_LEVEL = 0.95
_NEGLIGIBLE = 1e-7
_SPARE_CELLS = 5e3
# The failures of one span are counted up to a number in this range, as the memory allows.
_FEWEST_COUNTED, _MOST_COUNTED, _MOST_CHANCES = 4, 100, 4e6


@dataclass(frozen=True)
class _Failures:
    """The law of a count in each period: `covered` is P(N ≤ k) where it is `counted`, and elsewhere it is normal."""

    mean: Floats
    variance: Floats
    covered: Floats
    counted: Mask

    def chance_within(self, levels: Floats) -> Floats:
        columns = np.minimum(levels, self.covered.shape[1] - 1).astype(np.intp)
        normal = ndtr((levels + 0.5 - self.mean) / np.sqrt(self.variance + 1e-12))
        return np.where(self.counted, self.covered[np.arange(len(levels)), columns], normal)


def demand_for_spares(layout: Layout, jobs: Mask, part: int, lives: Sequence[Lifetime] | None = None) -> Spares:
    """The demand for the part in this row of `parts`. A part under minimal repair is mended, which takes no spare.

    `lives` are equally likely lifetimes in place of the part's own, such as draws from the uncertainty of a fit.
    """
    row, items = layout.parts[part], layout.part_of == part
    planned, running = jobs[items].sum(axis=0), items & (layout.steps > 0)
    if lives is None:
        lives = [] if row.life is None else [row.life]
    if row.repair == "minimal" or not running.any():
        lives = []
    laws = [_failures(life, layout.ages[running], layout.steps[running], jobs[running]) for life in lives]
    return {
        "by_period": _demand(planned, [law[0] for law in laws]),
        "cumulated": _demand(planned.cumsum(), [law[1] for law in laws]),
    }


def _demand(planned: Floats, laws: Sequence[_Failures]) -> Demand:
    mean, enough = np.zeros(len(planned)), np.zeros(len(planned))
    if laws:
        mean = np.mean([law.mean for law in laws], axis=0)
        # By Markov's inequality no level is above mean/(1 − 95%).
        short, enough = enough - 1, np.ceil(mean / (1 - SERVICE_LEVEL))
        for _ in range(int(enough.max()).bit_length() + 1):
            middle = np.ceil((short + enough) / 2)
            covers = np.mean([law.chance_within(middle) for law in laws], axis=0) >= SERVICE_LEVEL
            short, enough = np.where(covers, short, middle), np.where(covers, middle, enough)
    levels = [int(level) for level in planned + enough]
    return {"planned": planned.tolist(), "failures": mean.tolist(), "mean": (planned + mean).tolist(), "level": levels}


def _failures(life: Lifetime, ages: Floats, steps: Floats, jobs: Mask) -> tuple[_Failures, _Failures]:
    """The failures of these items in each period, and up to the end of each."""
    last = last_jobs(jobs).T
    into = np.arange(len(last))[:, None] - np.maximum(last, 0)  # the periods since the span began
    starts = np.column_stack([np.append(ages, 0 * ages), np.tile(steps, 2)])
    starts, start_of = np.unique(starts, axis=0, return_inverse=True)
    start = np.where(last < 0, *start_of.reshape(2, -1))
    periods, longest_step = int(into.max()) + 1, float(steps.max())
    renewals = Renewals(life, periods * longest_step)
    cells = renewals.cells_per_period(starts[:, 1], periods, _SPARE_CELLS)
    widths = starts[:, 1] / cells
    first = on_cells(remaining_life(life, starts[:, 0]), widths, cells * periods)
    rises = np.diff(renewals.from_age(first, widths)).reshape(len(starts), periods, cells)

    def beyond_since_start() -> Iterator[Floats]:
        yield first.edges[:, cells::cells]
        for later in renewals.later_failures(periods * longest_step):
            yield convolved(on_cells(later, widths, cells * periods), first)[:, cells::cells]

    def beyond_in_period() -> Iterator[Floats]:
        followed = (on_cells(later, widths, cells).means[:, ::-1] for later in renewals.later_failures(longest_step))
        excesses = chain([rises.sum(axis=2)], (np.einsum("spc,sc->sp", rises, chance) for chance in followed))
        return (excess - further for excess, further in pairwise(excesses))

    most = int(np.clip(_MOST_CHANCES / jobs.size, _FEWEST_COUNTED, _MOST_COUNTED))
    mean, dispersion = rises.sum(axis=2)[start, into].sum(axis=1), _dispersion(life)
    within, counted_within = _chances((beyond[start, into] for beyond in beyond_in_period()), most)
    so_far, counted_so_far = _chances((beyond[start, into] for beyond in beyond_since_start()), most)
    cumulated = _with_ended_spans(so_far, jobs.T)
    return (
        _Failures(mean, dispersion * mean, _sum_over_items(within).cumsum(axis=1), counted_within),
        _Failures(
            mean.cumsum(), dispersion * mean.cumsum(), cumulated.cumsum(axis=1), np.minimum.accumulate(counted_so_far)
        ),
    )


def _chances(beyond: Iterator[Floats], most: int) -> tuple[Floats, Mask]:
    """P(N = k) by period, item and k, from P(N > k) for each k in turn; and the periods for which `most` sufficed."""
    tails = []
    for tail in islice(beyond, most):
        tails.append(tail)
        if tail.max() < _NEGLIGIBLE:
            break
    falling = np.minimum.accumulate(np.clip(np.stack(tails, axis=-1), 0, 1), axis=-1)
    return -np.diff(falling, prepend=1.0, append=0.0), tails[-1].sum(axis=1) < 1e-3 + _NEGLIGIBLE * tails[-1].shape[1]


def _with_ended_spans(so_far: Floats, jobs: Mask) -> Floats:
    """The law of all failures up to the end of each period: those of the running spans, and of those before them."""
    none = np.eye(1, so_far.shape[2])[0]
    ended = _sum_over_items(np.where(jobs[1:, :, None], so_far[:-1], none))
    before = [np.ones(1)]
    for law in ended:
        before.append(_added(before[-1], law))
    width = max(map(len, before))
    return _added(np.array([np.pad(law, (0, width - len(law))) for law in before]), _sum_over_items(so_far))


def _sum_over_items(laws: Floats) -> Floats:
    """The law of each period's sum, by adding the items in pairs."""
    while laws.shape[1] > 1:
        if laws.shape[1] % 2:
            none = np.broadcast_to(np.eye(1, laws.shape[2]), (len(laws), 1, laws.shape[2]))
            laws = np.concatenate([laws, none], axis=1)
        laws = _added(laws[:, ::2], laws[:, 1::2])
    return laws[:, 0]


def _added(one: Floats, other: Floats) -> Floats:
    """The law of the sum of two counts, without the counts too high to matter."""
    width = one.shape[-1] + other.shape[-1] - 1
    size = 1 << width.bit_length()
    law = np.fft.irfft(np.fft.rfft(one, size) * np.fft.rfft(other, size))[..., :width]
    possible = np.flatnonzero(law.reshape(-1, width).max(axis=0, initial=0.0) > 1e-12)
    return law[..., : possible.max(initial=0) + 1]


def _dispersion(life: Lifetime) -> float:
    """The variance of a large count of failures over its mean, which is that of a life over its squared mean."""
    hazards, weights = np.polynomial.laguerre.laggauss(40)
    lives = np.nan_to_num(life.age_at_hazard(hazards) / life.mean_life(), posinf=0.0)
    return max(float(weights @ lives**2 / (weights @ lives) ** 2) - 1, 0.0)
