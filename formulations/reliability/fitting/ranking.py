"""The lifetime for a set of lives: of the distribution that was asked for, or the best of all by AICc."""

import math
from typing import NamedTuple

from formulations.core.errors import InputError, quote, suggest
from formulations.reliability.fitting.life_estimate import LifeEstimate, estimate_life, life_warnings
from formulations.reliability.fitting.lives import Lives
from formulations.reliability.fitting.maximum import NoMaximum
from formulations.reliability.lifetimes import DISTRIBUTIONS

# By the usual rule of thumb, a difference in AICc below this is no evidence.
_CLOSE_AICC = 2


class ChosenLife(NamedTuple):
    """`ranking` is empty unless the best distribution was asked for."""

    estimate: LifeEstimate
    ranking: tuple[LifeEstimate, ...]
    warnings: tuple[str, ...]


def known_distribution(dist: str) -> str:
    name, choices = dist.lower(), [*DISTRIBUTIONS, "best"]
    if name not in choices:
        raise InputError(f"unknown distribution {quote(dist)}; {suggest(name, choices)}", ("dist",))
    return name


def choose_life(lives: Lives, dist: str) -> ChosenLife:
    """Raises NoMaximum where the lives support no fit."""
    ranking, remarks = _rank(lives) if dist == "best" else ([], [])
    best = ranking[0] if ranking else estimate_life(lives, dist)
    return ChosenLife(best, tuple(ranking), (*life_warnings(lives, best), *remarks))


def _rank(lives: Lives) -> tuple[list[LifeEstimate], list[str]]:
    ranking, refusals = [], {}
    for dist in DISTRIBUTIONS:
        try:
            ranking.append(estimate_life(lives, dist))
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
