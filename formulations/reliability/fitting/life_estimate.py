"""A lifetime estimated from lives, with its intervals."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from formulations.core.errors import InputError
from formulations.numerics.arrays import Floats
from formulations.reliability.fitting.estimate import Interval, LifeEstimate, aicc, exponentiated, reliabilities
from formulations.reliability.fitting.families import FAMILIES, Family, known_shape
from formulations.reliability.fitting.likelihood import likelihood_of
from formulations.reliability.fitting.lives import Lives
from formulations.reliability.fitting.maximum import NoMaximum, Peak, polish, search
from formulations.reliability.fitting.mixture_estimate import estimate_mixture
from formulations.reliability.fitting.options import FitOptions
from formulations.reliability.fitting.region import Region, allowed_drop, likelihood_ratio_region, wald_region
from formulations.reliability.fitting.shifted_estimate import estimate_shifted
from formulations.reliability.lifetimes import DISTRIBUTIONS, Weibull

# From this many failures the two kinds of interval differ by a few hundredths of their width.
MANY_FAILURES = 1000
# Searches run on this many rows of failures and of survivors; only the last steps need every row.
_SEARCHED_ROWS = 2000


def estimate_life(lives: Lives, model: str | FitOptions, rough_intervals: bool = False) -> LifeEstimate:
    """The maximum-likelihood fit. Raises NoMaximum where the records cannot support one.

    `rough_intervals` saves most of the time, by the normal approximation however few the failures, and
    by not searching every row of long records for a maximum that a sample of them does not have.
    """
    options = FitOptions(dist=model) if isinstance(model, str) else model
    try:
        if options.shape is not None and len(lives) and not lives.failed:
            return _lower_bound(lives, options.shape, options)
        family = known_shape(options.shape) if options.shape else FAMILIES.get(options.dist, FAMILIES["weibull"])
        _require_information(lives, family)
        if options.dist == "weibull-3":
            return estimate_shifted(lives, options)
        if options.dist == "mixture":
            return estimate_mixture(lives, options)
        return _estimate(lives, family, options, rough_intervals)
    except NoMaximum:
        raise
    except InputError as error:
        raise NoMaximum(f"the records give no usable {options.dist} life: its {error}") from None


def _estimate(lives: Lives, family: Family, options: FitOptions, hurried: bool) -> LifeEstimate:
    sample, wald = lives.thinned(_SEARCHED_ROWS), hurried or lives.failed >= MANY_FAILURES
    failures = sample.take(sample.is_failure)
    log_reference = float(np.average(np.log(failures.upper), weights=failures.count))
    with np.errstate(all="ignore"):  # the search visits lives under which the records are impossible
        reference = math.exp(log_reference)
        peak, covariance, region = _maximise(family, lives, sample, reference, options.confidence, wald, hurried)
        size = peak.size + log_reference
        jacobian = family.jacobian(peak.form, size)
        life = DISTRIBUTIONS[family.dist](
            **family.named_values(peak.form, size), covariance=(jacobian @ covariance @ jacobian.T).tolist()
        )
        intervals, log_hazards = _intervals(family, region.moved(0.0, log_reference), options.at)
    if options.shape is not None:
        intervals["shape"] = (options.shape, options.shape)
    criterion, method = aicc(peak.height, len(covariance), lives.units), "wald" if wald else "likelihood-ratio"
    at = reliabilities(life, options.at, log_hazards)
    return LifeEstimate(family.dist, life, peak.height, criterion, intervals, method, at)


def _lower_bound(lives: Lives, shape: float, options: FitOptions) -> LifeEstimate:
    """The shortest life of this shape under which seeing no failure has a chance of 1 − confidence."""
    with np.errstate(divide="ignore"):
        log_spans = shape * np.log(lives.lower) + np.log1p(-((lives.entry / lives.lower) ** shape))
    if (log_exposure := float(special.logsumexp(log_spans, b=lives.count))) == -math.inf:
        raise NoMaximum("no unit is known to have survived for any time, so the records give no bound")
    expected = -math.log1p(-options.confidence)
    life = Weibull(shape=shape, scale=math.exp(min((log_exposure - math.log(expected)) / shape, 700)))
    least = {"scale": life.scale, "b10": float(life.ppf(0.1)), "mean_life": life.mean_life()}
    intervals: dict[str, Interval] = {"shape": (shape, shape), **{name: (low, None) for name, low in least.items()}}
    log_hazards = [(-math.inf, shape * math.log(age / life.scale)) for age in options.at]
    at = reliabilities(life, options.at, log_hazards)
    return LifeEstimate("weibull", life, -expected, None, intervals, "lower-bound", at)


def _require_information(lives: Lives, family: Family) -> None:
    if not lives.failed:
        raise NoMaximum(f"there are no failures among {lives.units:,} lives, so no lifetime can be estimated")
    if not (lives.lower > lives.entry).any():
        raise NoMaximum("no unit is known to have survived for any time, so the likelihood has no finite maximum")
    if not family.has_form:
        return
    if lives.failed == 1:
        raise NoMaximum(
            f"one failure cannot show the shape of a {family.dist} life; only the exponential, "
            "or a Weibull whose `shape` is given, can be fitted"
        )
    if lives.lower.max() <= (age := lives.upper.min()):
        raise NoMaximum(
            f"all failures are, or could be, at the same age ({age:.6g}) and no unit outlived it, "
            "so the likelihood has no finite maximum"
        )


def _maximise(
    family: Family, lives: Lives, sample: Lives, reference: float, confidence: float, wald: bool, hurried: bool
) -> tuple[Peak, Floats, Region]:
    exact = likelihood_of(family, lives, reference)
    try:
        _require_information(sample, family)
        rough = exact if sample is lives else likelihood_of(family, sample, reference)
        start = search(rough)
        peak, covariance = polish(exact, start)
    except NoMaximum:
        if hurried or len(sample) == len(lives):
            raise
        rough, start = exact, search(exact)  # the sample may have missed the few rows that matter
        peak, covariance = polish(exact, start)
    drop = allowed_drop(lives.failed, confidence, len(covariance))
    if wald:
        region = wald_region(peak, covariance, confidence)
    elif rough is exact:
        region = likelihood_ratio_region(exact, peak, covariance, drop)
    else:
        region = likelihood_ratio_region(rough, start, covariance, drop)
        region = region.moved(peak.form - start.form, peak.size - start.size)
    return peak._replace(height=peak.height + exact.offset), covariance, region


def _intervals(
    family: Family, region: Region, ages: Sequence[float]
) -> tuple[dict[str, Interval], list[tuple[float, float]]]:
    """For the parameters, the B10 and the mean life, and for ln H at each of the ages."""
    boundary = [
        family.life(form, size) for form, size in zip(region.forms.tolist(), region.sizes.tolist(), strict=True)
    ]
    free = np.array([life.free_parameters() for life in boundary]).T
    # Ages scale with size, and as logarithms they stay finite however large it is.
    unsized = [family.life(form) for form in region.forms.tolist()]
    quantities = dict(zip(family.parameters, free, strict=True)) | {
        "b10": np.log([life.ppf(0.1) for life in unsized]) + region.sizes,
        "mean_life": np.log([life.mean_life() for life in unsized]) + region.sizes,
    }

    def interval(name: str, low: float, high: float) -> Interval:
        if name not in boundary[0].signed_parameters:
            return exponentiated(low, high)
        return low if math.isfinite(low) else None, high if math.isfinite(high) else None

    hazards = np.log([life.cumulative_hazard(np.array(ages)) for life in boundary]).clip(-800, 800).T
    intervals = {name: interval(name, *region.extent(values)) for name, values in quantities.items()}
    return intervals, [region.extent(values) for values in hazards]
