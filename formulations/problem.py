"""What every problem kind provides."""

import hashlib
import json
from abc import abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import permutations
from typing import TYPE_CHECKING, Any, ClassVar, Generic, Literal, NamedTuple, Self, cast

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, PrivateAttr, field_validator
from typing_extensions import TypeVar

from formulations.core.errors import InputError, quote
from formulations.core.fields import Count, Text
from formulations.core.labels import Units as Units
from formulations.core.labels import require_readable_format as require_readable_format
from formulations.core.limits import FORMAT
from formulations.core.model import Model
from formulations.core.notes import collected_notes
from formulations.core.space import Point, Space, Strata, Subspace
from formulations.numerics.arrays import Floats, Mask

# A decision of any kind. A kind declares its own, and its details, as TypedDicts: `Problem[AgeDecision, AgeDetails]`.
Decision = dict[str, Any]
DecisionT = TypeVar("DecisionT", bound=Mapping[str, object], default=Any)
DetailsT = TypeVar("DetailsT", bound=Mapping[str, object], default=Any)
Sense = Literal["minimize", "maximize"]
FEASIBILITY_TOLERANCE = 1e-9
_LABELS = {"format", "name", "description", "units", "current"}
_Plan = TypeVar("_Plan", bound=Model)


@dataclass(frozen=True)
class Score(Generic[DetailsT]):
    """A decision's objective and what explains it. Each violation is a sentence about a broken constraint."""

    objective: float
    std_error: float = 0.0
    details: DetailsT = field(default_factory=lambda: cast(DetailsT, {}))  # a brief score has none
    violations: Sequence[str] = ()
    warnings: Sequence[str] = ()


class Estimates(NamedTuple):
    """The objectives of a batch, with standard errors that are 0 where the objective is computed exactly."""

    values: Floats
    std_errors: Floats


# Called with decisions, the effort in standard search lengths, and the number of a set of common random numbers.
SearchObjective = Callable[[Sequence[DecisionT], float, int], Estimates]


@dataclass(frozen=True)
class Baseline(Generic[DecisionT]):
    """The plan that a saving is measured from: a `decision`, or else the best plan of a simpler `problem`."""

    name: str
    decision: DecisionT | None = None
    problem: "Problem | None" = None


@dataclass(frozen=True)
class Candidate(Generic[DecisionT]):
    """A step of a kind's own exact search: a plan, a proved bound, or word that the best plan so far is optimal."""

    decision: DecisionT | None = None
    bound: float | None = None
    proved: bool = False


@dataclass(frozen=True)
class Origin:
    """What loading has to tell every result: the values that were overridden, and warnings about the files."""

    overrides: Mapping[str, Any] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()


if TYPE_CHECKING:

    class _Typed(Model, Generic[DecisionT, DetailsT]): ...
else:

    class _Typed(Model):
        """Generic for type checkers only, or pydantic would refuse a subclass with type parameters of its own."""

        def __class_getitem__(cls, types: object) -> type:
            return super().__class_getitem__(types) if issubclass(cls, Generic) else cls


