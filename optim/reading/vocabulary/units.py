"""Units, as headers, cells and instances name them."""

import functools
import re
from typing import NamedTuple

from formulations.core.errors import InputError, quote
from optim.reading.vocabulary.lexicon import Lexicon, folded, lists, tokens, words_for
from optim.reading.vocabulary.money import CURRENCIES, Currency
from optim.reading.vocabulary.words import words_of


class Unit(NamedTuple):
    """`size` is in days for a time, and in kilometres for a distance."""

    name: str
    measures: str
    size: float

    def times(self, factor: float) -> "Unit":
        return self if factor == 1 else Unit(f"{factor:.12g} {self.name}", self.measures, self.size * factor)


class Label(NamedTuple):
    """What a label such as `Tsd. km` or `k€` says. It is `whole` if it has no other words."""

    units: frozenset[Unit]
    currency: Currency | None
    factor: float
    whole: bool


_TIMES = {"seconds": 1 / 86400, "minutes": 1 / 1440, "hours": 1 / 24, "days": 1, "weeks": 7}
_TIMES |= {"months": 365.25 / 12, "years": 365.25, "quarters": 365.25 / 4, "fortnights": 14}
_DISTANCES = {"km": 1, "miles": 1.609344, "kilomiles": 1609.344}
_BY_NAME = {name: Unit(name, "time", size) for name, size in _TIMES.items()}
_BY_NAME |= {name: Unit(name, "distance", size) for name, size in _DISTANCES.items()}
# Plants count these in their own ways, so that one plant's cycle may be a start, and another's a revolution.
_COUNTED = ("cycles", "shifts", "starts", "revolutions", "tonnes")
_BY_NAME |= {name: Unit(name, name, 1) for name in _COUNTED}
# These are taken for a unit even where none is expected: after a comma in a header, or in a column that may be text.
# Saved sensor instances' hashes depend on them, so new words go in the languages' files.
_SYMBOL_LISTS = (
    "s sec min h hr hrs hour hours d day days week weeks month months y yr yrs year years km mi mile miles",
    "$ € £ ¥ ₫ ₽ ₹ ₩ eur usd gbp chf vnd cny rmb jpy rub inr cad aud sek nok dkk pln czk brl đ kr zł 元 руб",
    "cycle cycles % mm μm cm kg bar kpa mpa psi °c °f rpm hz kw kwh pcs",
)
_SYMBOLS = {symbol for symbols in _SYMBOL_LISTS for symbol in symbols.split()}
_GLUED = re.compile(r"\b(?:([kt])|m(?=\W|[a-z]{3}|kr))(?=[€$£]|(?:eur|usd|gbp|chf|sek|nok|dkk|pln|czk|vnd|kr|kč|km)\b)")
_MILLIONS_LAST = re.compile(r"(?:(?<=[€$£])|(?<=eur|usd|gbp|chf)) ?mm?$")
_KILOHOURS = re.compile(r"\bk(?:h|hrs?|hours)\b")
_POWER = re.compile(r"(?:10 ?(?:\^|\*\*)|1e\+?)(\d)\b|10([²³⁴⁵⁶])")
_GROUPED = re.compile(r"(?<=\d)[.,' ](?=000\b)")
_LEADING_MAGNITUDE = re.compile(
    r"(?:10{2,}|10{0,2}(?:[.,' ]000)+|000|10 ?(?:\^|\*\*)\d|1[eE]\+?\d|10[²³⁴⁵⁶])(?![\d.,])"
)
_LEADING_FACTOR = re.compile(r"(?:[x×*] ?|(?=\S+ \D+$))(\d{1,12}(?:\.\d+)?)(?: (.+))?")

UNITS = {folded(word): _BY_NAME[name] for _, name, words in lists("units") for word in words}
# The units of time that have one length, unlike months and years.
SECONDS = {word: round(unit.size * 86400) for word, unit in UNITS.items() if unit.measures == "time" and unit.size <= 7}
DAYS = UNITS["days"]


class _Short(NamedTuple):
    unit: Unit


@functools.cache
def _lexicon() -> Lexicon[Unit | _Short | Currency | float | str]:
    return Lexicon(
        [
            *((word, _BY_NAME[name]) for _, name, words in lists("units") for word in words),
            *CURRENCIES.items(),
            # Before the magnitudes, or `van hanh` would hold the `vạn` that is 10,000.
            *((word, "qualifier") for word in words_for("words", "qualifiers")),
            *((word, float(factor)) for _, factor, words in lists("magnitudes") for word in words),
            *((word, _Short(_BY_NAME[name])) for _, name, words in lists("short_units") for word in words),
        ]
    )


