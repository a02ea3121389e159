"""Units, as headers, cells and instances name them."""

from typing import NamedTuple

from formulations.core.errors import InputError, quote
from optim.reading.vocabulary.words import folded, words_of


class Unit(NamedTuple):
    """`size` is in days for a time, and in kilometres for a distance."""

    name: str
    measures: str
    size: float


# Before the bar stand a unit's symbols, which are taken for a unit even where none is expected: after a comma in a
# header, or in a column that may be text. Saved sensor instances' hashes depend on them, so new words go after it.
_SPELLINGS = {
    Unit("seconds", "time", 1 / 86400): "s sec | secs second seconds",
    Unit("minutes", "time", 1 / 1440): "min | mins minute minutes",
    Unit("hours", "time", 1 / 24): "h hr hrs hour hours | stunden betriebsstunden heures horas gio 小时",
    Unit("days", "time", 1): "d day days | tage jours dias ngay 天",
    Unit("weeks", "time", 7): "week weeks | wk wks wochen semaines semanas tuan 周",
    Unit("months", "time", 365.25 / 12): "month months | mo monate mois meses thang 月",
    Unit("years", "time", 365.25): "y yr yrs year years | jahre ans annees anos nam 年",
    Unit("km", "distance", 1): "km | kms kilometre kilometres kilometer kilometers 公里",
    Unit("miles", "distance", 1.609344): "mi mile miles |",
    Unit("kilomiles", "distance", 1609.344): "| kilomiles",
    Unit("cycles", "cycles", 1): "cycle cycles |",
}
_MONEY = "$ € £ ¥ ₫ ₽ ₹ ₩ eur usd gbp chf vnd cny rmb jpy rub inr cad aud sek nok dkk pln czk brl đ kr zł 元 руб"
_MEASURES = "% mm μm cm kg bar kpa mpa psi °c °f rpm hz kw kwh pcs"
_SYMBOLS = {word for words in (*_SPELLINGS.values(), _MONEY, _MEASURES) for word in words.partition("|")[0].split()}
UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.replace("|", "").split()}
# The units of time that have one length, unlike months and years.
SECONDS = {word: round(unit.size * 86400) for word, unit in UNITS.items() if unit.measures == "time" and unit.size <= 7}
DAYS = UNITS["days"]
_MULTIPLIERS = {"k", "kilo", "thousand", "thousands", "million", "millions", "hundred", "hundreds"}


def is_unit(text: str) -> bool:
    """Whether a text is a unit of any sort. Multipliers, as in 5k or 2M, are not."""
    return is_symbol(text) or folded(text).rstrip(".") in UNITS


def is_symbol(text: str) -> bool:
    return text.replace("µ", "μ").rstrip(".").lower() in _SYMBOLS


def is_unit_word(word: str) -> bool:
    """Whether a word of a header is a unit of age. Single letters count only in brackets."""
    return word in UNITS and (len(word) > 1 or not word.isascii())


def unit_in(label: str) -> Unit | None:
    """The unit of a label such as `operating hours`; none for `1000 km` or `km per day`."""
    words = words_of(label)
    found = {UNITS[word] for word in words if word in UNITS}
    scaled = any(word in _MULTIPLIERS or "00" in word for word in words)
    return found.pop() if len(found) == 1 and not scaled else None


def bare_unit(label: str) -> Unit | None:
    """The unit of a label that says nothing more, but for `calendar`: `operating days` are usage, not days."""
    words = [word for word in words_of(label) if word != "calendar"]
    return UNITS.get(words[0]) if len(words) == 1 else None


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
