"""`fit:` in an instance: a lifetime, or a drift and volatility, that the loader takes from records."""

from collections.abc import Callable, Hashable, Mapping
from pathlib import Path
from typing import Any

from formulations.core.errors import InputError, listed, quote, suggest
from formulations.numerics.arrays import Indices
from formulations.reliability.fitting.doubts import Voice
from formulations.reliability.fitting.maximum import NoMaximum
from formulations.reliability.fitting.options import FitOptions
from formulations.reliability.fitting.ranking import choose_life
from formulations.reliability.fitting.wear_estimate import estimate_wear
from optim.reading.records.layouts import read_lives
from optim.reading.records.lives import LifeRecords
from optim.reading.records.request import Advice, Request, text_of
from optim.reading.records.table import name_key
from optim.reading.records.wear import read_wear
from optim.reading.tables import TABLE_SETTINGS
from optim.reading.vocabulary.units import unit_in

_WEAR_KEYS = ("fit", "by", "group", "columns", "events", "unit", *TABLE_SETTINGS)
_MODEL_KEYS = tuple(FitOptions.model_fields)
_LIFE_KEYS = (*_WEAR_KEYS, *_MODEL_KEYS, "as_of", "since", "layout", "failures", "repair", "skip_bad_rows")
_REQUEST_KEYS = [key for key in _LIFE_KEYS if key not in ("fit", "group", *_MODEL_KEYS)]


def resolve_fit(
    keys: Mapping[str, Any], folder: Path, time_unit: str, name: object, cache: dict[Hashable, "_Groups"]
) -> tuple[dict[str, object], list[str]]:
    """The keys with fitted values in place of `fit`, and warnings.

    Keys with `limit` are a wear process, and any others a lifetime. Where the records have several components, the rows
    are those of `group`, or else of `name`. `cache` keeps the files that one instance has read.
    """
    is_wear, source = "limit" in keys, keys["fit"]
    for key in keys:
        if key in ("drift", "volatility") and is_wear:
            raise InputError("is what `fit` gives; keep one or the other", (key,))
        if not is_wear and key not in _LIFE_KEYS:
            raise InputError(
                f"unknown key beside `fit` (a fit of wear needs `limit`); {suggest(key, _LIFE_KEYS)}", (key,)
            )
    given = {key: keys[key] for key in _REQUEST_KEYS if key in keys}
    tables = [table if isinstance(table, str | Path | None) else id(table) for table in (source, keys.get("failures"))]
    identity = (is_wear, repr(given), *tables)
    if identity not in cache:
        cache[identity] = _Groups(keys, folder, time_unit)
    group = keys.get("group", keys.get("name", name))
    return cache[identity].fit(None if group is None else text_of(group, "group"), keys)


class _Groups:
    """Records that have been read, from which each group is fitted as it is asked for."""

    def __init__(self, keys: Mapping[str, Any], folder: Path, time_unit: str) -> None:
        options: dict[str, Any] = {key: keys.get(key) for key in _REQUEST_KEYS} | {"unit": keys.get("unit", time_unit)}
        request = Request(**options, folder=folder, advice=Advice.KEYS)
        self._read = read_wear(keys["fit"], request) if "limit" in keys else read_lives(keys["fit"], request)
        records, unit = self._read.records, self._read.unit
        self._column = column = records.columns.used.get("by", records.columns.find("component"))
        groups = {} if column is None else self._read.groups(column)
        self._names, self._groups = list(groups), {name_key(name): rows for name, rows in groups.items()}
        if unit and not time_unit and "unit" not in keys and {"date", "installed"} & set(records.columns.used):
            records.note(f"Ages are in {unit}; set `units.time` if the instance counts in another unit.")
        if "unit" in keys and unit_in(time_unit) and unit_in(unit) != unit_in(time_unit):
            records.note(f"The fit is in {unit}, as `unit` asks, but the instance counts in {time_unit}.")

    def fit(self, group: str | None, keys: Mapping[str, object]) -> tuple[dict[str, object], list[str]]:
        records, rows = self._read.records, self._rows(group, insisted="group" in keys)
        whose = "" if rows is None else f"for {quote(group)}, "

        def placed(text: str) -> str:
            return records.grid.remark(whose + text[0].lower() + text[1:] if whose else text)

        try:
            fitted, found = self._estimate(rows, keys, placed)
        except NoMaximum as error:
            raise records.refusal(whose + error.cause) from None
        return fitted, [*records.warnings(naming_file=True), *map(placed, found)]

    def _estimate(
        self, rows: Indices | None, keys: Mapping[str, object], placed: Callable[[str], str]
    ) -> tuple[dict[str, object], list[str]]:
        read = self._read
        if isinstance(read, LifeRecords):
            options = FitOptions(**{key: keys[key] for key in _MODEL_KEYS if key in keys})
            voice = Voice(Advice.KEYS.option, read.unit)
            chosen = choose_life(read.lives if rows is None else read.lives.take(rows), options, voice)
            best, life = chosen.estimate, chosen.estimate.life.model_dump(mode="json", exclude_none=True)
            life["evidence"]["doubts"] = list(map(placed, life["evidence"]["doubts"]))
            ranked = [f"the best distribution by AICc is the {best.life.dist}."] if chosen.ranking else []
            points = [
                voice.reliability(at, options.confidence, best.interval_method == "lower-bound") for at in best.at
            ]
            return life, [*chosen.warnings, *ranked, *points]
        wear = estimate_wear(read.paths(rows)[0])
        if not wear.drift > 0:
            cause = f"the readings give a drift of {wear.drift:.4g}, but wear must rise towards its limit"
            raise InputError(cause, ("fit",))
        others = {key: value for key, value in keys.items() if key not in _WEAR_KEYS}
        return others | {"drift": wear.drift, "volatility": wear.volatility}, list(wear.warnings)

    def _rows(self, group: str | None, insisted: bool) -> Indices | None:
        """The group's rows, or None for all."""
        records, column = self._read.records, self._column
        if column is None:
            if insisted:
                raise InputError("needs a column of groups in the records; name it with `by`", ("group",))
            return None
        if group is not None and name_key(group) in self._groups:
            records.columns.used.setdefault("by" if "by" in records.columns.used else "component", column)
            return self._groups[name_key(group)]
        serial_numbers = len(self._groups) == len(records.grid)
        if (
            not insisted
            and "by" not in records.columns.used
            and (serial_numbers or (group is None and len(self._groups) == 1))
        ):
            return None
        if group is None:
            raise records.grid.error(f"has several groups; say which with `group`: {listed(self._names)}", None, column)
        cause = (
            f"has no rows for {quote(group)} (`group` can give its name in the records); {suggest(group, self._names)}"
        )
        raise records.grid.error(cause, None, column)
