"""The lifetime for a set of lives, of the distribution asked for or the best by AICc, and whether it holds."""

import math
from dataclasses import dataclass, replace

import numpy as np

from formulations.reliability.evidence import Evidence
from formulations.reliability.fitting.doubts import Voice, life_warnings, misfit_warning, trend_warning
from formulations.reliability.fitting.estimate import LifeEstimate
from formulations.reliability.fitting.goodness import Verdict, judge
from formulations.reliability.fitting.life_estimate import estimate_life
from formulations.reliability.fitting.lives import Lives
from formulations.reliability.fitting.maximum import NoMaximum
from formulations.reliability.fitting.options import FitOptions
from formulations.reliability.fitting.rivals import Rival, better_models
from formulations.reliability.fitting.shifted_estimate import NoShift
from formulations.reliability.fitting.tally import Tally
from formulations.reliability.fitting.trend import Trend, find_trend
from formulations.reliability.lifetimes import DISTRIBUTIONS

# By the usual rule of thumb, a difference in AICc below this is no evidence.
_CLOSE_AICC = 2


@dataclass(frozen=True, eq=False)
class ChosenLife:
    """The estimate's life carries its `evidence`. `trend` is None where it cannot be tested.

    `ranking` is empty unless the best distribution was asked for, and `rivals` unless the records reject the fit.
    """

    estimate: LifeEstimate
    ranking: tuple[LifeEstimate, ...]
    warnings: tuple[str, ...]
    verdict: Verdict
    trend: Trend | None
    rivals: tuple[Rival, ...]


def choose_life(lives: Lives, options: FitOptions, voice: Voice | None = None) -> ChosenLife:
    """Raises NoMaximum where the lives support no fit."""
    voice = voice or Voice()
    ranking, remarks = _rank(lives, options) if options.dist == "best" else _single(lives, options, voice)
    best, tally = ranking[0], Tally.of(lives)
    verdict, curve = judge(tally, best.life, lives.minimal_repair)
    trend = find_trend(lives, best.life)
    rivals = better_models(lives, tally, best) if verdict.rejected else ()
    # A trend comes first, since it is a likely cause of any misfit.
    doubts = (*trend_warning(trend, voice), *misfit_warning(lives, best, verdict, rivals, options, voice))
    evidence = Evidence(confidence=options.confidence, doubts=doubts, curve=curve, repair=_repair(lives))
    estimate = replace(best, life=best.life.model_copy(update={"evidence": evidence}))
    warnings = (*doubts, *life_warnings(lives, best, options), *remarks)
    return ChosenLife(estimate, tuple(ranking) if options.dist == "best" else (), warnings, verdict, trend, rivals)


def _repair(lives: Lives) -> str | None:
    if lives.minimal_repair:
        return "minimal"
    return "renewal" if lives.history is not None and len(np.unique(lives.history)) < len(lives) else None


def _single(lives: Lives, options: FitOptions, voice: Voice) -> tuple[list[LifeEstimate], list[str]]:
    plain = options.model_copy(update={"dist": "weibull"})
    try:
        found = estimate_life(lives, options)
    except NoShift as error:
        return [estimate_life(lives, plain)], [f"This is a plain Weibull, as {error.cause}."]
    if options.dist != "mixture":
        return [found], []
    try:
        single = estimate_life(lives, plain, rough_intervals=True)
    except NoMaximum:
        return [found], []
    if (single.aicc or math.inf) > (found.aicc or math.inf):
        return [found], []
    return [found], [f"One population explains the records as well, by AICc: try {voice.option('dist', 'weibull')}."]


def _rank(lives: Lives, options: FitOptions) -> tuple[list[LifeEstimate], list[str]]:
    ranking, refusals = [], {}
    for dist in DISTRIBUTIONS:
        try:
            ranking.append(estimate_life(lives, options.model_copy(update={"dist": dist})))
        except NoMaximum as error:
            refusals[dist] = error
    if not ranking:
        raise refusals["weibull"]
    ranking.sort(key=lambda found: (math.inf if found.aicc is None else found.aicc, len(found.life.parameters)))
    remarks = [f"Not ranked: {', '.join(refusals)}, as {next(iter(refusals.values())).cause}."] if refusals else []
    if (least := ranking[0].aicc) is None:
        return ranking, [*remarks, "There are too few units to rank distributions, so the simplest was taken."]
    if close := [
        found.life.dist for found in ranking[1:] if found.aicc is not None and found.aicc < least + _CLOSE_AICC
    ]:
        remarks.append(
            f"The records hardly tell {ranking[0].life.dist} from {' or '.join(close)}, and the intervals do not allow "
            "for the choice. Check that a plan holds under each."
        )
    return ranking, remarks
