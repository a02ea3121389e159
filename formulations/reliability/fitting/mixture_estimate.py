"""Two Weibull populations: the highest maximum of their likelihood that is no spike, from many starts.

A point is the logit of the first population's weight, and then each population's form and size.
"""

import math

import numpy as np
from scipy import special

from formulations.core.errors import InputError
from formulations.numerics.arrays import Floats, Mask
from formulations.reliability.compound_lifetimes import Mixture, Population
from formulations.reliability.fitting.ascent import Summits, Surface, ascend
from formulations.reliability.fitting.estimate import (
    Interval,
    LifeEstimate,
    aicc,
    delta_method,
    exponentiated,
    reliabilities,
)
from formulations.reliability.fitting.lives import Lives
from formulations.reliability.fitting.maximum import NoMaximum
from formulations.reliability.fitting.options import FitOptions
from formulations.reliability.fitting.tally import Tally
from formulations.reliability.fitting.weibull_terms import WeibullTerms, by_moments
from formulations.reliability.lifetimes import Lifetime, Weibull

# A population that accounts for fewer failures than this rests on one or two.
LEAST_FAILURES = 2.5
_SPIKE_SHARE = 0.95
_FEWEST_FAILURES = 6
_SEARCHED_AGES = 300
_POLISHED = 3
_SPLITS = (0.04, 0.12, 0.25, 0.4, 0.55, 0.7, 0.85, 0.95)
_WINDOWS = (
    *((start, start + 0.5) for start in (0.1, 0.25, 0.4)),
    *((start, start + 0.15) for start in np.linspace(0, 0.85, 9).tolist()),
)
_LOWEST, _HIGHEST = np.array([-16, -3.9, -40, -3.9, -40]), np.array([16, 9.2, 40, 9.2, 40])
# A population that never fails in the records is given a mean life of this many times the oldest age.
_LASTING = 1e9


def estimate_mixture(lives: Lives, options: FitOptions) -> LifeEstimate:
    """Raises NoMaximum where the records do not show two populations."""
    if lives.failed < _FEWEST_FAILURES:
        raise NoMaximum(f"two populations need at least {_FEWEST_FAILURES} failures, and there are {lives.failed}")
    tally = Tally.of(lives, exact=True)
    sample = tally.condensed(_SEARCHED_AGES)
    ages, counts = sample.failure_ages()
    reference = float(np.exp(np.average(np.log(ages), weights=counts)))
    lasting = math.log(_LASTING * lives.oldest / reference)
    exact = WeibullTerms(tally, reference)
    with np.errstate(all="ignore"):
        starts = _starts(np.log(ages / reference), counts, lives.failed / lives.units, lasting)
        found = _maxima(WeibullTerms(sample, reference), starts, lasting)
        if len(found.points) and len(sample.ages) + len(sample.between.count) < len(tally.ages) + len(
            tally.between.count
        ):
            distinct = np.flatnonzero(np.diff(found.heights, prepend=np.inf) < -1e-4)
            rivals = distinct[found.heights[distinct] > found.heights[0] - 5][:_POLISHED]
            found = _maxima(exact, found.points[rivals], lasting)
    if not len(found.points):
        raise NoMaximum(
            "the records do not show two populations: each maximum of the mixture's likelihood is a single Weibull, "
            "or a spike on one or two failures; fit a plain Weibull"
        )
    life, height = _mixture(found, reference, lasting), float(found.heights[0]) + exact.offset
    named, hazards = _intervals(life, options)
    criterion = aicc(height, 3 if outlasts_records(life) else 5, lives.units)
    return LifeEstimate("mixture", life, height, criterion, named, "wald", reliabilities(life, options.at, hazards))


def outlasts_records(life: Lifetime) -> bool:
    """Whether it is a fitted mixture whose second population has no failure, so that its life is only a stand-in."""
    return isinstance(life, Mixture) and life.covariance is not None and not life.covariance[-1][-1]


def _starts(log_ages: Floats, counts: Floats, failed_share: float, lasting: float) -> Floats:
    """Early failures against late ones, a cluster against all, and all against a population that lasts."""
    after = np.cumsum(counts) / counts.sum()
    before = after - counts / counts.sum()

    def part(start: float, end: float) -> tuple[Floats, Floats]:
        return by_moments(log_ages, np.maximum(np.minimum(after, end) - np.maximum(before, start), 0))

    form, size = part(0, 1)
    stretched = (form, size - math.log(failed_share) * np.exp(-form))
    starts: list[tuple[Floats | float, ...]]
    starts = [(share * failed_share, *part(0, share), *part(share, 1)) for share in _SPLITS]
    starts += [((end - start) * failed_share * 0.7, *part(start, end), *stretched) for start, end in _WINDOWS]
    if failed_share < 1:
        oldest = lasting - math.log(_LASTING)
        starts += [(share * failed_share, *part(0, share), *stretched) for share in _SPLITS[1::2]]
        starts += [(0.9 * failed_share, form, size, *late) for late in ((0, oldest + 2), (1.5, oldest + 0.3))]
        starts += [(failed_share, form, size, 0, lasting)]
    points = np.array(starts, dtype=float)
    points[:, 0] = special.logit(points[:, 0])
    return points


def _populations(terms: WeibullTerms, points: Floats) -> tuple[Floats, Floats, Floats]:
    """Each population's terms, the logarithm of each term of the mixture, and each population's share in it."""
    own = terms.at(points[:, 1::2], points[:, 2::2])
    weighted = own[0] + special.log_expit(points[:, :1] * [1, -1])[:, :, None]
    together = np.logaddexp(weighted[:, 0], weighted[:, 1])
    return own, together, np.exp(weighted - together[:, None])


