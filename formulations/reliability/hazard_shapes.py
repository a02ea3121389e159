"""What is known of each lifetime's hazard. The proofs of optimality rest on it."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from formulations.numerics.arrays import Floats
from formulations.numerics.roots import crossing
from formulations.reliability.compound_lifetimes import Mixture, ShiftedWeibull
from formulations.reliability.lifetimes import Exponential, Gamma, Lifetime, Lognormal, Normal, Weibull
from formulations.reliability.scipy_lifetime import SciPyLifetime

_LEVELS = np.concatenate(
    (10.0 ** np.array([-300, -200, -130, -90, -60, -45, -30, -20, -15, -12, -9, -7]), np.geomspace(1e-6, 700, 45))
)
_CLOSE_LEVELS = np.union1d(_LEVELS, -np.log1p(-np.linspace(0.01, 0.99, 99)))


def hazard_peak(life: Lifetime) -> float | None:
    """The age up to which the hazard rises and after which it never does: 0, finite or infinity. None if unknown."""
    if isinstance(life, Weibull | Gamma):
        return math.inf if life.shape > 1 else 0.0
    if isinstance(life, ShiftedWeibull):
        return math.inf if life.shape > 1 else life.shift
    if isinstance(life, Mixture):  # a mixture of hazards that never rise never rises either
        return 0.0 if all(hazard_peak(own) == 0 for own in life.lives) else None
    if isinstance(life, Exponential):
        return 0.0
    if isinstance(life, Normal):
        return math.inf
    if isinstance(life, Lognormal):
        # The peak is where the normal's own hazard exceeds z by σ, and that excess only falls with z.
        sigma = life.sigma
        z = crossing(lambda z: math.sqrt(2 / math.pi) / special.erfcx(z / math.sqrt(2)) - z - sigma, -11, 2 / sigma)
        return math.exp(life.mu + sigma * z)
    return None


def final_hazard(life: Lifetime) -> float:
    """The hazard's limit at great ages. For a SciPy distribution it is judged from as much of the tail as computes."""
    if isinstance(life, ShiftedWeibull):
        return final_hazard(life.unshifted)
    if isinstance(life, Mixture):
        return min(map(final_hazard, life.lives))
    if isinstance(life, Weibull) and life.shape != 1:
        return math.inf if life.shape > 1 else 0.0
    if isinstance(life, Weibull | Gamma):
        return 1 / life.scale
    if isinstance(life, Exponential):
        return 1 / life.mean
    if isinstance(life, Normal | Lognormal):
        return math.inf if isinstance(life, Normal) else 0.0
    ages = landmark_ages(life)[-3:]
    if len(ages) < 3 or math.isfinite(longest_life(life)):
        return math.inf
    earlier, later = np.diff(life.cumulative_hazard(ages)) / np.diff(ages)
    return math.inf if later > 1.01 * earlier else 0.0 if later < 0.99 * earlier else float(later)


class PowerTail(NamedTuple):
    """H carried on as a power of the age."""

    age: float
    cumulative_hazard: float
    power: float

    def at(self, ages: Floats) -> Floats:
        return self.cumulative_hazard * (ages / self.age) ** self.power


def power_tail(life: Lifetime) -> PowerTail | None:
    """Stands in where a SciPy distribution's survival underflows, which would pass for an infinite hazard."""
    if life.closed_form or math.isfinite(longest_life(life)) or len(ages := landmark_ages(life)) < 2:
        return None
    hazards = life.cumulative_hazard(ages[-2:])
    with np.errstate(all="ignore"):
        return PowerTail(ages[-1], hazards[1], np.log(hazards[1] / hazards[0]) / np.log(ages[-1] / ages[-2]))


def longest_life(life: Lifetime) -> float:
    """The age that nothing survives, which only a SciPy distribution can have."""
    if isinstance(life, Mixture):
        return max(map(longest_life, life.lives))
    return float(life.frozen.support()[1]) if isinstance(life, SciPyLifetime) else math.inf


def landmark_ages(life: Lifetime) -> Floats:
    """Increasing ages that span the whole life, whatever its scale."""
    if isinstance(life, ShiftedWeibull):
        return np.unique(life.shift + np.append(landmark_ages(life.unshifted), [0.0] if life.shift else []))
    if isinstance(life, Mixture):
        return np.unique(np.concatenate([landmark_ages(own) for own in life.lives]))
    if life.closed_form:
        ages = life.age_at_hazard(_LEVELS)
        return ages[(ages > 1e-290) & (ages < 1e290)]
    ages = np.unique(life.age_at_hazard(_CLOSE_LEVELS))
    ages = ages[(ages > 1e-290) & (ages < 1e290)]
    return ages[np.isfinite(life.cumulative_hazard(ages))]


def steady_hazard(life: Lifetime, age: ArrayLike) -> Floats:
    """h(t). Where H is so large that f/R has lost its digits, it is the slope of H."""
    hazard = life.hazard(age)
    if all(isinstance(own, Weibull | ShiftedWeibull) for own in (life.lives if isinstance(life, Mixture) else [life])):
        return hazard
    far = life.cumulative_hazard(age) > 1e5
    if not far.any():
        return hazard
    step = np.multiply(age, 1e-6)
    with np.errstate(all="ignore"):
        slope = (life.cumulative_hazard(age + step) - life.cumulative_hazard(age - step)) / (2 * step)
    return np.where(far, slope, hazard)


def least_hazard(life: Lifetime, starts: Floats, ends: Floats) -> Floats:
    """A bound below the hazard within each stretch of ages: 0 if the hazard is unknown, and else tight when short."""
    if isinstance(life, Mixture):
        return _least_mixed_hazard(life, starts, ends)
    if hazard_peak(life) is None:
        return np.zeros_like(starts)
    # A hazard with one peak at most is least at an end. Just short of the end, it has not yet jumped at a shift.
    with np.errstate(all="ignore"):
        last = np.where(np.isinf(ends), final_hazard(life), steady_hazard(life, np.nextafter(ends, 0)))
        return np.nan_to_num(np.minimum(steady_hazard(life, starts), last), posinf=0.0)


def _least_mixed_hazard(life: Mixture, starts: Floats, ends: Floats) -> Floats:
    """The hazard is a mean of the populations' hazards, weighted by their shares of the survivors.

    A population's share is no less than if it had lasted to the end of the stretch, and the others only to its start.
    What these least shares leave over goes to the lowest hazard.
    """
    hazards = np.array([least_hazard(own, starts, ends) for own in life.lives])
    log_weights = np.log(life.weights).reshape(-1, *[1] * starts.ndim)
    first, last = (log_weights - [own.cumulative_hazard(ages) for own in life.lives] for ages in (starts, ends))
    with np.errstate(all="ignore"):
        others = [np.exp(np.delete(first, own, axis=0) - last[own]).sum(axis=0) for own in range(len(last))]
        shares, lowest = np.nan_to_num(1 / (1 + np.array(others))), hazards.min(axis=0)
    return lowest + (shares * (hazards - lowest)).sum(axis=0)
