"""What people call the keys of an instance's rows, and the unit that a header gives in any of its forms."""

import functools
import re
from collections.abc import Collection, Iterator

from optim.reading.vocabulary.compounds import composes
from optim.reading.vocabulary.headers import brackets_of, header_key, header_unit
from optim.reading.vocabulary.lexicon import Lexicon, lists, tokens, words_for
from optim.reading.vocabulary.units import is_unit, read_label, unit_in

# The lists of headers that serve a key, where they are more than the one of its own name.
_LISTS = {
    "name": ("name", "component", "level", "asset"),
    "part": ("component", "name"),
    "life": ("life", "allowed_life"),
    "max_age": ("max_age", "allowed_life"),
    "corrective_cost": ("failure_cost",),
    "hours": ("service_time", "repair_time"),
}
_LANGUAGES_APART = re.compile(r"[/|]| [-–] |(?<=[a-z)]) ?(?=[\u3400-\u9fff])|(?<=[\u3400-\u9fff]) ?(?=[A-Za-z]{3})")
_BRACKETS = re.compile(r"[(\[（【].*?[)\]）】]")
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z])")
_NEGATIVE_POWER = re.compile(r"(.+?) ?(?:\^ ?-1|⁻¹|-1)")
_ROOT = re.compile(r"√|sqrt|\^ ?(?:0[.,]5|1/2)")
COMPOSED = 10_000  # the rank of a header that is known by its words, and not as a whole
_OTHER_SENSE = {"cycle", "min", "second"}  # as in `Min life` and `Life cycle`
_AFTER_MARK = re.compile(r"(.+)(?:[/,]|_(?=h$))([^/,]+)$")
_RATES = ("rate", "sudden_rate", "drift", "volatility")
_AGES = ("time", "life", "meter", "age", "usage")
_LONGEST_UNIT = 5  # in words or Chinese characters


def headers_for(key: str) -> list[str]:
    """The usual headers of a key in all languages, the likeliest first."""
    return words_for("headers", *_LISTS.get(key, (key,)))


def rank_of(header: str, key: str) -> int | None:
    """The place of a header among those of a key. It may end in a unit, or say the same in two languages."""
    if (rank := _rank(header, key)) is not None:
        return rank
    pieces = [piece for piece in _LANGUAGES_APART.split(_BRACKETS.sub(" ", header[:200])) if not is_unit(piece)]
    ranks = [_rank(piece, key) for piece in pieces]
    if ranks and None not in ranks:
        return min(rank for rank in ranks if rank is not None)
    return COMPOSED if composes(header, key) else None


def rate_named(header: str, keys: Collection[str]) -> str | None:
    """The rate that a header such as `drift per month` gives under its own name."""
    return next((key for key in _RATES if key in keys and _rank(header, key) == 0), None)


def mentions(header: str, key: str) -> bool:
    """Whether a header of the key is among this header's words."""
    return any(rank is not None for _, rank in _ranks(key).scan(tokens(header_key(header))))


def measure_of(header: str) -> str:
    """The unit, rate, currency or magnitude in brackets or at the end; empty if there is only a label, or nothing."""
    for text in (*reversed(brackets_of(header)), header_unit(header)):
        label = read_label(text)
        if label.units or (label.whole and (label.currency or label.factor != 1)) or is_unit(text):
            return text
    words = tokens(_CAMEL.sub(" ", _BRACKETS.sub(" ", header)))
    cuts = list(_cuts(words, rates=True))
    cut = next((cut for cut in cuts if _known().get(words[:cut])), cuts[-1])
    return " ".join(words[cut:])


@functools.lru_cache(maxsize=2**10)
def unit_among_words(header: str) -> str:
    """The unit of a header such as `Months between changes`, `时间/h` or `Laufzeit Bh`; empty if not just one."""
    words = tokens(header_key(header))
    scale = " ".join(text for text in brackets_of(header) if read_label(text).whole and not read_label(text).units)
    sure = " ".join(word for place, word in enumerate(words) if _may_measure(words, place))
    if not read_label(sure).units:
        sure = _at_an_end(header, words)
    elif _known().get(words) and not read_label(f"{sure} ?").units and (len(words) == 1 or not sure.isascii()):
        return ""  # a usual header that is also an abbreviation, as `Tag` and `時間` are
    return unit.name if (unit := unit_in(f"{sure} {scale}")) else ""


