"""What a user must be told about a fitted life."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from formulations.reliability.evidence import four_digits
from formulations.reliability.fitting.estimate import LifeEstimate, Reliability
from formulations.reliability.fitting.goodness import Verdict
from formulations.reliability.fitting.lives import Lives
from formulations.reliability.fitting.mixture_estimate import outlasts_records
from formulations.reliability.fitting.options import FitOptions
from formulations.reliability.fitting.rivals import Rival
from formulations.reliability.fitting.trend import Trend

FEW_FAILURES = 10
MODEL_NAMES = {"weibull": "Weibull", "weibull-3": "three-parameter Weibull", "mixture": "mixture of two Weibulls"}
_MEANINGS = {"weibull-3": " (no failures before some age)", "mixture": " (two populations)"}
# A rival this far behind the best in AICc is not worth naming.
_FAR_BEHIND = 6


def as_flag(name: str, value: str) -> str:
    return f"--{name} {value}"


@dataclass(frozen=True)
class Voice:
    """How this user writes an option with its value, and the unit of their ages."""

    option: Callable[[str, str], str] = as_flag
    unit: str = ""

    def age(self, age: float) -> str:
        return f"{four_digits(age)} {self.unit}".rstrip()

    def reliability(self, point: Reliability, confidence: float, one_sided: bool) -> str:
        bounds = f"{100 * confidence:g}% interval: {_share(point.low)} to {_share(point.high)}"
        age = f"{point.age:,.12g} {self.unit}".rstrip()
        if one_sided:
            least = f"at least {_share(point.low)}, with {100 * confidence:g}% confidence"
            return f"The reliability at an age of {age} is {least}."
        return f"The reliability at an age of {age} is {_share(point.reliability)} ({bounds})."


def misfit_warning(
    lives: Lives, estimate: LifeEstimate, verdict: Verdict, rivals: Sequence[Rival], options: FitOptions, voice: Voice
) -> list[str]:
    if not verdict.rejected or verdict.furthest is None or verdict.p_value is None:
        return []
    age, by_records, by_fit, _ = verdict.furthest
    name = MODEL_NAMES.get(estimate.model, estimate.model) + (f" of shape {options.shape:g}" if options.shape else "")
    if lives.minimal_repair:
        gap = f"they show {by_records:.3g} failures an asset and the fit says {by_fit:.3g}"
    else:
        gap = f"{_percent(by_records)} had failed and the fit says {_percent(by_fit)}"
    return [
        f"The records reject the {name} ({_chance(verdict.p_value)}). It is furthest off at an age of "
        f"{voice.age(age)}, by which {gap}. {_better_options(rivals, options, voice)}"
    ]


def _better_options(rivals: Sequence[Rival], options: FitOptions, voice: Voice) -> str:
    def spelt(rival: Rival) -> str:
        return voice.option("dist", rival.model) + _MEANINGS.get(rival.model, "")

    if not rivals:
        return "No other distribution fits better: check whether the records mix parts, duties or ways of failing."
    best, *others = rivals
    free = ", with no shape given," if options.shape else ""
    if best.verdict.rejected:
        return f"{spelt(best)}{free} fits better, though the records reject that too."
    close = [spelt(rival) for rival in others if not rival.verdict.rejected and rival.aicc < best.aicc + _FAR_BEHIND]
    return f"{spelt(best)}{free} fits better" + (f", as does {' or '.join(close[:2])}." if close else ".")


def trend_warning(trend: Trend | None, voice: Voice) -> list[str]:
    if trend is None or trend.direction == "steady":
        return []
    if trend.direction == "slower":
        return [
            f"Failures come ever more slowly on the same asset ({_chance(trend.p_value)}), so today's parts last "
            f"longer than the fit says. If parts or duties changed, use {voice.option('since', 'DATE')}."
        ]
    return [
        f"Failures come ever faster on the same asset ({_chance(trend.p_value)}), so a repair does not make it as good "
        f"as new, as this fit assumes. If repairs leave its age as it was, use {voice.option('repair', 'minimal')}."
    ]


def life_warnings(lives: Lives, estimate: LifeEstimate, options: FitOptions) -> list[str]:
    if not lives.failed:
        return [
            f"With no failure there is no estimate, only a lower bound: with {100 * options.confidence:g}% confidence "
            "the life is at least the one given, and it may be far longer."
        ]
    found = []
    if lives.failed < FEW_FAILURES:
        failures = "one failure" if lives.failed == 1 else f"{lives.failed} failures"
        found.append(f"The fit rests on only {failures}: trust the intervals, not the estimates.")
    ages = lives.upper[lives.is_failure]
    if lives.failed > 1 and ages.min() == ages.max():
        found.append("All failures are recorded at the same age, so they say little about how lives scatter.")
    share = float(estimate.life.cdf(lives.oldest))
    if outlasts_records(estimate.life):
        found.append(
            f"The second population does not fail within the records, which end at an age of {lives.oldest:.6g}. Its "
            "life is a stand-in for never, so the mean life and any cost of running to failure mean nothing."
        )
    elif unbounded := [name for name, ends in estimate.intervals.items() if None in ends]:
        found.append(f"The records leave an end of the interval open for {', '.join(unbounded)}.")
    if share < 0.2:
        found.append(
            f"By the oldest age in the records, {lives.oldest:.6g}, only {100 * share:.2g}% of units fail. "
            "All that the fit says of later ages, the mean life included, is extrapolation."
        )
    return found


def _share(share: float) -> str:
    """With enough digits to show what is short of 1."""
    return f"{share:.{min(3 - math.floor(math.log10(1 - share)), 15) if 0 < share < 1 else 4}g}"


def _percent(share: float) -> str:
    return f"{100 * share:.0f}%" if share >= 0.095 or not share else f"{100 * share:.2g}%"


def _chance(p_value: float) -> str:
    return "p < 0.0001" if p_value < 1e-4 else f"p = {p_value:.1g}"
