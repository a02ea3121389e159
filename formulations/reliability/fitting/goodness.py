"""The test of a fit against its records.

The fitted hazard is allowed a factor that varies with age, and the likelihood ratio says whether the records want one.
It uses only the time that each unit was watched, so censoring, late entry and minimal repair need no correction. The
factor is tried as a smooth bend and as free steps, and in both the fit's own parameters move too.
"""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from scipy import special

from formulations.numerics.arrays import Floats, Indices
from formulations.reliability.evidence import RecordsCurve
from formulations.reliability.fitting.ascent import Surface, ascend
from formulations.reliability.fitting.records_curve import Gap, curve_of_hazards, furthest_gap, product_limit
from formulations.reliability.fitting.tally import Tally
from formulations.reliability.lifetimes import Lifetime

FEWEST_FAILURES = 10
SIGNIFICANCE = 0.01
# A misfit matters from this gap between the two curves, as a share of all that fail.
LEAST_GAP = 0.04
_CELLS, _MOST_STEPS, _FAILURES_A_STEP = 60, 20, 10
_BENDS = 2
_MOST_INTERVALS = 5000


@dataclass(frozen=True)
class Verdict:
    """A fit is `rejected` only if its misfit is both beyond chance and large enough to matter."""

    outcome: Literal["passed", "rejected", "untested"]
    p_value: float | None = None
    furthest: Gap | None = None

    @property
    def rejected(self) -> bool:
        return self.outcome == "rejected"


class _Cells(NamedTuple):
    """Stretches of age between `edges`, with what was seen in each.

    `expected` is the fitted hazard that units are known to have lived through. Each row of `spans` is the hazard of
    the interval in which `between` units failed.
    """

    edges: Floats
    hazards: Floats
    failed: Floats
    expected: Floats
    spans: Floats
    between: Floats

    @property
    def weights(self) -> Floats:
        """The failures that each cell should hold."""
        total = self.spans.sum(axis=1)
        return self.expected + (self.between * (1 / total - 1 / np.expm1(total))) @ self.spans


def judge(tally: Tally, life: Lifetime, minimal_repair: bool = False) -> tuple[Verdict, RecordsCurve | None]:
    """The verdict on a life that was fitted to these records, and the records' own curve."""
    with np.errstate(all="ignore"):
        inspected = len(tally.between.count) > 0
        curve = None if inspected or not tally.failures else product_limit(tally, life, minimal_repair)
        if tally.failures < FEWEST_FAILURES or life.covariance is None:
            return Verdict("untested"), curve
        cells = _cells(tally, life)
        weights, own = cells.weights, _own_directions(cells, life)
        if not np.isfinite(weights.sum() + own.sum()):
            return Verdict("untested"), curve
        own = _independent(own, weights)
        bent = _independent(np.column_stack([own, _powers(cells)]), weights)[:, : own.shape[1] + _BENDS]
        stepped = _independent(np.column_stack([own, _steps(weights, own.shape[1])]), weights)
        (plain, _), *rivals = (_best_factors(cells, basis) for basis in (own, bent, stepped))
        if inspected:
            curve = curve_of_hazards(cells.edges, np.diff(cells.hazards), rivals[1][1], weights, life, tally)
        p_values = [
            _p_value(gain - plain, basis.shape[1] - own.shape[1], basis.shape[1], tally.failures)
            for (gain, _), basis in zip(rivals, (bent, stepped), strict=True)
            if basis.shape[1] > own.shape[1]
        ]
        if not p_values or curve is None:
            return Verdict("untested"), curve
        p_value, gap = min(len(p_values) * min(p_values), 1.0), furthest_gap(curve, life, tally, minimal_repair)
    return Verdict("rejected" if p_value < SIGNIFICANCE and gap.size >= LEAST_GAP else "passed", p_value, gap), curve


def _p_value(gain: float, freedom: int, parameters: int, failures: float) -> float:
    """With few failures the likelihood ratio runs high, by about this factor of Bartlett's kind."""
    return float(special.chdtrc(freedom, 2 * max(gain, 0.0) / (1 + parameters / (2 * failures))))


def _cells(tally: Tally, life: Lifetime) -> _Cells:
    between = tally.between.sampled(_MOST_INTERVALS)
    # Units leave the watch at these ages, and a negative number of them enters.
    ages = np.append(tally.ages, tally.between.lower)
    order = np.argsort(ages, kind="stable")
    leaving = np.append(tally.failed + tally.censored - tally.entered, tally.between.count)[order]
    knots, watched = life.cumulative_hazard(np.append(0.0, ages[order])), np.cumsum(leaving[::-1])[::-1]
    exposure = np.append(0.0, np.cumsum(np.diff(knots) * watched))
    edges = _edges(tally, life, knots, exposure)
    hazards = life.cumulative_hazard(edges)
    lower, upper = (life.cumulative_hazard(ends)[:, None] for ends in between[:2])
    spans = np.maximum(np.minimum(upper, hazards[1:]) - np.maximum(lower, hazards[:-1]), 1e-300)
    failed = np.bincount(edges[1:-1].searchsorted(tally.ages), tally.failed, len(edges) - 1).astype(float)
    return _Cells(edges, hazards, failed, np.diff(np.interp(hazards, knots, exposure)), spans, between.count)