def money_among_words(header: str) -> str:
    """The first currency of a header such as `Thousand EUR cost`, if a magnitude stands before it."""
    words = tokens(header_key(header))
    runs = (" ".join(words[start:end]) for start in range(len(words)) for end in (start + 3, start + 2))
    return next((run for run in runs if is_unit(run) and read_label(run).currency and read_label(run).factor != 1), "")


def _may_measure(words: tuple[str, ...], place: int) -> bool:
    """The 1000 of `1000 hours` and `hours x 1000` is a magnitude, but not that of `hours at 1000 rpm`."""
    word, before, after = words[place], words[max(place - 1, 0)], words[place + 1 : place + 3]
    if word.isdigit() or word == "k":
        return before == "x" or (bool(unit_in(after[0]) or unit_in("".join(after))) if after else word != "100")
    return word not in _OTHER_SENSE and (len(word) > 1 or not word.isascii())


def _at_an_end(header: str, words: tuple[str, ...]) -> str:
    """An abbreviation may be another word, so it counts after a mark, or beside a usual header of an age."""
    if (marked := _AFTER_MARK.search(header[:200])) and is_unit(marked[2]) and not read_label(marked[1]).units:
        return marked[2]
    for cut in _cuts(words):
        unit = " ".join(words[cut:])
        if (
            len(unit) > 1
            and unit not in _OTHER_SENSE
            and any(_ranks(key).get(words[:cut]) is not None for key in _AGES)
        ):
            return unit
    return ""


def rate_of(label: str) -> tuple[str, str]:
    """What a rate counts and what it is per: `mm/1000 h`, `per km` and `h⁻¹`. A plain unit is what it is per."""
    label = _ROOT.sub(" ", label)
    if power := _NEGATIVE_POWER.fullmatch(label):
        return "", power[1]
    per = "|".join(rf"\b{word}\b" if word.isascii() else word for word in words_for("words", "per"))
    *counted, unit = re.split(f"/|{per}", label, maxsplit=1, flags=re.IGNORECASE)
    return ("".join(counted).strip(), unit.strip()) if counted or read_label(unit).units else (unit, "")


def choice_of(text: str) -> str | None:
    """The English word that a key takes for this one, such as `weibull` for `威布尔`."""
    return _choices().get(tokens(text))


def _rank(header: str, key: str) -> int | None:
    words = tokens(header_key(header))
    return next(
        (rank for cut in _cuts(words, key in _RATES) if (rank := _ranks(key).get(words[:cut])) is not None), None
    )


def _cuts(words: tuple[str, ...], rates: bool = False) -> Iterator[int]:
    """Where a header's name may end, from the right: at its end, or before a unit."""
    yield len(words)
    for cut in range(len(words) - 1, max(0, len(words) - 1 - _LONGEST_UNIT), -1):
        rest = " ".join(words[cut:]).removeprefix("/ ")
        if (
            is_unit(rest)
            or (rates and _is_rate(rest))
            or (len(rest) > 1 and read_label(rest).whole and read_label(rest).factor != 1)
        ):
            yield cut


def _is_rate(words: str) -> bool:
    counted, per = rate_of(words)
    return per != words and bool(unit_in(per)) and is_unit(per) and (not counted or is_unit(counted))


@functools.cache
def _ranks(key: str) -> Lexicon[int]:
    return Lexicon((header, rank) for rank, header in enumerate((key, *headers_for(key))))


@functools.cache
def _known() -> Lexicon[bool]:
    return Lexicon((header, True) for _, _, headers in lists("headers") for header in headers)


@functools.cache
def _choices() -> Lexicon[str]:
    return Lexicon((word, choice) for _, choice, words in lists("choices") for word in words)
