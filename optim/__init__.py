"""When to inspect, service and replace, at least cost, with a proof or an error bar.

Names are imported on first use, so that `import optim` costs nothing.
"""

import pkgutil
from typing import TYPE_CHECKING, Any

from optim.embedding.shadowing import require_own_packages
from optim.embedding.warning_filters import restores_warning_filters

require_own_packages()

from solvers.version import VERSION as __version__  # noqa: E402

if TYPE_CHECKING:
    from formulations.age_replacement import AgeReplacement as AgeReplacement
    from formulations.core.errors import InputError as InputError
    from formulations.core.space import Integer as Integer
    from formulations.core.space import Real as Real
    from formulations.core.space import Space as Space
    from formulations.delay_time import DelayTime as DelayTime
    from formulations.formulation import Formulation as Formulation
    from formulations.opportunistic import Opportunistic as Opportunistic
    from formulations.problem import Problem as Problem
    from formulations.repair_cycle import RepairCycle as RepairCycle
    from formulations.risk_schedule import RiskSchedule as RiskSchedule
    from formulations.sensor_alarm import SensorAlarm as SensorAlarm
    from formulations.service_interval import ServiceInterval as ServiceInterval
    from optim.api.fault_trees import fault_tree as fault_tree
    from optim.api.fitting import fit_life as fit_life
    from optim.api.fitting import fit_wear as fit_wear
    from optim.api.solving import evaluate as evaluate
    from optim.api.solving import solve as solve
    from optim.comparison import compare as compare
    from optim.comparison import sweep as sweep
    from optim.planning import decide as decide
    from optim.planning import schedule as schedule
    from optim.reading.instances.loading import load as load
    from optim.reports import plot as plot
    from solvers.protocol import Solver as Solver
    from solvers.result import Result as Result
    from solvers.run import Progress as Progress
    from solvers.run import Run as Run

_HOMES = {
    "AgeReplacement": "formulations.age_replacement",
    "DelayTime": "formulations.delay_time",
    "Formulation": "formulations.formulation",
    "InputError": "formulations.core.errors",
    "Integer": "formulations.core.space",
    "Opportunistic": "formulations.opportunistic",
    "Problem": "formulations.problem",
    "Progress": "solvers.run",
    "Real": "formulations.core.space",
    "RepairCycle": "formulations.repair_cycle",
    "Result": "solvers.result",
    "RiskSchedule": "formulations.risk_schedule",
    "Run": "solvers.run",
    "SensorAlarm": "formulations.sensor_alarm",
    "ServiceInterval": "formulations.service_interval",
    "Solver": "solvers.protocol",
    "Space": "formulations.core.space",
    "compare": "optim.comparison",
    "decide": "optim.planning",
    "evaluate": "optim.api.solving",
    "fault_tree": "optim.api.fault_trees",
    "fit_life": "optim.api.fitting",
    "fit_wear": "optim.api.fitting",
    "load": "optim.reading.instances.loading",
    "plot": "optim.reports",
    "schedule": "optim.planning",
    "solve": "optim.api.solving",
    "sweep": "optim.comparison",
}

if not TYPE_CHECKING:  # hidden from type checkers, which would otherwise accept any misspelt name
    __all__ = ["__version__", *_HOMES]

    @restores_warning_filters
    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'optim' has no attribute {name!r}")
        value = globals()[name] = pkgutil.resolve_name(f"{_HOMES[name]}:{name}")
        return value

    def __dir__() -> list[str]:
        return list(__all__)
