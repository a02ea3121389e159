"""The decision space: all that a general solver knows of a problem."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from numbers import Real as RealNumber
from statistics import NormalDist
from typing import Literal

from formulations.core.errors import InputError, quote, suggest

Scale = Literal["linear", "log", "probit"]
Point = dict[str, float]
_NORMAL = NormalDist()
_SCALES: dict[str, tuple[Callable[[float], float], Callable[[float], float]]] = {
    "linear": (float, float),
    "log": (math.log, math.exp),
    "probit": (_NORMAL.inv_cdf, lambda z: 0.5 * math.erfc(-z / math.sqrt(2))),
}


@dataclass(frozen=True)
class _Variable:
    name: str
    low: float
    high: float
    scale: Scale = "linear"

    def __post_init__(self) -> None:
        path = (str(self.name),)
        if self.scale not in _SCALES:
            raise InputError(f"unknown scale {quote(self.scale)}; {suggest(str(self.scale), _SCALES)}", path)
        if not all(isinstance(end, RealNumber) and math.isfinite(end) for end in (self.low, self.high)):
            raise InputError("the bounds must be finite numbers", path)
        if self.low > self.high:
            raise InputError(f"the lower bound {self.low:g} is above the upper bound {self.high:g}", path)
        if self.scale == "log" and self.low <= 0:
            raise InputError("a log scale needs bounds above 0", path)
        if self.scale == "probit" and not 0 < self.low <= self.high < 1:
            raise InputError("a probit scale needs bounds strictly between 0 and 1", path)

    def _ends(self) -> tuple[float, float]:
        return self.low, self.high

    def from_unit(self, share: float) -> float:
        """The value that lies this share of the way from `low` to `high`, on the variable's scale."""
        if not 0 < share < 1:
            return self.low if share <= 0 else self.high
        forward, back = _SCALES[self.scale]
        low, high = map(forward, self._ends())
        return min(max(back(low + float(share) * (high - low)), self.low), self.high)

    def to_unit(self, value: float) -> float:
        forward = _SCALES[self.scale][0]
        low, high = map(forward, self._ends())
        return (forward(min(max(value, self.low), self.high)) - low) / (high - low) if high > low else 0.5


@dataclass(frozen=True)
class Real(_Variable):
    """A real number from `low` to `high`, searched on a linear, log or probit scale."""


@dataclass(frozen=True)
class Integer(_Variable):
    """A whole number from `low` to `high`, both included, searched on a linear or log scale."""

    low: int
    high: int

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.low != int(self.low) or self.high != int(self.high):
            raise InputError("the bounds must be whole numbers", (self.name,))
        object.__setattr__(self, "low", int(self.low))
        object.__setattr__(self, "high", int(self.high))

    def _ends(self) -> tuple[float, float]:
        return self.low - 0.5, self.high + 0.5  # so that the end values get their full share

    def from_unit(self, share: float) -> int:
        return round(super().from_unit(share))


@dataclass(frozen=True, init=False)
class Space:
    """Named variables. A point is a dict with a value for each."""

    variables: tuple[Integer | Real, ...]

    def __init__(self, variables: Iterable[Integer | Real]) -> None:
        object.__setattr__(self, "variables", tuple(variables))
        if not self.variables or not all(isinstance(variable, Integer | Real) for variable in self.variables):
            raise InputError("a space is a list of one or more Integer and Real variables")
        if len({variable.name for variable in self.variables}) < len(self.variables):
            raise InputError("two variables of the space have the same name")

    def __iter__(self) -> Iterator[Integer | Real]:
        return iter(self.variables)

    def __len__(self) -> int:
        return len(self.variables)

    @property
    def size(self) -> int | None:
        """How many points there are, or None if a real variable makes them endless."""
        if any(isinstance(variable, Real) and variable.low < variable.high for variable in self):
            return None
        return math.prod(int(variable.high - variable.low) + 1 for variable in self)

    def from_unit(self, shares: Iterable[float]) -> Point:
        """The point at these coordinates of the unit cube."""
        return {variable.name: variable.from_unit(share) for variable, share in zip(self, shares, strict=True)}

    def to_unit(self, point: Mapping[str, float]) -> list[float]:
        return [variable.to_unit(point[variable.name]) for variable in self]


@dataclass(frozen=True)
class Subspace:
    """A simpler family of plans: a space of fewer variables, and what turns its points into those of the full space."""

    space: Space
    lift: Callable[[list[Point]], list[Point]]


@dataclass(frozen=True)
class Strata:
    """Slices of one variable's range, each so thin that it is unlikely to hold two basins.

    `edges` rise from 0 to 1, as shares of the way along the variable's scale.
    """

    variable: str
    edges: tuple[float, ...]

    def __len__(self) -> int:
        return len(self.edges) - 1
