"""The log-likelihood of censored lives with late entry.

With H the cumulative hazard, a row adds −(H(lower) − H(entry)) for the time that it survived. A failure adds to that
ln h(t) if its age t is known, and ln(1 − exp(−(H(upper) − H(lower)))) if it lies between two ages.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import ClassVar, NamedTuple

import numpy as np

from formulations.reliability.fitting.families import Family
from formulations.reliability.fitting.lives import Lives

# Rows summed at a time: few enough that the intermediate arrays stay in the processor's cache.
_BLOCK = 8192


class Section(NamedTuple):
    """The log-likelihood at one form, as a function of size, with the size that maximises it where that is known."""

    at: Callable[[float], float]
    best_size: float | None = None


class Likelihood(ABC):
    """Of ages in multiples of `reference`. Adding `offset` gives the log-likelihood in the records' own unit."""

    # An interval this narrow, relative to its age, is a density times a width: a difference of hazards would be noise.
    narrow: ClassVar[float]

    def __init__(self, family: Family, lives: Lives, reference: float) -> None:
        self.family = family
        failures = np.flatnonzero(lives.is_failure)
        lower, upper, count = lives.lower[failures], lives.upper[failures], lives.count[failures]
        width = upper - lower
        wide = np.flatnonzero(width > self.narrow * upper)
        self._from, self._to, self._between_count = lower[wide] / reference, upper[wide] / reference, count[wide]
        if len(wide):
            upper, width, count = (np.delete(column, wide) for column in (upper, width, count))
        self._exact, self._exact_count = (upper - width / 2) / reference, count
        narrow = np.flatnonzero(width)
        self.offset = float(count[narrow] @ np.log(width[narrow]) - count.sum() * math.log(reference))

    @abstractmethod
    def section(self, form: float) -> Section: ...


class AnyLikelihood(Likelihood):
    narrow = 2e-4

    def __init__(self, family: Family, lives: Lives, reference: float) -> None:
        super().__init__(family, lives, reference)
        # The density of an exact failure already holds its survival. Each distinct age costs one evaluation of H.
        survivor = ~lives.is_failure | (lives.upper - lives.lower > self.narrow * lives.upper)
        ages = np.concatenate([lives.lower[survivor], lives.entry]) / reference
        self._ages, places = np.unique(np.concatenate([ages, self._from, self._to]), return_inverse=True)
        weights = np.concatenate([-lives.count[survivor], lives.count])
        self._weights = np.bincount(places[: len(ages)], weights, len(self._ages))
        self._from_place, self._to_place = np.split(places[len(ages) :], 2)

    def section(self, form: float) -> Section:
        life, exact = self.family.life(form), float(self._exact_count.sum())

        def log_likelihood(size: float) -> float:
            shrink = math.exp(-size)
            hazard = life.cumulative_hazard(self._ages * shrink)
            total = self._weights @ hazard + self._exact_count @ life.log_pdf(self._exact * shrink) - exact * size
            if len(self._to):
                total += self._between_count @ np.log(-np.expm1(hazard[self._from_place] - hazard[self._to_place]))
            # Far in a tail the hazards of entry and exit cancel, and what is left of them is rounding error.
            trusted = math.isfinite(total) and 1e-11 * hazard[-1] < 1 + abs(total)
            return float(total) if trusted else -math.inf

        return Section(log_likelihood)


class WeibullLikelihood(Likelihood):
    """H(t) = λtᵏ, so one pass over the rows for each shape k serves every scale. The exponential is k = 1."""

    narrow = 1e-9

    def __init__(self, family: Family, lives: Lives, reference: float) -> None:
        super().__init__(family, lives, reference)
        exposed = lives.lower > lives.entry
        lives = lives if exposed.all() else lives.take(exposed)
        oldest = lives.lower.max()
        self._log_oldest = math.log(oldest / reference)
        self._log_ages = np.log(lives.lower / oldest)  # at most 0, so that no power of an age overflows
        self._count = lives.count
        self._log_entered = np.log(lives.entry / lives.lower) if lives.entry.any() else None
        self._log_to, self._log_begun = np.log(self._to), np.log(self._from / self._to)
        self._failures = float(self._exact_count.sum())
        self._log_exact = float(self._exact_count @ np.log(self._exact))

    def _log_exposure(self, shape: float) -> float:
        """ln Σ (lowerᵏ − entryᵏ)."""
        total = 0.0
        for start in range(0, len(self._count), _BLOCK):
            rows = slice(start, start + _BLOCK)
            powers = np.exp(shape * self._log_ages[rows])
            if self._log_entered is not None:
                powers *= -np.expm1(shape * self._log_entered[rows])
            total += self._count[rows] @ powers
        return math.log(total) + shape * self._log_oldest

    def section(self, form: float) -> Section:
        shape, failures = math.exp(form), self._failures
        log_exposure = self._log_exposure(shape)
        fixed = failures * form + (shape - 1) * self._log_exact

        def without_intervals(size: float) -> float:
            return fixed - failures * shape * size - math.exp(min(log_exposure - shape * size, 600))

        if not len(self._to):
            return Section(without_intervals, (log_exposure - math.log(failures)) / shape)
        log_spans = shape * self._log_to + np.log(-np.expm1(shape * self._log_begun))

        def with_intervals(size: float) -> float:
            log_hazard = log_spans - shape * size
            failing = np.where(log_hazard < -40, log_hazard, np.log(-np.expm1(-np.exp(log_hazard))))
            return without_intervals(size) + float(self._between_count @ failing)

        return Section(with_intervals)


def likelihood_of(family: Family, lives: Lives, reference: float) -> Likelihood:
    fast = family.dist in ("weibull", "exponential")
    return (WeibullLikelihood if fast else AnyLikelihood)(family, lives, reference)
