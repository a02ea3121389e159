"""The models that fit better than one which the records reject."""

import math
from typing import NamedTuple

from formulations.reliability.fitting.estimate import LifeEstimate
from formulations.reliability.fitting.goodness import Verdict, judge
from formulations.reliability.fitting.life_estimate import estimate_life
from formulations.reliability.fitting.lives import Lives
from formulations.reliability.fitting.maximum import NoMaximum
from formulations.reliability.fitting.options import MODELS
from formulations.reliability.fitting.tally import Tally


class Rival(NamedTuple):
    """`model` is the `dist` that gives it."""

    model: str
    aicc: float
    verdict: Verdict


def better_models(lives: Lives, tally: Tally, rejected: LifeEstimate) -> tuple[Rival, ...]:
    """Those of lower AICc: first the ones that pass the test of fit, and within each lot the lowest first."""
    return models_below(lives, tally, (rejected.aicc or math.inf) - 1e-3)


def models_below(lives: Lives, tally: Tally, to_beat: float = math.inf) -> tuple[Rival, ...]:
    rivals = []
    for model in MODELS:
        try:
            found = estimate_life(lives, model, rough_intervals=True)
        except NoMaximum:
            continue
        if found.aicc is not None and found.aicc < to_beat:
            rivals.append(Rival(model, found.aicc, judge(tally, found.life, lives.minimal_repair)[0]))
    return tuple(sorted(rivals, key=lambda rival: (rival.verdict.rejected, rival.aicc)))
