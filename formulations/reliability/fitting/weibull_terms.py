"""A Weibull's log-likelihood term by term, with its derivatives by `form`, ln(shape), and `size`, ln(scale)."""

import numpy as np

from formulations.numerics.arrays import Floats
from formulations.reliability.fitting.tally import Tally

# ln H is kept between these, so that no square or sum of hazards overflows.
_LEAST_LOG, _MOST_LOG = -700.0, 200.0


class WeibullTerms:
    """The log-likelihood is Σ weight·ln q, where q is a density, a chance of surviving, or a chance of failing between
    two ages. An entry is a survival with a negative weight. Ages are in multiples of `reference`.
    """

    def __init__(self, tally: Tally, reference: float) -> None:
        outlived = tally.censored - tally.entered
        failed, seen, between = tally.failed > 0, outlived != 0, tally.between
        self.ages = np.append(tally.ages[failed], tally.ages[seen]) / reference
        self.exact = np.repeat([1.0, 0.0], [failed.sum(), seen.sum()])
        self.lower, self.upper = between.lower / reference, between.upper / reference
        self.weights = np.concatenate([tally.failed[failed], outlived[seen], between.count])
        self.failures = self.weights * np.append(self.exact, np.ones(len(between.count)))
        # Added, it gives the log-likelihood in the records' own unit.
        self.offset = tally.log_widths - float(tally.failed.sum() * np.log(reference))

    def at(self, form: Floats, size: Floats, shift: Floats | float = 0.0) -> Floats:
        """ln q and its derivatives by f, s, ff, fs and ss along a new first axis, and the terms along a new last."""
        form, size, shift = form[..., None], size[..., None], np.asarray(shift)[..., None]
        shape = np.exp(form)

        def logarithms(ages: Floats) -> tuple[Floats, Floats]:
            log_age = np.log(np.maximum(ages - shift, 0.0))
            return np.maximum(log_age, _LEAST_LOG), (shape * (log_age - size)).clip(_LEAST_LOG, _MOST_LOG)

        log_age, z = logarithms(self.ages)
        terms = _of_points(z, shape, self.exact, form - log_age)
        if not len(self.lower):
            return terms
        start, end = (logarithms(ages)[1] for ages in (self.lower, self.upper))
        return np.concatenate([terms, _of_intervals(start, end, shape)], axis=-1)


def _of_points(z: Floats, shape: Floats, exact: Floats | float, log_rate: Floats | float) -> Floats:
    """With z = ln H, a survival is −H, and a density adds ln h = z + ln(shape/age)."""
    hazard, terms = np.exp(z), np.empty((6, *z.shape))
    residual, bend = exact - hazard, hazard * z
    terms[0] = exact * (log_rate + z) - hazard
    terms[1] = exact + residual * z
    terms[2] = -shape * residual
    terms[3] = (residual - bend) * z
    terms[4] = shape * (bend - residual)
    terms[5] = -shape * shape * hazard
    return terms


def _of_intervals(start: Floats, end: Floats, shape: Floats) -> Floats:
    """−H(lower) + ln(1 − exp(−Δ)), where Δ is the hazard between the two ages."""
    surviving = _of_points(start, shape, 0.0, 0.0)
    between = surviving - _of_points(end, shape, 0.0, 0.0)
    span = np.maximum(between[0], 1e-300)
    terms = between / np.expm1(span)
    f, s = terms[1:3]
    by_f, by_s = f + between[1], s + between[2]
    terms[3:] -= [f * by_f, f * by_s, s * by_s]
    terms[0] = np.log(-np.expm1(-span))
    return surviving + terms


def by_moments(log_ages: Floats, counts: Floats) -> tuple[Floats, Floats]:
    """The form and size of a Weibull whose logarithm has the mean and spread of these, along the last axis."""
    shares = counts / counts.sum(axis=-1, keepdims=True)
    mean = (shares * log_ages).sum(axis=-1)
    spread = np.sqrt((shares * (log_ages - mean[..., None]) ** 2).sum(axis=-1)).clip(2e-3, 20) * np.sqrt(6) / np.pi
    return -np.log(spread), mean + np.euler_gamma * spread
