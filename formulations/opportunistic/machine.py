"""The components and costs of an instance, and the same as arrays."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar

import numpy as np
from numpy.typing import NDArray
from pydantic import BeforeValidator, Field

from formulations.core.fields import Name, NonNegative, Positive
from formulations.core.model import Model
from formulations.core.tables import NAME_HEADERS
from formulations.numerics.arrays import Floats, Mask

MAX_COMPONENTS = 500


def _as_list(names: Any) -> Any:
    return () if names is None else [names] if isinstance(names, str | int | float) else names


def _allow_fitted_wear(schema: dict[str, Any]) -> None:
    schema["properties"]["fit"] = {"description": "A file of wear readings that gives drift and volatility."}
    schema["required"] = [key for key in schema["required"] if key not in ("drift", "volatility")]
    schema["anyOf"] = [{"required": ["drift", "volatility"]}, {"required": ["fit"]}]


class Component(Model, json_schema_extra=_allow_fitted_wear):
    column_aliases: ClassVar[dict[str, tuple[str, ...]]] = {"name": NAME_HEADERS, "fit": ()}

    name: Name
    drift: Positive = Field(description="Mean wear per unit of time.")
    volatility: NonNegative = Field(description="Standard deviation of the wear over one unit of time.")
    limit: Positive = Field(description="The wear at which it fails.")
    preventive_cost: NonNegative
    corrective_cost: NonNegative
    removal_time: NonNegative = Field(0.0, description="Downtime to take it off and put it back.")
    repair_time: NonNegative = Field(0.0, description="Further downtime to replace it.")
    removes: Annotated[tuple[Name, ...], BeforeValidator(_as_list)] = Field((), description="What must come off first.")


class Costs(Model):
    inspection: NonNegative = Field(description="Each inspection.")
    setup: NonNegative = Field(description="Each stop at which anything is replaced.")
    downtime: NonNegative = Field(description="Each unit of removal and repair time.")
    failed: NonNegative = Field(description="Each unit of time from the first failure to the next inspection.")


@dataclass(frozen=True, eq=False)
class Machine:
    """One array entry a component. `comes_off[i, j]` says that replacing i takes off j, which includes i itself."""

    names: tuple[str, ...]
    drift: Floats
    volatility: Floats
    limit: Floats
    preventive_cost: Floats
    corrective_cost: Floats
    removal_time: Floats
    repair_time: Floats
    comes_off: Mask
    removal_links: NDArray[np.uint32]
    costs: Costs

    @classmethod
    def of(cls, components: Sequence[Component], costs: Costs) -> "Machine":
        row = {component.name: index for index, component in enumerate(components)}
        direct = np.eye(len(row), dtype=bool)
        for index, component in enumerate(components):
            direct[index, [row[name] for name in component.removes]] = True
        closed = direct.copy()
        for through in range(len(row)):
            closed[closed[:, through]] |= closed[through]
        numbers = [key for key in Component.model_fields if key not in ("name", "removes")]
        columns = {key: np.array([getattr(component, key) for component in components]) for key in numbers}
        return cls(tuple(row), **columns, comes_off=closed, removal_links=_links(direct, closed), costs=costs)

    @property
    def mean_life(self) -> Floats:
        return self.limit / self.drift


def _links(direct: Mask, closed: Mask) -> NDArray[np.uint32]:
    """Few pairs (i, j), so ordered that one pass of "if i is off, so is j" gives the whole closure."""
    together = closed & closed.T
    leaders = sorted(set(together.argmax(axis=1).tolist()), key=lambda leader: -closed[leader].sum())
    links = []
    for leader in leaders:
        members = [member for member in np.flatnonzero(together[leader]) if member != leader]
        outside = np.flatnonzero(direct[together[leader]].any(axis=0) & ~together[leader])
        implied = np.logical_or.reduce(closed[outside] & ~together[outside])
        links += [(member, leader) for member in members]
        links += [(leader, other) for other in (*members, *outside) if not implied[other]]
    return np.array(links, dtype=np.uint32).reshape(-1, 2)
