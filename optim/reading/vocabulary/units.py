"""Units of age, as headers and instances name them."""

import re
import unicodedata
from typing import NamedTuple

from formulations.core.errors import InputError, quote


class Unit(NamedTuple):
    """`size` is in days for a time, and in kilometres for a distance."""

    name: str
    measures: str
    size: float


_SPELLINGS = {
    Unit("seconds", "time", 1 / 86400): "s sec secs second",
    Unit("minutes", "time", 1 / 1440): "min mins minute",
    Unit("hours", "time", 1 / 24): "h hr hrs hour stunden betriebsstunden heures horas gio 小时",
    Unit("days", "time", 1): "d day tage jours dias ngay 天",
    Unit("weeks", "time", 7): "wk wks week wochen semaines semanas tuan 周",
    Unit("months", "time", 365.25 / 12): "mo month monate mois meses thang 月",
    Unit("years", "time", 365.25): "y yr yrs year jahre ans annees anos nam 年",
    Unit("km", "distance", 1): "kms kilometre kilometres kilometer kilometers 公里",
    Unit("miles", "distance", 1.609344): "mi mile",
    Unit("kilomiles", "distance", 1609.344): "",
    Unit("cycles", "cycles", 1): "cycle",
}
UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in (unit.name, *words.split())}
DAYS = UNITS["days"]
_MULTIPLIERS = {"k", "kilo", "thousand", "thousands", "million", "millions", "hundred", "hundreds"}


def words_of(text: str) -> list[str]:
    """In lower case and without accents, which people type or leave out as their keyboard allows."""
    letters = unicodedata.normalize("NFKD", text[:200].casefold().replace("đ", "d"))
    return re.findall(r"[^\W_]+", "".join(letter for letter in letters if not unicodedata.combining(letter)))


def unit_in(label: str) -> Unit | None:
    """The unit of a label such as `operating hours`; none for `1000 km` or `km per day`."""
    words = words_of(label)
    found = {UNITS[word] for word in words if word in UNITS}
    scaled = any(word in _MULTIPLIERS or "00" in word for word in words)
    return found.pop() if len(found) == 1 and not scaled else None


class Conversion(NamedTuple):
    """Ages in the records, times `factor`, are in `unit`."""

    unit: str
    factor: float = 1.0
    warnings: tuple[str, ...] = ()


def from_dates(wanted: str) -> Conversion:
    """For spans between dates, which are measured in days."""
    target = unit_in(wanted) if wanted else DAYS
    if target is None or target.measures != "time":
        raise InputError(
            f"the records hold dates, which cannot give ages in {quote(wanted)}; "
            "set the unit to hours, days, weeks, months or years, or give meter readings"
        )
    return Conversion(wanted or DAYS.name, 1 / target.size)


def from_label(label: str, wanted: str) -> Conversion:
    """For numbers in the unit `label`, which is empty where their header names none."""
    source, target = unit_in(label), unit_in(wanted)
    if not wanted or not label or words_of(label) == words_of(wanted) or (source and source == target):
        return Conversion(wanted or (source.name if source else label))
    if source is None or target is None:
        return Conversion(wanted, 1, (f"Ages in {quote(label)} were taken, unchanged, to be in {quote(wanted)}.",))
    if source.measures != target.measures:
        raise InputError(f"the records are in {source.name}, which cannot be turned into {target.name}")
    factor = source.size / target.size
    running = " That is right only if units run around the clock." if "hours" in (source.name, target.name) else ""
    return Conversion(
        wanted, factor, (f"Ages in {source.name} were multiplied by {factor:.6g} to give {target.name}.{running}",)
    )