def _edges(tally: Tally, life: Lifetime, knots: Floats, exposure: Floats) -> Floats:
    """Cells that expect about equally many failures, and fewer in the tails. They never split a rounded age."""
    between, oldest = tally.between, tally.oldest
    shares = np.sin(np.linspace(0, math.pi / 2, _CELLS + 1)[1:-1]) ** 2
    if between.count.sum() > tally.failures / 2:
        middles, counts = tally.failure_ages()
        allowed = np.unique(np.concatenate([between.lower, between.upper, tally.ages[tally.failed == 0]]))
        wanted = middles[np.cumsum(counts).searchsorted(shares * counts.sum())]
        allowed = allowed[allowed > 0]
        inner = (
            allowed if len(allowed) <= _CELLS else allowed[np.minimum(allowed.searchsorted(wanted), len(allowed) - 1)]
        )
    else:
        inner = life.age_at_hazard(np.interp(shares * exposure[-1], exposure, knots))
        seen, counts = tally.ages[tally.failed > 0], tally.failed[tally.failed > 0]
        if len(seen) > 1 and (counts > 1).sum() > len(seen) / 10:
            allowed = np.append(seen[0] - np.diff(seen).min() / 2, (seen[1:] + seen[:-1]) / 2)
            inner = allowed[np.rint(np.interp(inner, allowed, np.arange(len(allowed)))).astype(int)]
    return np.concatenate([[0.0], np.unique(inner[(inner > 0) & (inner < oldest)]), [oldest]])


def _own_directions(cells: _Cells, life: Lifetime) -> Floats:
    """How the logarithm of each cell's hazard moves with each fitted parameter."""
    errors, free, hazard = np.sqrt(np.diagonal(life.covariance or ())), life.free_parameters(), np.diff(cells.hazards)
    steps = np.diag(np.minimum(1e-4 * errors, 1e-5 * np.maximum(np.abs(free), 1)))[errors > 0]
    moved = np.array([np.diff(life.with_free_parameters(free + step).cumulative_hazard(cells.edges)) for step in steps])
    return np.where(hazard > 0, moved / hazard - 1, 0.0).T


def _powers(cells: _Cells) -> Floats:
    """Powers of each cell's mean of ln H. For a Weibull, the first two are its own scale and shape."""
    hazard = np.diff(cells.hazards)
    mean = np.where(hazard > 0, np.diff(special.xlogy(cells.hazards, cells.hazards)) / hazard - 1, 0.0)
    return np.vander(mean - np.average(mean, weights=cells.weights), 6, increasing=True)


def _steps(weights: Floats, parameters: int) -> Floats:
    """One column for each run of cells; the runs expect about equally many failures."""
    count = int(np.clip(weights.sum() // _FAILURES_A_STEP, parameters + 1, _MOST_STEPS))
    run = ((np.cumsum(weights) - weights / 2) / weights.sum() * count).astype(int).clip(0, count - 1)
    return np.eye(count)[run]


def _independent(columns: Floats, weights: Floats) -> Floats:
    """An orthonormal basis, made in order, that leaves out each column which adds next to nothing."""
    shares, basis = weights / weights.sum(), np.empty((len(weights), 0))
    for column in columns.T:
        rest = column - basis @ ((shares * column) @ basis)
        if (square := shares @ rest**2) > 1e-3 * (shares @ column**2):
            basis = np.column_stack([basis, rest / math.sqrt(square)])
    return basis


def _best_factors(cells: _Cells, basis: Floats) -> tuple[float, Floats]:
    """The highest log-likelihood over factors exp(basis·θ) on the cells' hazards, and those factors."""

    def surface(points: Floats, rows: Indices) -> Surface:
        logarithms = (basis @ points[0]).clip(-200, 200)
        factors = np.exp(logarithms)
        spans = cells.spans @ factors
        odds, moves = 1 / np.expm1(spans), cells.spans @ (factors[:, None] * basis)
        net = factors * ((cells.between * odds) @ cells.spans - cells.expected)
        height = cells.failed @ logarithms - cells.expected @ factors + cells.between @ np.log(-np.expm1(-spans))
        information = (moves.T * (cells.between * odds * (1 + odds))) @ moves - (basis.T * net) @ basis
        return Surface(
            np.array([height]), ((cells.failed + net) @ basis)[None], information[None], np.ones_like(points)
        )

    found = ascend(surface, np.zeros((1, basis.shape[1])), steps=25, tolerance=1e-3)
    return float(found.heights[0]), np.exp((basis @ found.points[0]).clip(-200, 200))
