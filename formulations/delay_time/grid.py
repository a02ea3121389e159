"""The plans that a search may choose from."""

import math
from dataclasses import dataclass

from formulations.core.errors import InputError
from formulations.core.limits import LARGEST_NUMBER, SMALLEST_NUMBER
from formulations.delay_time.keys import Bounds, Stages

MAX_STEPS = 10**12
_SLACK = 1e-9  # so that rounding in other units never moves an end of the grid
_TYPICAL_SHARE = 0.9
_FEWEST_THRESHOLDS, _MOST_THRESHOLDS = 20, 200


@dataclass(frozen=True)
class Grid:
    """Intervals as whole multiples of `step`, and thresholds."""

    step: float
    multiples: range
    thresholds: range

    def interval(self, multiple: float) -> float:
        return float(f"{multiple * self.step:.15g}")  # 0.3, not 0.30000000000000004


def search_grid(stages: Stages, bounds: Bounds, step: float | None) -> Grid:
    shortest, longest = bounds.interval or (0.0, _longest_useful_interval(stages))
    if step is None:
        step = 1.0 if bounds.interval else float(f"1e{math.floor(math.log10(longest) + _SLACK) - 2}")
    if longest / step > MAX_STEPS:
        cause = f"an interval of {longest:g} is more than the limit of {MAX_STEPS:.0e} steps of {step:g}"
        raise InputError(f"{cause}; give a longer step", ("step",))
    first, last = max(math.ceil(_tidy(shortest / step)), 1), math.floor(_tidy(longest / step))
    if bounds.interval and first > last:
        cause = f"no multiple of the step, {step:g}, lies from {shortest:g} to {longest:g}; give a shorter `step`"
        raise InputError(cause, ("bounds", "interval"))
    lowest, highest = bounds.threshold or (1, _highest_useful_threshold(stages))
    return Grid(step, range(first, max(first, last) + 1), range(lowest, highest + 1))


def _tidy(ratio: float) -> float:
    return round(ratio) if abs(ratio - round(ratio)) <= _SLACK * ratio else ratio


def _longest_useful_interval(stages: Stages) -> float:
    """A long life; or less, where a defect is brief and its start too uncertain to aim one inspection at."""
    normal, minor, severe = (float(life.ppf(_TYPICAL_SHARE)) for life in stages.in_order)
    many_defects = 10 * (minor + severe)
    uncertain = normal - float(stages.normal.ppf(1 - _TYPICAL_SHARE)) > 2 * many_defects
    longest = many_defects if uncertain else normal + minor + severe
    return min(max(longest, 100 * SMALLEST_NUMBER), LARGEST_NUMBER)


def _highest_useful_threshold(stages: Stages) -> int:
    """Enough inspections, at two to a typical severe stage, to outlast most minor defects."""
    wait = float(stages.normal.ppf(0.99) + stages.minor.ppf(0.99))
    needed = 2 * wait / max(float(stages.severe.ppf(0.5)), SMALLEST_NUMBER**2)
    return max(10 * math.ceil(_tidy(min(needed, _MOST_THRESHOLDS) / 10)), _FEWEST_THRESHOLDS)
