"""An instance's mixed-integer model, for other solvers."""

from collections.abc import Callable
from typing import Any, NamedTuple, cast

from formulations.core.errors import InputError
from formulations.fleet import Fleet
from formulations.problem import Decision
from formulations.repair_cycle import RepairCycle
from optim.embedding.warning_filters import restores_warning_filters
from optim.reading.instances.loading import Instance, load


class PyomoModel(NamedTuple):
    """Once a solver has loaded its solution into `model`, `to_decision()` gives the plan. It also takes a clone."""

    model: Any
    to_decision: Callable[..., Decision]


@restores_warning_filters
def pyomo_model(problem: Instance) -> PyomoModel:
    """A repair cycle or a fleet as a new Pyomo model, whose objective `cost` is the instance's own."""
    loaded = load(problem)
    if isinstance(loaded, RepairCycle):
        from solvers.milp import cycle_model

        return _with_way_back(cycle_model.plain_model(loaded), lambda solved: cycle_model.decision_from(loaded, solved))
    if isinstance(loaded, Fleet):
        from solvers.milp import fleet_model

        return _with_way_back(fleet_model.plain_model(loaded), lambda solved: fleet_model.decision_from(loaded, solved))
    raise InputError(f"{loaded.kind} has no mixed-integer model; only repair-cycle and fleet have one")


def _with_way_back(model: Any, decision_from: Callable[[Any], object]) -> PyomoModel:
    return PyomoModel(model, lambda solved=model: cast(Decision, decision_from(solved)))
