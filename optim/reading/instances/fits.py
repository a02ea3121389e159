"""`fit:` in an instance: a lifetime, or a drift and volatility, that the loader takes from records."""

import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from formulations.core.errors import InputError, listed, quote, suggest
from formulations.reliability.fitting.maximum import NoMaximum
from optim.api.fitting import life, wear
from optim.api.fitting.results import LifeFit, WearFit
from optim.reading.records.cells import Rows, name_key
from optim.reading.records.headers import LIFE_ROLES, WEAR_ROLES
from optim.reading.records.layouts import read_lives
from optim.reading.records.opening import open_records, reading_warnings, refusal, rows_by_group, source_of, text_of
from optim.reading.records.readings import read_wear_table
from optim.reading.tables import TABLE_SETTINGS
from optim.reading.vocabulary.units import unit_in

_WEAR_KEYS = ("fit", "by", "group", "columns", "events", "unit", *TABLE_SETTINGS)
_LIFE_KEYS = (*_WEAR_KEYS, "dist", "as_of")


def resolve_fit(
    mapping: Mapping[str, Any], folder: Path, time_unit: str = "", name: Any = None, cache: dict[Any, Any] | None = None
) -> tuple[dict[str, Any], list[str]]:
    """The mapping with fitted values in place of `fit`, and warnings.

    A mapping with `limit` is a wear process, and any other a lifetime. Where the records have several components, the
    rows are those of its `group`, or else of `name`. `cache` keeps the files that one instance has read.
    """
    try:
        fitted, warnings = _resolve(mapping, folder, time_unit, name, {} if cache is None else cache)
    except InputError as error:
        raise InputError(_as_keys(error.cause), error.path, error.place) from None
    return fitted, [_as_keys(warning) for warning in warnings]


def _as_keys(message: str) -> str:
    """Advice about the flags of `optim fit`, as the keys that do the same in an instance."""
    message = re.sub(
        r"--column (\w+)=('[^']*'|\w*)", lambda flag: f"`columns: {{{flag[1]}: {flag[2] or 'null'}}}`", message
    )
    message = re.sub(r"--event ('?)([^=]*)=(\w+)\1", r"`events: {\1\2\1: \3}`", message)
    return message.replace("--as-of", "`as_of`")


def _resolve(
    mapping: Mapping[str, Any], folder: Path, time_unit: str, name: Any, cache: dict[Any, Any]
) -> tuple[dict[str, Any], list[str]]:
    is_wear = "limit" in mapping
    for key in mapping:
        if key in ("drift", "volatility") and is_wear:
            raise InputError("is what `fit` gives; keep one or the other", (key,))
        if not is_wear and key not in _LIFE_KEYS:
            raise InputError(
                f"unknown key beside `fit` (a fit of wear needs `limit`); {suggest(key, _LIFE_KEYS)}", (key,)
            )
    reading = {key: value for key, value in mapping.items() if key in _LIFE_KEYS and key not in ("group", "dist")}
    source = mapping["fit"]
    identity = (is_wear, repr(reading), None if isinstance(source, str | Path) else id(source))
    if identity not in cache:
        cache[identity] = _Opened(reading, folder, time_unit, is_wear)
    group = mapping.get("group", mapping.get("name", name))
    fit, warnings = cache[identity].fit(None if group is None else text_of(group, "group"), mapping)
    if isinstance(fit, LifeFit):
        fitted = fit.lifetime.model_dump(mode="json")
    elif fit.drift > 0:
        fitted = {key: value for key, value in mapping.items() if key not in _WEAR_KEYS}
        fitted |= {"drift": fit.drift, "volatility": fit.volatility}
    else:
        raise InputError(
            f"the readings give a drift of {fit.drift:.4g}, but wear must rise towards its limit", ("fit",)
        )
    return fitted, warnings


class _Opened:
    """Records that have been read, from which each group is fitted as it is asked for."""

    def __init__(self, keys: Mapping[str, Any], folder: Path, time_unit: str, is_wear: bool) -> None:
        self._records = records = open_records(
            keys["fit"],
            WEAR_ROLES if is_wear else LIFE_ROLES,
            keys.get("by"),
            keys.get("columns"),
            keys.get("events"),
            keys.get("unit", time_unit),
            keys.get("as_of"),
            folder,
            **{key: keys.get(key) for key in TABLE_SETTINGS},
        )
        self._column = column = records.columns.used.get("by", records.columns.find("component"))
        self._fit_rows: Callable[[Rows, str], LifeFit | WearFit]
        if is_wear:
            table = read_wear_table(records)
            unit, self._all = table.unit, np.arange(len(records.grid))
            groups = {} if column is None else rows_by_group(*records.groups(column))
            self._fit_rows = lambda rows, dist: wear.fit_rows(records, table, rows)
        else:
            layout, read = read_lives(records)
            unit, self._all = read.unit, np.arange(len(read.lives))
            groups = {} if column is None else life.lives_by_group(records, column, layout, read)
            self._fit_rows = lambda rows, dist: life.fit_lives(
                read.lives.take(rows), dist, source_of(records, layout, unit)
            )
        self._names, self._groups = list(groups), {name_key(name): rows for name, rows in groups.items()}
        if unit and not time_unit and "unit" not in keys and {"date", "installed"} & set(records.columns.used):
            records.warnings.append(f"Ages are in {unit}; set `units.time` if the instance counts in another unit.")
        if "unit" in keys and unit_in(time_unit) and unit_in(unit) != unit_in(time_unit):
            records.warnings.append(f"The fit is in {unit}, as `unit` asks, but the instance counts in {time_unit}.")

    def fit(self, group: str | None, keys: Mapping[str, Any]) -> tuple[LifeFit | WearFit, list[str]]:
        records, rows = self._records, self._rows(group, insisted="group" in keys)
        dist = life.known_distribution(keys.get("dist", "weibull"))
        whose = "" if rows is self._all else f"for {quote(group)}, "
        try:
            fit = self._fit_rows(rows, dist)
        except NoMaximum as error:
            raise refusal(records, NoMaximum(whose + error.cause)) from None
        own = [whose + warning[0].lower() + warning[1:] if whose else warning for warning in fit.warnings]
        if dist == "best" and isinstance(fit, LifeFit):
            own.append(f"{whose}the best distribution by AICc is the {fit.lifetime.dist}.")
        read = [*records.grid.warnings, *records.grid.unused(set(records.columns.used.values()))]
        return fit, [text if text in read else records.grid.remark(text) for text in (*reading_warnings(records), *own)]

    def _rows(self, group: str | None, insisted: bool) -> Rows:
        records, column = self._records, self._column
        if column is None:
            if insisted:
                raise InputError("needs a column of groups in the records; name it with `by`", ("group",))
            return self._all
        if group is not None and name_key(group) in self._groups:
            records.columns.used.setdefault("by" if "by" in records.columns.used else "component", column)
            return self._groups[name_key(group)]
        serial_numbers = len(self._groups) == len(records.grid)
        if (
            not insisted
            and "by" not in records.columns.used
            and (serial_numbers or (group is None and len(self._groups) == 1))
        ):
            return self._all
        if group is None:
            raise records.grid.error(f"has several groups; say which with `group`: {listed(self._names)}", None, column)
        cause = (
            f"has no rows for {quote(group)} (`group` can give its name in the records); {suggest(group, self._names)}"
        )
        raise records.grid.error(cause, None, column)
