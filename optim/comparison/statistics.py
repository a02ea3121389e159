"""What the runs say of each solver, and of each pair. All of it works on ranks, since gaps are far from normal."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations
from statistics import fmean, median

import numpy as np

from optim.comparison.trials import Reference, Trial

SIGNIFICANCE = 0.05
_DECIMALS = 9  # gaps that agree this far differ only by rounding


@dataclass(frozen=True)
class Standing:
    """One solver on one instance: a row of summary.csv. Gaps are fractions; efforts are medians."""

    instance: str
    solver: str
    runs: int
    failed: int
    best_known: float | None
    optimal: bool
    median_objective: float | None = None
    median_gap: float | None = None
    gap_low: float | None = None
    gap_high: float | None = None
    worst_gap: float | None = None
    hit_rate: float | None = None
    evaluations: float | None = None
    evaluations_to_hit: float | None = None
    seconds: float | None = None
    beats: tuple[str, ...] = ()
    beaten_by: tuple[str, ...] = ()


@dataclass(frozen=True)
class Difference:
    """Two solvers on one instance. `better` is None unless they differ by more than noise."""

    instance: str
    first: str
    second: str
    p_value: float | None
    better: str | None


@dataclass(frozen=True)
class Sample:
    """A solver's runs on one instance."""

    solver: str
    deterministic: bool
    trials: Sequence[Trial]

    @property
    def gaps(self) -> list[float]:
        return [trial.gap for trial in self.trials if trial.gap is not None]


def standing_of(reference: Reference, sample: Sample, differences: Sequence[Difference]) -> Standing:
    done = [trial for trial in sample.trials if trial.result is not None]
    results = [trial.result for trial in done if trial.result is not None]
    counts = (len(done), len(sample.trials) - len(done))
    start = (reference.instance, sample.solver, *counts, reference.objective, reference.optimal)
    if not done:
        return Standing(*start)
    gaps, sign = sample.gaps, 1 if reference.sense == "minimize" else -1
    objectives = [
        result.objective if gap < math.inf and result.objective is not None else sign * math.inf
        for result, gap in zip(results, gaps, strict=True)
    ]
    low, high = median_interval(gaps) if len(gaps) > 1 or sample.deterministic else (None, None)
    rivals = {
        (pair.second if pair.first == sample.solver else pair.first): pair.better
        for pair in differences
        if pair.better and sample.solver in (pair.first, pair.second)
    }
    return Standing(
        *start,
        median_objective=median(objectives),
        median_gap=median(gaps),
        gap_low=low,
        gap_high=high,
        worst_gap=max(gaps),
        hit_rate=fmean(trial.hit for trial in done),
        evaluations=median(result.evaluations for result in results),
        evaluations_to_hit=median(trial.evaluations_to_hit for trial in done),
        seconds=median(result.seconds for result in results),
        beats=tuple(rival for rival, better in rivals.items() if better != rival),
        beaten_by=tuple(rival for rival, better in rivals.items() if better == rival),
    )


def median_interval(values: Sequence[float]) -> tuple[float, float]:
    """The 95% percentile bootstrap interval of the median."""
    ordered, rank = sorted(values), _bootstrap_rank(len(values))
    return ordered[rank], ordered[-1 - rank]


@cache
def _bootstrap_rank(size: int) -> int:
    """No resampling is needed: a resample's median is at most the j-th value if half its draws are, a binomial tail.

    Of an even number the lower middle value is taken, which can only widen the interval.
    """
    from scipy.special import bdtrc

    chances = bdtrc((size + 1) // 2 - 1, size, np.arange(1, size + 1) / size)
    return int(np.argmax(chances >= SIGNIFICANCE / 2))


def differences_of(reference: Reference, samples: Sequence[Sample]) -> list[Difference]:
    return [_difference(reference, *pair) for pair in combinations([s for s in samples if s.gaps], 2)]


def _difference(reference: Reference, first: Sample, second: Sample) -> Difference:
    ours, theirs = ([round(gap, _DECIMALS) for gap in sample.gaps] for sample in (first, second))
    p_value: float | None
    if first.deterministic and second.deterministic:
        p_value, lead = None, (ours[0] < theirs[0]) - (ours[0] > theirs[0])
    elif first.deterministic or second.deterministic:
        unbeatable = reference.optimal and (ours if first.deterministic else theirs) == [0]
        p_value, lead = _sign_test(ours, theirs, one_sided=unbeatable)
    else:
        p_value, lead = _rank_sum_test(ours, theirs)
    # Every plan is scored on the same numbers, so more seeds do not average that noise away.
    noise = 2 * math.sqrt(2) * reference.relative(reference.std_error or 0.0)
    distinct = lead and (p_value or 0) < SIGNIFICANCE and not abs(fmean(ours) - fmean(theirs)) < noise
    better = (first if lead > 0 else second).solver if distinct else None
    return Difference(reference.instance, first.solver, second.solver, p_value, better)


def _sign_test(ours: Sequence[float], theirs: Sequence[float], one_sided: bool) -> tuple[float, int]:
    """The p-value and the first's lead, where one of the two has a single value that chance does not move."""
    from scipy.special import bdtr

    wins, losses = sum(a < b for a in ours for b in theirs), sum(a > b for a in ours for b in theirs)
    tail = float(bdtr(min(wins, losses), wins + losses, 0.5))
    return min(tail if one_sided else 2 * tail, 1.0), wins - losses


def _rank_sum_test(ours: Sequence[float], theirs: Sequence[float]) -> tuple[float, int]:
    """Mann and Whitney's test: the p-value and the first's lead."""
    if len({*ours, *theirs}) == 1:
        return 1.0, 0
    from scipy.stats import mannwhitneyu

    losses, p_value = mannwhitneyu(ours, theirs)
    return float(p_value), round(len(ours) * len(theirs) - 2 * losses)
