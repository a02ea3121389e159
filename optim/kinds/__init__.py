"""The kinds by name, and the one place to look up what is special to each."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

from formulations.core.errors import InputError, quote, suggest
from formulations.core.first_use import imported

if TYPE_CHECKING:
    from formulations.problem import Problem
    from optim.kinds.kind import Kind

P = TypeVar("P", bound="Problem")

# Imported on first use, so that a solve loads only its own kind.
KINDS = {
    "repair-cycle": "optim.kinds.repair_cycle:KIND",
    "delay-time": "optim.kinds.delay_time:KIND",
    "opportunistic": "optim.kinds.opportunistic:KIND",
    "risk-schedule": "optim.kinds.risk_schedule:KIND",
    "service-interval": "optim.kinds.service_interval:KIND",
    "age-replacement": "optim.kinds.age_replacement:KIND",
    "sensor-alarm": "optim.kinds.sensor_alarm:KIND",
    "fleet": "optim.kinds.fleet:KIND",
}


def kind_named(name: object) -> "Kind[Any]":
    if not isinstance(name, str) or name not in KINDS:
        raise InputError(f"unknown kind {quote(name)}; {suggest(str(name), KINDS)}", ("kind",))
    return imported(KINDS[name])


def problem_class(kind: object) -> "type[Problem]":
    return kind_named(kind).problem


def kind_of(problem: P) -> "Kind[P]":
    """A user's own problem gets words and charts that suit any, and nothing else."""
    return kind_named(problem.kind) if problem.kind in KINDS else imported("optim.kinds.general:KIND")


def kinds_that(have: "Callable[[Kind[Any]], object]") -> list[str]:
    """For an error that names the alternatives: it imports every kind."""
    return [name for name in KINDS if have(kind_named(name))]
