"""The kinds by name, and the one place to look up what is special to each.

A kind's facets are the modules of `optim.kinds.<its package>`: `text` puts a result into words, `plots` draws it, and
so on. Each is optional.
"""

import functools
import importlib
import pkgutil
from types import ModuleType
from typing import TYPE_CHECKING

from formulations.core.errors import InputError, quote, suggest

if TYPE_CHECKING:
    from formulations.problem import Problem

KINDS = {
    "repair-cycle": "formulations.repair_cycle:RepairCycle",
    "delay-time": "formulations.delay_time:DelayTime",
    "opportunistic": "formulations.opportunistic:Opportunistic",
    "risk-schedule": "formulations.risk_schedule:RiskSchedule",
    "service-interval": "formulations.service_interval:ServiceInterval",
    "age-replacement": "formulations.age_replacement:AgeReplacement",
    "sensor-alarm": "formulations.sensor_alarm:SensorAlarm",
}


def problem_class(kind: object) -> "type[Problem]":
    if not isinstance(kind, str) or kind not in KINDS:
        raise InputError(f"unknown kind {quote(kind)}; {suggest(str(kind), KINDS)}", ("kind",))
    return pkgutil.resolve_name(KINDS[kind])


@functools.cache  # Python does not remember a failed import, and every load asks
def facet(kind: str, name: str) -> ModuleType | None:
    package = f"{__name__}.{kind.replace('-', '_')}"
    try:
        return importlib.import_module(f"{package}.{name}")
    except ModuleNotFoundError as error:
        if error.name in (package, f"{package}.{name}"):
            return None
        raise


def kinds_with(name: str) -> list[str]:
    return [kind for kind in KINDS if facet(kind, name)]
