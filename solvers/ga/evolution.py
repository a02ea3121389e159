"""The generations of the genetic algorithm.

Every scored point is kept. The parents are the best of them that lie well apart, so that a broad plateau cannot crowd
out a narrow valley, and they take turns. Each mating yields a brood, and a model of the scored points nearby picks the
one child to score.
"""

import itertools
import math
import random
from collections import Counter
from collections.abc import Iterable

import numpy as np
from scipy.interpolate import RBFInterpolator
from scipy.spatial.distance import cdist

from formulations.core.space import Integer, Point
from formulations.numerics.arrays import Floats, Indices
from solvers.exhaustive import grid_points
from solvers.ga.genetics import Individual, private_operators
from solvers.run import Run

Key = tuple[float, ...]

_NICHE_RADIUS = 0.08
_CROSSOVER_CHANCE = 0.3
_BLEND = 0.5
# How many more children a parent may have than the next best, for the first child of four and for the others.
_LEADING_PRIVILEGE, _USUAL_PRIVILEGE = 2.0, 0.5
_LONGEST_MUTATION = 0.3
_SCORED_FOR_EACH_CHILD = 20
_LARGEST_GENERATION = 12
_MOST_NEIGHBOURS = 120


class Evolution:
    def __init__(self, run: Run, population: int, brood: int) -> None:
        self._run, self._space = run, run.space
        self._population, self._brood = population, brood
        self._random = random.Random(int(run.rng.integers(2**63)))
        self._deap = private_operators(self._random)
        self._free = np.array([variable.low < variable.high for variable in self._space])
        self._seen: set[Key] = set()
        self._births = Counter[Key]()
        self._genes, self._costs = np.empty((0, len(self._space))), np.empty(0)
        self._leftovers = grid_points(self._space.variables) if self._space.size else iter(())

    @property
    def scored(self) -> int:
        return len(self._costs)

    def run_until(self, evaluations: int) -> None:
        """Ends sooner if the space runs out of points."""
        points = self._founders()
        while points and self.scored < evaluations:
            self._score(points[: evaluations - self.scored])
            points = self._generation()

    def _score(self, points: list[Point]) -> None:
        self._costs = np.append(self._costs, self._run.score(points).values)
        self._genes = np.vstack((self._genes, [self._space.to_unit(point) for point in points]))

    def _founders(self) -> list[Point]:
        """A Latin hypercube."""
        count, rng = 2 * len(self._space) + 2, self._run.rng
        strata = np.array([rng.permutation(count) for _ in self._space]).T
        return [self._claim(point) for point in self._unseen((strata + rng.random(strata.shape)) / count)]

    def _generation(self) -> list[Point]:
        """At first one child. In the end, of every four: one of a leading parent, two of any, and an immigrant."""
        parents, children = self._parents(), []
        for place in range(min(1 + self.scored // _SCORED_FOR_EACH_CHILD, _LARGEST_GENERATION)):
            self._run.check()
            child = None
            if parents and place % 4 != 2:
                mother = self._next_mother(parents, _USUAL_PRIVILEGE if place % 4 else _LEADING_PRIVILEGE)
                child = self._best_child(mother, parents)
            if child := child or self._immigrant():
                children.append(self._claim(child))
        return children

    def _parents(self) -> list[Individual]:
        """The best point, then the best outside its niche, and so on."""
        costs, parents = self._costs.copy(), list[Individual]()
        while len(parents) < self._population and costs[best := costs.argmin()] < math.inf:
            parents.append(Individual(self._genes[best].tolist(), float(costs[best])))
            costs[self._distances(self._genes[best]) < _NICHE_RADIUS] = math.inf
        return parents

    def _next_mother(self, parents: list[Individual], privilege: float) -> Individual:
        """A parent that many children have failed to replace gives way, or the search would only comb its region."""
        _, mother = min(enumerate(parents), key=lambda pair: pair[0] * privilege + self._births[tuple(pair[1])])
        self._births[tuple(mother)] += 1
        return mother

    def _best_child(self, mother: Individual, parents: list[Individual]) -> Point | None:
        distances = self._distances(np.array(mother))
        count = min(8 + 4 * len(mother), _MOST_NEIGHBOURS, self.scored)
        nearest = np.flatnonzero(distances <= np.partition(distances, count - 1)[count - 1])
        nearest = nearest[distances[nearest].argsort(kind="stable")]
        shortest = min(distances[nearest[:3]].max() / 8, _LONGEST_MUTATION / 8)
        children = self._unseen(self._offspring(mother, parents, max(shortest, 1e-12)) for _ in range(self._brood))
        if len(children) < 2:
            return children[0] if children else None
        genes = np.array([self._space.to_unit(child) for child in children])
        return children[self._predicted_costs(genes, nearest).argmin()]

    def _offspring(self, mother: Individual, parents: list[Individual], shortest: float) -> list[float]:
        """Crossover, or a mutation of any size down to the spacing of the mother's scored neighbours."""
        child = list(mother)
        if len(parents) > 1 and self._random.random() < _CROSSOVER_CHANCE:
            return self._deap.cxBlend(child, list(self._deap.selTournament(parents, 1, 2)[0]), _BLEND)[0]
        size = shortest * (_LONGEST_MUTATION / shortest) ** self._random.random()
        sizes = [max(size, grain) for grain in self._grains(mother)]
        return self._deap.mutGaussian(child, 0.0, sizes, min(0.8, 4 / len(child)))[0]

    def _grains(self, genes: list[float]) -> list[float]:
        """How far each gene must move to reach another whole number."""
        grains = []
        for variable, gene in zip(self._space, genes, strict=True):
            value = variable.from_unit(gene)
            whole = isinstance(variable, Integer) and variable.low < variable.high
            grains.append((variable.to_unit(value + 1) - variable.to_unit(value - 1)) / 2 if whole else 0.0)
        return grains

    def _predicted_costs(self, genes: Floats, nearest: Indices) -> Floats:
        """On a scale that keeps their order. Without a model all tie, and the first child is as good as any."""
        known, costs = self._genes[nearest][:, self._free], self._costs[nearest]
        feasible = np.isfinite(costs)
        excess = np.where(feasible, costs, costs[feasible].max()) / 4 - costs[feasible].min() / 4  # no overflow
        typical = np.median(excess) or excess.max() or 1.0
        # Far worse points are compressed, or the model would spend itself on them.
        heights = np.log(typical + excess) - math.log(typical) + ~feasible
        try:
            model = RBFInterpolator(known, heights, kernel="cubic" if len(known) > 2 * known.shape[1] else "linear")
        except np.linalg.LinAlgError:  # the points lie in one plane
            return np.zeros(len(genes))
        return model(genes[:, self._free])

    def _immigrant(self) -> Point | None:
        """The random point that is farthest from all scored ones."""
        points = self._unseen(self._run.rng.random((self._brood, len(self._space))))
        if not points:
            return next(itertools.filterfalse(lambda point: _key(point) in self._seen, self._leftovers), None)
        return points[cdist([self._space.to_unit(point) for point in points], self._genes).min(axis=1).argmax()]

    def _unseen(self, genomes: Iterable[Iterable[float]]) -> list[Point]:
        points = {_key(point): point for point in map(self._space.from_unit, genomes)}
        return [point for key, point in points.items() if key not in self._seen]

    def _claim(self, point: Point) -> Point:
        self._seen.add(_key(point))
        return point

    def _distances(self, genes: Floats) -> Floats:
        return cdist([genes], self._genes)[0]


def _key(point: Point) -> Key:
    return tuple(value for _, value in sorted(point.items()))
