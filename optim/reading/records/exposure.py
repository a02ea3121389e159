"""Whether one set of lives fails as another does at the same ages, with no distribution assumed."""

import numpy as np
from scipy import special

from formulations.numerics.arrays import Floats, Indices, Mask

_MOST_LIVES = 20_000


def _at_risk(entry: Floats, exit_age: Floats, ages: Floats, count: Floats | None = None) -> Floats:
    """How many units were being watched at each of these ages."""
    count = np.ones(len(entry)) if count is None else count

    def below(ends: Floats) -> Floats:
        order = np.argsort(ends)
        return np.concatenate([[0.0], np.cumsum(count[order])])[np.searchsorted(ends[order], ages)]

    return below(entry) - below(exit_age)


def chance_of_no_early_failure(entry: Floats, exit_age: Floats, cut: Floats, failed: Mask) -> float:
    """That every failure falls on a life that is past its age `cut`, if it could as well have hit any at its age."""
    step = 1 + len(entry) // _MOST_LIVES
    entry, exit_age, cut, failed = entry[::step], exit_age[::step], cut[::step], failed[::step]
    ages = exit_age[failed & (exit_age > cut) & (exit_age > entry)]
    early = _at_risk(entry, np.clip(cut, entry, exit_age), ages)
    return float(np.exp(np.log1p(-early / _at_risk(entry, exit_age, ages)).sum()))


def unlike_groups(entry: Floats, exit_age: Floats, failed: Mask, count: Floats, group: Indices) -> tuple[float, float]:
    """A log-rank test, in its cautious form: the p-value, and the ratio of the highest failure rate to the lowest."""
    hit = failed & (exit_age > entry)
    ages = exit_age[hit]
    weight = count[hit] / _at_risk(entry, exit_age, ages, count)
    members = [group == each for each in np.unique(group)]
    seen = np.array([count[own & hit].sum() for own in members])
    expected = np.array([_at_risk(entry[own], exit_age[own], ages, count[own]) @ weight for own in members])
    seen, expected = seen[expected > 0], expected[expected > 0]
    if len(seen) < 2:
        return 1.0, 1.0
    rates = (seen + 1) / (expected + 1)
    statistic = ((seen - expected) ** 2 / expected).sum()
    return float(special.chdtrc(len(seen) - 1, statistic)), float(rates.max() / rates.min())
