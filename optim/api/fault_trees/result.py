"""The answer of a fault-tree analysis."""

import json
from dataclasses import dataclass, field
from typing import Any

from formulations.core.labels import Units
from formulations.core.limits import FORMAT
from formulations.reliability.fault_tree.tree import Tree
from solvers.version import VERSION


@dataclass(frozen=True, kw_only=True)
class FaultTreeResult:
    """docs/fault-trees.md explains each key. `tree`, `units` and `repairs` are for display, not in `to_dict()`."""

    name: str | None
    top: str
    time: float | None
    probability: float | None
    cut_set_count: int | None
    cut_sets: list[dict[str, Any]] | None = field(repr=False)
    conservative: bool = False
    importance: dict[str, dict[str, float | None]] | None = field(repr=False)
    warnings: list[str]
    tree: Tree = field(repr=False, compare=False)
    units: Units = field(repr=False, compare=False)
    repairs: bool = field(default=False, repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        keys = {key: value for key, value in vars(self).items() if key not in ("tree", "units", "repairs")}
        return json.loads(json.dumps({"format": FORMAT, "version": VERSION, **keys}))
