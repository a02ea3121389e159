"""When to inspect, service and replace, at least cost, with a proof or an error bar.

Names are imported on first use, so that `import optim` costs nothing.
"""

import pkgutil
from typing import TYPE_CHECKING, Any

from optim.guest import as_guest
from optim.neighbours import require_own_packages

require_own_packages()

from solvers.version import VERSION as __version__  # noqa: E402

if TYPE_CHECKING:
    from formulations.age_replacement import AgeReplacement as AgeReplacement
    from formulations.delay_time import DelayTime as DelayTime
    from formulations.errors import InputError as InputError
    from formulations.formulation import Formulation as Formulation
    from formulations.opportunistic import Opportunistic as Opportunistic
    from formulations.problem import Problem as Problem
    from formulations.repair_cycle import RepairCycle as RepairCycle
    from formulations.risk_schedule import RiskSchedule as RiskSchedule
    from formulations.sensor_alarm import SensorAlarm as SensorAlarm
    from formulations.service_interval import ServiceInterval as ServiceInterval
    from formulations.space import Integer as Integer
    from formulations.space import Real as Real
    from formulations.space import Space as Space
    from optim.comparison import compare as compare
    from optim.comparison import sweep as sweep
    from optim.fault_trees import fault_tree as fault_tree
    from optim.fitting import fit_life as fit_life
    from optim.fitting import fit_wear as fit_wear
    from optim.loading import load as load
    from optim.planning import decide as decide
    from optim.planning import schedule as schedule
    from optim.reports import plot as plot
    from optim.solving import evaluate as evaluate
    from optim.solving import solve as solve
    from solvers.protocol import Solver as Solver
    from solvers.result import Result as Result
    from solvers.run import Progress as Progress
    from solvers.run import Run as Run

_HOMES = {
    "AgeReplacement": "formulations.age_replacement",
    "DelayTime": "formulations.delay_time",
    "Formulation": "formulations.formulation",
    "InputError": "formulations.errors",
    "Integer": "formulations.space",
    "Opportunistic": "formulations.opportunistic",
    "Problem": "formulations.problem",
    "Progress": "solvers.run",
    "Real": "formulations.space",
    "RepairCycle": "formulations.repair_cycle",
    "Result": "solvers.result",
    "RiskSchedule": "formulations.risk_schedule",
    "Run": "solvers.run",
    "SensorAlarm": "formulations.sensor_alarm",
    "ServiceInterval": "formulations.service_interval",
    "Solver": "solvers.protocol",
    "Space": "formulations.space",
    "compare": "optim.comparison",
    "decide": "optim.planning",
    "evaluate": "optim.solving",
    "fault_tree": "optim.fault_trees",
    "fit_life": "optim.fitting",
    "fit_wear": "optim.fitting",
    "load": "optim.loading",
    "plot": "optim.reports",
    "schedule": "optim.planning",
    "solve": "optim.solving",
    "sweep": "optim.comparison",
}

if not TYPE_CHECKING:  # hidden from type checkers, which would otherwise accept any misspelt name
    __all__ = ["__version__", *_HOMES]

    @as_guest
    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'optim' has no attribute {name!r}")
        value = globals()[name] = pkgutil.resolve_name(f"{_HOMES[name]}:{name}")
        return value

    def __dir__() -> list[str]:
        return list(__all__)
