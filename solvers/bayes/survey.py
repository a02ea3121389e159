"""Finding the basins of a simulated objective, by a race among strata.

Each stratum keeps its best point, so that a broad basin cannot crowd out a narrow one. Those points breed, on short
runs that share their random numbers. From one stage to the next, fewer strata go on and the runs grow longer.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from formulations.numerics.arrays import Floats, Indices
from solvers.bayes.surrogate import Observations
from solvers.bayes.window import Window


class Stage(NamedTuple):
    """`share` is of the budget. Each round, the strata that breed fall from the `first` share of all to the `last`."""

    effort: float
    share: float
    rounds: int
    first: float
    last: float


STAGES = (Stage(1 / 64, 0.36, 7, 0.7, 0.25), Stage(1 / 16, 0.27, 5, 0.25, 0.12), Stage(1 / 4, 0.25, 3, 0.1, 0.06))
_DESIGN_SHARE = 0.12
_FEWEST_BREEDING, _LARGEST_ROUND = 3, 2000
_RIM = 0.12


class Elites:
    """The best point of each stratum, on one set of random numbers."""

    def __init__(self, window: Window, effort: float) -> None:
        self.window, self.effort = window, effort
        self.points = np.full((window.strata, window.size), 0.5)
        self.values = np.full(window.strata, np.inf)
        self.std_errors = np.zeros(window.strata)
        self.seen: list[Observations] = []

    def offer(self, points: Floats) -> None:
        values, std_errors = self.window.score(points, self.effort)
        # Runs of one length share their noise, so the length serves as the name of their stream.
        self.seen.append(Observations(points, values, std_errors, np.full(len(points), -self.effort)))
        for row, stratum in enumerate(self.window.stratum(points).tolist()):
            if values[row] < self.values[stratum]:
                self.points[stratum], self.values[stratum] = points[row], values[row]
                self.std_errors[stratum] = std_errors[row]

    def leading(self, count: int) -> Indices:
        """The best strata, with a preference for the floor of a basin over the slopes of a better one."""
        found = np.flatnonzero(np.isfinite(self.values))
        if not len(found):
            return found
        padded = np.pad(self.values, 1, constant_values=np.inf)
        on_slope = self.values > np.minimum(padded[:-2], padded[2:])
        excess = (self.values - self.values.min()) * np.where(on_slope, 3, 1)
        return found[np.argsort(excess[found], kind="stable")][:count]

    def basins(self, most: int, apart: int, tolerance: float) -> Floats:
        """The best point, then the best that is more than `apart` strata from it, and so on while they are close."""
        values, best, chosen = self.values.copy(), self.values.min(), list[int]()
        while len(chosen) < most and values[row := int(values.argmin())] < np.inf:
            if values[row] - best > tolerance * abs(best) + 2 * self.std_errors[row]:
                break
            chosen.append(row)
            values[max(row - apart, 0) : row + apart + 1] = np.inf
        return self.points[chosen]

    def children(self, mothers: Indices, move_along_axis: bool = True) -> Floats:
        """One for each: a step of any size, a jump of one variable, or what works in another stratum."""
        window, rng, count = self.window, self.window.run.rng, len(mothers)
        own, kind = self.points[mothers], rng.random((count, 1))
        few = rng.random(own.shape) < 2 / window.size
        free = np.delete(np.arange(window.size), window.axis) if window.size > 1 else np.zeros(1, int)
        one = np.arange(window.size) == rng.choice(free, (count, 1))
        stepped = own + (few | one) * np.exp(rng.uniform(-4.5, -1.5, (count, 1))) * rng.standard_normal(own.shape)
        anywhere = rng.uniform(-_RIM, 1 + _RIM, own.shape)  # good values often lie on a bound
        jumped = np.where(one | (few & (kind > 0.65)), anywhere, own)
        near = np.clip(mothers + rng.choice([-2, -1, -1, 1, 1, 2], count), 0, window.strata - 1)
        near = np.where(np.isfinite(self.values[near]), near, mothers)
        fathers = np.where(rng.random(count) < 0.6, near, rng.choice(self.leading(6), count))
        borrowed = np.where(few | one | (rng.random((count, 1)) < 0.6), self.points[fathers], own)
        children = np.where(kind < 0.2, own, np.where(kind < 0.45, stepped, np.where(kind < 0.75, jumped, borrowed)))
        moved = (kind[:, 0] < 0.2) | (rng.random(count) < 0.4)
        stride = np.exp(rng.uniform(-2.5, 0.3, count)) * rng.standard_normal(count) / window.strata
        children[:, window.axis] = own[:, window.axis] + move_along_axis * moved * stride
        children = window.snap(np.clip(children, 0, 1))
        return children[np.abs(children - own).max(axis=1) > 1e-12]

    def breed(self, budget: float, rounds: int, first: float, last: float) -> None:
        count = int(budget / self.effort + 1e-9)
        rounds = min(max(rounds, count // _LARGEST_ROUND), count)
        for turn in range(rounds):
            share = first * (last / first) ** (turn / max(rounds - 1, 1))
            mothers = self.leading(max(round(share * self.window.strata), _FEWEST_BREEDING))
            size = count // rounds
            self.offer(self.children(np.resize(mothers, size)) if len(mothers) else self.window.design(size))


def survey(window: Window, budget: float, starts: Floats) -> list[Elites]:
    """The elites of each stage, from a design over the whole window and some points that are worth a try."""
    effort = min(STAGES[0].effort, budget / 16)
    elites = Elites(window, effort)
    design = window.design(min(max(int(_DESIGN_SHARE * budget / effort), 1), 5 * _LARGEST_ROUND))
    rimmed = np.clip((design - 0.5) * (1 + 2 * _RIM) + 0.5, 0, 1)
    rimmed[:, window.axis] = design[:, window.axis]
    elites.offer(np.vstack([starts, window.snap(rimmed)]))
    return race(elites, (1 - _DESIGN_SHARE) * budget, STAGES)


def race(elites: Elites, budget: float, stages: Sequence[Stage]) -> list[Elites]:
    """The elites after each stage that the budget allows, beginning with these."""
    window, passed = elites.window, [elites]
    for stage in stages:
        allowed = budget * stage.share / sum(each.share for each in stages)
        if stage.effort > elites.effort:
            most = min(max(round(stage.first * window.strata), _FEWEST_BREEDING), int(allowed / stage.effort / 2))
            if not len(survivors := elites.points[elites.leading(most)]):
                continue
            passed.append(elites := Elites(window, stage.effort))
            elites.offer(survivors)
            allowed -= len(survivors) * stage.effort
        elites.breed(allowed, stage.rounds, stage.first, stage.last)
    return passed