def _surface(terms: WeibullTerms, points: Floats, lasting: float) -> Surface:
    own, together, shares = _populations(terms, points)
    weighted, total, first = shares * terms.weights, terms.weights.sum(), special.expit(points[:, 0])
    sums = np.einsum("dspt,spt->spd", own[1:], weighted)
    slope = np.column_stack([weighted[:, 0].sum(axis=1) - total * first, sums[:, :, :2].reshape(-1, 4)])
    # Not knowing which population a unit came from loses this much of the information.
    apart = np.stack([np.ones_like(together), own[1, :, 0], own[2, :, 0], -own[1, :, 1], -own[2, :, 1]], axis=1)
    information = -(apart * (weighted[:, 0] * shares[:, 1])[:, None]) @ apart.transpose(0, 2, 1)
    information[:, 0, 0] += total * first * (1 - first)
    blocks = sums[:, :, [2, 3, 3, 4]].reshape(-1, 2, 2, 2)
    information[:, 1:3, 1:3] -= blocks[:, 0]
    information[:, 3:, 3:] -= blocks[:, 1]
    units = np.ones_like(points)
    units[:, 2::2] = np.exp(-points[:, 1::2])
    units[points[:, 4] == lasting, 3:] = 0.0
    # Far in a tail the terms of entry and exit cancel, and what is left of them is rounding error.
    height = together @ terms.weights
    trusted = 1e-9 * np.abs(together).max(axis=1) < 1 + np.abs(height)
    return Surface(np.where(trusted, height, -np.inf), slope, information, units)


def _maxima(terms: WeibullTerms, starts: Floats, lasting: float) -> Summits:
    """The true maxima above these starts, highest first."""

    def hopeless(points: Floats) -> Mask:
        return np.asarray(((points < _LOWEST) | (points > _HIGHEST)).any(axis=1))

    found = ascend(lambda points, _: _surface(terms, points, lasting), starts, hopeless, steps=80, tolerance=1e-9)
    found = found.take(found.reached)
    lasts = found.points[:, 4] == lasting
    shared = _populations(terms, found.points)[2] * terms.failures
    failures = shared.sum(axis=-1)
    # Rounding can put more than two failures at one or two ages, where they are a spike all the same.
    at_two_ages = np.sort(shared[..., : len(terms.ages)], axis=-1)[..., -2:].sum(axis=-1)
    failures[at_two_ages > _SPIKE_SHARE * failures] = 0.0
    real = (failures[:, 0] >= LEAST_FAILURES) & ((failures[:, 1] >= LEAST_FAILURES) | lasts)
    real &= [_is_determined(*own) for own in zip(found.points, found.information, lasts, strict=True)] or True
    return found.take(np.flatnonzero(real)[np.argsort(-found.heights[real])])


def _is_determined(point: Floats, information: Floats, lasts: bool) -> bool:
    """Not so where the two populations are one, or where a parameter is still drifting along a level ridge."""
    units, free = np.exp([0, 0, -point[1], 0, -point[3]]), 3 if lasts else 5
    return bool(np.linalg.eigvalsh((information * np.outer(units, units))[:free, :free])[0] > 1e-5)


def _mixture(found: Summits, reference: float, lasting: float) -> Mixture:
    """The highest, with the shorter-lived population first."""
    point, free = found.points[0], 3 if found.points[0, 4] == lasting else 5
    covariance = np.pad(np.linalg.inv(found.information[0, :free, :free]), (0, 5 - free))
    if free == 5 and point[2] > point[4]:
        swap = np.diag([-1.0, 1, 1, 1, 1])[[0, 3, 4, 1, 2]]
        point, covariance = swap @ point, swap @ covariance @ swap.T
    weights = special.expit([point[0], -point[0]]).tolist()
    try:
        lives = [Weibull.from_free_parameters(np.add(own, (0, math.log(reference)))) for own in (point[1:3], point[3:])]
    except InputError as error:
        raise NoMaximum(f"the records give no usable mixture: a population's {error}") from None
    populations = [Population(weight=weight, life=life) for weight, life in zip(weights, lives, strict=True)]
    return Mixture(of=populations, covariance=covariance.tolist())


def _intervals(life: Mixture, options: FitOptions) -> tuple[dict[str, Interval], list[tuple[float, float]]]:
    """By the delta method: for the parameters, the B10 and the mean life, and for ln H at each age asked for."""
    b10 = float(life.ppf(0.1))

    def measures(other: Lifetime) -> Floats:
        hazards = other.cumulative_hazard(np.array([b10, *options.at]))
        return np.concatenate([other.free_parameters(), np.log([other.mean_life(), *hazards])])

    with np.errstate(all="ignore"):
        middle, errors = delta_method(life, measures)
        middle[6], errors[6] = math.log(b10), errors[6] * -math.log(0.9) / (b10 * life.hazard(b10))
        reach = special.ndtri((1 + options.confidence) / 2) * np.nan_to_num(errors)
    ends = list(zip((middle - reach).tolist(), (middle + reach).tolist(), strict=True))
    names = [*life.named_parameters(), "mean_life", "b10"]
    named = {name: exponentiated(*pair) for name, pair in zip(names, ends, strict=False)}
    named["weight_1"] = (float(special.expit(ends[0][0])), float(special.expit(ends[0][1])))
    if outlasts_records(life):
        named |= dict.fromkeys(["shape_2", "scale_2", "mean_life"], (None, None))
    return named, ends[len(names) :]