class Problem(_Typed[DecisionT, DetailsT]):
    """An immutable, validated instance that knows its decision space and scores any decision."""

    # The search objective is noisy, and takes an effort.
    simulated: ClassVar[bool] = False
    # The reported objective comes from numbers that the search never saw, so no search proves anything about it.
    estimated: ClassVar[bool] = False
    # `prepare` trains a model on the instance's records, which counts toward the time limit of a solve.
    trains: ClassVar[bool] = False
    # Independent exact solvers, of which a cross-check takes the first that did not give the answer.
    cross_check_solvers: ClassVar[tuple[str, ...]] = ()
    # A search is worth running even on an infeasible instance, for the plan that comes nearest.
    has_nearest_plan: ClassVar[bool] = False

    kind: str
    format: Count = Field(FORMAT, description="The file format.")
    name: Text | None = None
    description: Text | None = None
    units: Units = Field(default_factory=Units)
    current: dict[str, Any] | None = Field(None, description="The decision in use today.")

    _origin: Origin = PrivateAttr(Origin())

    def __init__(self, /, **keys: Any) -> None:
        with collected_notes(keys.get("units")) as notes:
            super().__init__(**keys)
        if notes:
            self._origin = Origin(warnings=(*notes, *self._origin.warnings))

    @property
    def origin(self) -> Origin:
        """The values that were overridden in loading this problem, and the warnings about its files."""
        return self._origin

    def with_origin(self, origin: Origin) -> Self:
        """A copy that has this origin."""
        copy = self.model_copy()
        copy._origin = origin
        return copy

    @field_validator("format")
    @classmethod
    def _readable_format(cls, number: int) -> int:
        return require_readable_format(number)

    @property
    def sense(self) -> Sense:
        return "minimize"

    @property
    @abstractmethod
    def default_solver(self) -> str: ...

    @abstractmethod
    def read_decision(self, decision: Mapping[str, Any]) -> DecisionT:
        """The decision in its standard form. Raises InputError if it is malformed; it may break constraints."""

    @abstractmethod
    def score(self, decision: DecisionT, seed: int = 0, effort: float = 1.0) -> Score[DetailsT]:
        """Score a decision in standard form. A simulation uses numbers that no search sees, `effort` times as many."""

    def score_within(self, decision: DecisionT, seed: int, effort: float, seconds: float) -> Score[DetailsT]:
        """As `score`. A kind that can trade precision for time overrides this to keep to `seconds`."""
        return self.score(decision, seed, effort)

    def brief_score(self, decision: DecisionT, seed: int = 0) -> Score:
        """The score of a baseline or current plan. Kinds whose details are slow to make override this to skip them."""
        return self.score(decision, seed)

    outline = brief_score

    @classmethod
    def __pydantic_init_subclass__(cls, **options: Any) -> None:
        """`outline` is another name for `brief_score`, and a subclass may override either."""
        for given, other in permutations(("outline", "brief_score")):
            if given in vars(cls) and other not in vars(cls):
                setattr(cls, other, vars(cls)[given])

    def rough_score(self, decision: DecisionT, seed: int = 0) -> Score:
        """A score that is quick however ragged the lifetimes, and may have a standard error."""
        return self.brief_score(decision, seed)

    def violations(self, decision: DecisionT) -> list[str]:
        """The constraints that a decision breaks. A simulated kind overrides this to answer without simulating."""
        return list(self.brief_score(decision).violations)

    def space(self) -> Space | None:
        """What general solvers search, or None if only specialised solvers apply."""
        return None

    def simpler_space(self) -> Subspace | None:
        """A small part of a large space whose best point is a good place to start."""
        return None

    def strata(self) -> Strata | None:
        """Where a simulated objective has narrow basins along one variable, how finely to look."""
        return None

    def point_like(self, decision: Mapping[str, Any]) -> Point | None:
        """The point that comes closest to a plan of this problem or of a related one, such as its baseline."""
        return None

    def decode(self, point: Point) -> DecisionT:
        """The decision that a point of the space stands for."""
        return cast(DecisionT, dict(point))

    def decode_all(self, points: Sequence[Point]) -> list[DecisionT]:
        """Kinds override this to share work."""
        return [self.decode(point) for point in points]

    def objectives(self, decisions: Sequence[DecisionT]) -> Floats:
        """The objectives alone, NaN where infeasible. Kinds override this to skip details and share work."""
        scores = map(self.brief_score, decisions)
        return np.array([np.nan if score.violations else score.objective for score in scores], dtype=float)

    def search_objective(self, seed: int) -> SearchObjective[DecisionT]:
        """The objective for one run. It may keep work between calls, such as common random numbers."""
        return lambda decisions, effort, stream: Estimates(self.objectives(decisions), np.zeros(len(decisions)))

    def prepare(self) -> None:
        """Do what happens once and belongs outside a run's clock, such as compiling."""

    def infeasibility(self) -> str | None:
        """Why no decision can meet the constraints, if that is so."""
        return None

    def shortfall(self, nearest: DecisionT | None) -> Score:
        """Details and violations for a search without a feasible plan, from its `nearest` miss if it had one."""
        return Score(np.nan)

    def baseline(self) -> Baseline[DecisionT] | None:
        return None

    def variants(self) -> "Mapping[str, Problem]":
        """Problems by name, simplest first, if solving this one means solving them all and choosing one."""
        return {}

    def from_variant(self, name: str, decision: Decision) -> Decision:
        """A variant's decision as one of this problem."""
        return decision

    def remarks(self, decision: DecisionT) -> list[str]:
        """Warnings that hold because a solver chose this decision, such as an optimum on a bound."""
        return []

    def simulate(self, decision: DecisionT, seed: int, keep_going: Callable[[], bool]) -> Score | None:
        """A cross-check's independent estimate, refined until precise or `keep_going()` is false; None if none."""
        return None

    def content(self) -> dict[str, Any]:
        """The mathematical content, as JSON values. Defaults are left out, so that a new key keeps old hashes."""
        return {
            **self.model_dump(mode="json", by_alias=True, exclude=_LABELS, exclude_defaults=True),
            "kind": self.kind,
        }

    @cached_property
    def sha256(self) -> str:
        return hashlib.sha256(json.dumps(self.content(), sort_keys=True).encode()).hexdigest()

    def to_dict(self) -> dict[str, Any]:
        """The keys from which `optim.load` makes this problem again."""
        return {"kind": self.kind, **_with_lists(self.model_dump(by_alias=True, exclude_defaults=True))}

    def replace(self, **keys: Any) -> Self:
        """A validated copy with other values for some top-level keys."""
        return type(self)(**{name: getattr(self, name) for name in self.model_fields_set} | keys)


def is_multiple(length: ArrayLike, unit: ArrayLike) -> Mask:
    """Whether a length is a whole number of units, within the tolerance of a constraint."""
    ratio = np.divide(length, unit)
    return np.abs(ratio - np.rint(ratio)) <= FEASIBILITY_TOLERANCE * ratio


def read_plan(model: type[_Plan], decision: Any) -> _Plan:
    """A decision checked against the model of its keys."""
    if not isinstance(decision, Mapping):
        raise InputError(f"must be a mapping of keys to values, not {quote(decision)}")
    return model(**{str(key): value for key, value in decision.items()})


def _with_lists(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _with_lists(item) for key, item in value.items()}
    return [_with_lists(item) for item in value] if isinstance(value, list | tuple) else value
