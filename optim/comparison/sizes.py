"""How large a comparison or a sweep may be, since its instances and results are all held in memory."""

import dataclasses
import json

from formulations.core.errors import InputError
from formulations.core.model import Model
from optim.reading.tables import Grid
from solvers.result import Result

MAX_RUNS = 50_000
MAX_POINTS = 10_000
MAX_INSTANCE_VALUES = 2_500_000
MAX_RUN_VALUES = 15_000_000
MAX_DETAIL_CHARACTERS = 25_000_000
TRIMMED = "trimmed"  # the key of `details` that says so
_CELLS_A_VALUE = 10  # readings and records are held as arrays
_ALWAYS_KEPT = ("baseline", "current", "violations")


def values_in(part: object) -> int:
    """The numbers and names that a problem holds, which the size of its plans follows too."""
    if isinstance(part, Model):
        return sum(values_in(getattr(part, key)) for key in type(part).model_fields)
    if isinstance(part, Grid):
        return len(part) * len(part.columns) // _CELLS_A_VALUE
    if isinstance(part, dict | list | tuple):
        return sum(map(values_in, part.values() if isinstance(part, dict) else part))
    return 1


def require_room_for_instances(values: int, advice: str) -> None:
    if values > MAX_INSTANCE_VALUES:
        raise InputError(f"together the instances hold more values than the limit of {MAX_INSTANCE_VALUES:,}; {advice}")


def require_room_for_runs(runs: int, values: int) -> None:
    """`values` counts those of an instance once for each run on it."""
    advice = "use fewer seeds or instances"
    if runs > MAX_RUNS:
        raise InputError(f"that makes {runs:,} runs, more than the limit of {MAX_RUNS:,}; {advice}")
    if values > MAX_RUN_VALUES:
        cause = f"the runs times the values in their instances make {values:,}"
        raise InputError(f"{cause}, more than the limit of {MAX_RUN_VALUES:,}; {advice}")


class DetailAllowance:
    """Details, such as a cycle of thousands of stops, can be far larger than an instance, and no table needs them."""

    def __init__(self) -> None:
        self._left = MAX_DETAIL_CHARACTERS
        self.trimmed = 0

    def fitted(self, result: Result, needs_history: bool) -> Result:
        if self._left > 0:
            self._left -= len(json.dumps([result.details, result.history]))
            return result
        self.trimmed += 1
        details = {key: result.details[key] for key in _ALWAYS_KEPT if key in result.details} | {TRIMMED: True}
        return dataclasses.replace(result, details=details, history=result.history if needs_history else [])
