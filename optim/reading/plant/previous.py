"""An earlier plan, as `optim plan` saved it."""

import datetime
import os
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from pydantic import ConfigDict

from formulations.core.errors import InputError
from formulations.core.fields import Count, Name, Text
from formulations.core.labels import require_readable_format
from formulations.core.model import Model
from formulations.fleet.keys import Installed
from optim.reading.documents.document import parse_json
from optim.reading.instances.plans import MAX_RESULT_BYTES
from optim.reading.text.decoding import decode, read_bytes

_WANTED = "give the JSON file that `optim plan --out PLAN.json` wrote"


class _Saved(Model):
    model_config = ConfigDict(extra="ignore")


class _Job(_Saved):
    date: datetime.date
    asset: Name
    part: Name


class _Part(_Saved):
    due_age: float | None = None


class _Cost(_Saved):
    total: float


class _Yearly(_Saved):
    plan: _Cost


class _Instance(_Saved):
    name: Text | None = None
    installed: tuple[Installed, ...] = ()


class _Plan(_Saved):
    instance: _Instance
    format: Count
    start: datetime.date
    until: datetime.date
    parts: dict[str, _Part]
    yearly_cost: _Yearly


class PreviousPlan(NamedTuple):
    """By asset and part, `dates` are those of its jobs in order, and `ages` those at the `start`."""

    start: datetime.date
    until: datetime.date
    dates: Mapping[tuple[str, str], list[datetime.date]]
    due_ages: Mapping[str, float | None]
    yearly_cost: float
    name: str | None
    ages: Mapping[tuple[str, str], float]


def read_previous(source: object) -> PreviousPlan:
    """From a file, or from the keys of one."""
    if not isinstance(source, str | os.PathLike):
        try:
            return _from_keys(source)
        except InputError as error:
            raise error.under("previous") from None
    path = Path(source)
    if path.suffix.lower() in (".xlsx", ".csv", ".ics", ".html"):
        raise InputError(f"does not hold a whole plan; {_WANTED}", place=str(path))
    try:
        return _from_keys(parse_json(decode(read_bytes(path, MAX_RESULT_BYTES))[0]))
    except InputError as error:
        raise error.within(path) from None


def _from_keys(keys: object) -> PreviousPlan:
    if not isinstance(keys, Mapping) or "parts" not in keys or not isinstance(keys.get("jobs"), list):
        raise InputError(f"is not a plan of a plant; {_WANTED}")
    if isinstance(keys.get("format"), int):
        require_readable_format(keys["format"])
    if keys.get("yearly_cost") is None:
        raise InputError("holds no plan, as none was made or found; give the last one that does")
    plan = _Plan(**{key: keys[key] for key in _Plan.model_fields if key in keys})
    dates: dict[tuple[str, str], set[datetime.date]] = {}
    for row, written in enumerate(keys["jobs"]):
        try:
            job = _Job(**written) if isinstance(written, dict) else _Job()
        except InputError as error:
            raise error.under("jobs", row) from None
        dates.setdefault((job.asset, job.part), set()).add(job.date)
    due_ages = {name: part.due_age for name, part in plan.parts.items()}
    in_order = {item: sorted(days) for item, days in dates.items()}
    ages = {(row.asset, row.part): row.age for row in plan.instance.installed}
    return PreviousPlan(
        plan.start, plan.until, in_order, due_ages, plan.yearly_cost.plan.total, plan.instance.name, ages
    )