@functools.lru_cache(maxsize=2**12)
def read_label(label: str) -> Label:
    """A number in it is a factor if it is 100, 1000 and so on, or stands first, as in `8 h`."""
    text, factor, whole = label[:200].casefold().strip(), 1.0, True
    if leading := _LEADING_FACTOR.fullmatch(_GROUPED.sub("", text)):
        factor, text = float(leading[1]) or 1.0, leading[2] or ""
    text = _POWER.sub(lambda power: f" {10 ** int(power[1] or folded(power[2]))} ", _GROUPED.sub("", text))
    text = _MILLIONS_LAST.sub(" mio", _KILOHOURS.sub("k hours", text))
    text = _GLUED.sub(lambda prefix: "k " if prefix[1] else "mio ", text.replace("mil.", "mio "))
    units, short, currencies = set(), set(), []
    for word, meaning in _lexicon().scan(tokens(re.sub(r"\b[bl]10(?!\d)", " ", text))):
        if isinstance(meaning, Unit):
            units.add(meaning)
        elif isinstance(meaning, _Short):
            short.add(meaning.unit)
        elif isinstance(meaning, frozenset):
            currencies.append(meaning)
        elif isinstance(meaning, float) or re.fullmatch("100{1,9}", word):
            factor *= meaning if isinstance(meaning, float) else float(word)
        elif meaning is None and word not in ",:":
            whole = False
    currency = frozenset.intersection(*currencies) if currencies else None
    whole &= not (units and short - units) and currency != frozenset()
    return Label(frozenset(units or (short if whole else ())), currency or None, factor, whole)


def is_unit(text: str) -> bool:
    """Whether a text is a unit of any sort and nothing more. A magnitude alone, as in 5k or 2M, is not.

    `1000 h` may be one, but `1200 h` is a quantity.
    """
    if text[:1].isdigit() and not _LEADING_MAGNITUDE.match(text):
        return False
    label = read_label(text)
    return is_symbol(text) or (label.whole and len(label.units) + bool(label.currency) == 1)


def possible_units(label: str) -> list[str]:
    """What an abbreviation such as `m` may stand for. A capital `A` is a label."""
    word = label.casefold().strip(" .")
    return [name for _, name, words in lists("unclear_units") if word in words and label != "A"]


def is_symbol(text: str) -> bool:
    return text.replace("µ", "μ").rstrip(".").lower() in _SYMBOLS


def is_unit_word(word: str) -> bool:
    """Whether a word of a header is a unit of age. Single letters count only in brackets."""
    return word in UNITS and (len(word) > 1 or not word.isascii())


def unit_in(label: str) -> Unit | None:
    """The unit of a label such as `operating hours` or `1000 km`; none for `km per day`."""
    found = read_label(label)
    return next(iter(found.units)).times(found.factor) if len(found.units) == 1 else None


def same_unit(label: str, other: str) -> bool:
    return label.casefold() == other.casefold() or (unit_in(label) is not None and unit_in(label) == unit_in(other))


def bare_unit(label: str) -> Unit | None:
    """The unit of a label that says nothing more, but for `calendar`: `operating days` are usage, not days."""
    words = [word for word in words_of(label) if word != "calendar"]
    return unit_in(words[0]) if len(words) == 1 else None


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


def from_label(label: str, wanted: str, what: str = "Ages") -> Conversion:
    """For numbers in the unit `label`, which is empty where their header names none."""
    source, target = unit_in(label), unit_in(wanted)
    if not wanted or not label or words_of(label) == words_of(wanted):
        return Conversion(wanted or (source.name if source and read_label(label).whole else label))
    if source is None and (scale := read_label(label)).whole and scale.factor != 1:  # `thousands` of what is wanted
        return Conversion(wanted, scale.factor, (f"{what} in {quote(label)} were multiplied by {scale.factor:g}.",))
    if source is None and target is not None:
        return _from_unknown(label, target, wanted, what)
    if source is None or target is None or len({source.measures, target.measures} & {*_COUNTED}) == 2:
        return Conversion(wanted, 1, (f"{what} in {quote(label)} were taken, unchanged, to be in {quote(wanted)}.",))
    if source.measures != target.measures:
        raise InputError(f"the {what.lower()} are in {source.name}, which cannot be turned into {target.name}")
    doubts = tuple(
        f"The unit {quote(text)} is known only in part, and was read as {unit.name}."
        for text, unit in ((label, source), (wanted, target))
        if not read_label(text).whole and (text == label or source != target or re.search(r"\d", text))
    )
    if source.size == target.size:
        return Conversion(wanted, 1, doubts)
    factor = source.size / target.size
    hourly = [UNITS["hours"] in read_label(each).units for each in (label, wanted)]
    running = " That is right only if units run around the clock." if sum(hourly) == 1 else ""
    note = f"{what} in {source.name} were multiplied by {factor:.6g} to give {target.name}.{running}"
    return Conversion(wanted, factor, (*doubts, note))


def _from_unknown(label: str, target: Unit, wanted: str, what: str) -> Conversion:
    readings = possible_units(label)
    if readings == [target.name]:
        return Conversion(wanted)
    advice = f"--word {quote(f'{label}={readings[0] if readings else target.name}')}, or with `words` in an instance"
    if readings and target.name not in readings:
        raise InputError(f"{quote(label)} may be {', '.join(readings)} or no unit (`empty`); say which: {advice}")
    if not readings and is_symbol(label) and label != "%" and target.measures not in _COUNTED:
        raise InputError(f"the {what.lower()} are in {quote(label)}, which cannot be turned into {target.name}")
    unchanged = f"{what} in {quote(label)} were taken, unchanged, to be in {quote(wanted)}."
    return Conversion(wanted, 1, (f"{unchanged} If that is another unit, say which with --word or `words`.",))
