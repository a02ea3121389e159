"""A user's own problem, for the general solvers."""

import dataclasses
import math
import numbers
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from pydantic import PrivateAttr

from formulations.core.errors import InputError, quote
from formulations.core.fields import require_same_names
from formulations.core.space import Integer, Point, Space
from formulations.numerics.arrays import Floats
from formulations.problem import Decision, Problem, Score, Sense

_ENUMERABLE_POINTS = 10_000


class Formulation(Problem):
    """A space, and an objective that maps a list of points to as many numbers, NaN for an infeasible point."""

    kind: Literal["formulation"] = "formulation"

    _space: Space = PrivateAttr()
    _objective: Callable[[list[Point]], ArrayLike] = PrivateAttr()
    _sense: Sense = PrivateAttr()

    def __init__(
        self,
        space: Space,
        objective: Callable[[list[Point]], ArrayLike],
        *,
        sense: Sense = "minimize",
        name: str | None = None,
    ) -> None:
        if not isinstance(space, Space) or not callable(objective):
            raise InputError("a Formulation takes an optim.Space and a function that scores a list of points")
        if sense not in ("minimize", "maximize"):
            raise InputError(f"must be 'minimize' or 'maximize', not {quote(sense)}", ("sense",))
        super().__init__(name=name)
        self._space, self._objective, self._sense = space, objective, sense

    @property
    def sense(self) -> Sense:
        return self._sense

    @property
    def default_solver(self) -> str:
        size = self._space.size
        if size is not None:
            return "exhaustive" if size <= _ENUMERABLE_POINTS else "ga"
        return "bayes" if len(self._space) <= 6 else "es"

    def space(self) -> Space:
        return self._space

    def read_decision(self, decision: Mapping[str, Any]) -> Decision:
        require_same_names(decision, [variable.name for variable in self._space], "point")
        point: Decision = {}
        for variable in self._space:
            value, whole = decision[variable.name], isinstance(variable, Integer)
            if not isinstance(value, numbers.Real) or not math.isfinite(value) or (whole and value % 1):
                expected = "a whole number" if whole else "a finite number"
                raise InputError(f"must be {expected}, not {quote(value)}", (variable.name,))
            point[variable.name] = math.floor(value) if whole else float(value)
        return point

    def objectives(self, decisions: Sequence[Decision]) -> Floats:
        values = np.asarray(self._objective([dict(decision) for decision in decisions]), dtype=float)
        if values.shape != (len(decisions),):
            raise InputError(f"the objective must return one number a point: {len(decisions)}, not {values.shape}")
        return values

    def score(self, decision: Decision, seed: int = 0, effort: float = 1.0) -> Score:
        value = float(self.objectives([decision])[0])
        return Score(value, violations=() if math.isfinite(value) else ("The objective is not finite at this point.",))

    def content(self) -> dict[str, Any]:
        """A function has no content to hash, so the hash tells formulations apart only by space and function name."""
        variables = [[type(variable).__name__, *map(str, dataclasses.astuple(variable))] for variable in self._space]
        function = getattr(self._objective, "__qualname__", type(self._objective).__qualname__)
        return {"kind": self.kind, "space": variables, "sense": self._sense, "objective": function}
