"""Costs and intervals that are written as phrases: `ca. 120 €/Stk`, `every 6 months`, `annually`, `1年6个月`."""

import functools
import re
import unicodedata

from optim.reading.cells.numbers import RAISED_DIGIT, readings
from optim.reading.vocabulary.lexicon import Lexicon, lists, spellings, tokens, words_for
from optim.reading.vocabulary.units import is_unit, read_label, unit_in

_LENGTHS = {"half_year": "6 months", "quarter": "3 months"}
_LONGEST = 80
_HYPHENED = re.compile(r"(?<=\d)-(?=[^\W\d])")
_TWO_PARTS = re.compile(r"(\d{1,6}) ?(\D+?),? ?(\d{1,3}) ?(\D+)")
_CURRENCY_FIRST = re.compile(r"(\D{1,12}?) ?(\d[\d.,' ]*)(\D*)")


def plain_cost(text: str) -> str:
    """The cell as a number with its currency; unchanged if it is one already, or says more than is understood."""
    if len(text) > _LONGEST or readings(text):
        return text
    bare = _without_fillers(text).removesuffix(":-")
    if (found := _CURRENCY_FIRST.fullmatch(bare)) and is_unit(found[1]) and read_label(found[1]).currency:
        bare = f"{found[2].strip()} {found[3].strip()} {found[1]}".replace("  ", " ")
    return bare if readings(bare) else text


def plain_age(text: str) -> str:
    """Likewise, as a number with its unit."""
    if len(text) > _LONGEST:
        return text
    if interval := _intervals().get(tokens(text)):
        return interval
    bare = _HYPHENED.sub(" ", text)
    if readings(bare):
        return bare
    bare = _without_fillers(bare)
    numerals = _numerals()
    if numeral := next((word for word in numerals if bare.startswith(word) and is_unit(bare[len(word) :])), None):
        bare = f"{numerals[numeral]} {bare[len(numeral) :]}"
    if found := _TWO_PARTS.fullmatch(bare):
        first = re.sub(rf" ?(?:{_any_of('and')})$", "", found[2])
        large, small = (unit_in(label) if is_unit(label) else None for label in (first, found[4]))
        # The second part is a remainder. `1 year 18 months` is more likely a choice than a sum.
        if large and small and large.measures == small.measures and int(found[3]) * small.size < large.size:
            total = int(found[1]) * large.size / small.size + int(found[3])
            return f"{round(total * 1e6)}e-6 {small.name}"  # which needs no decimal mark
    return bare if readings(bare) else text


def _without_fillers(text: str) -> str:
    text = text if RAISED_DIGIT.search(text) else unicodedata.normalize("NFKC", text)
    text = re.sub(rf"^(?:(?:{_any_of('about', 'every')})\.? ?)+(?![a-z])", "", text, flags=re.IGNORECASE)
    return re.sub(rf" ?(?:/|{_any_of('per')}|(?=一次)) ?(?:{_any_of('apiece')})\.?$", "", text, flags=re.IGNORECASE)


@functools.cache
def _any_of(*keys: str) -> str:
    words = {spelling for word in words_for("words", *keys) for spelling in spellings(word)}
    return "|".join(map(re.escape, sorted(words, key=lambda word: (-len(word), word))))


@functools.cache
def _intervals() -> Lexicon[str]:
    return Lexicon((word, _LENGTHS.get(key, f"1 {key}")) for _, key, words in lists("intervals") for word in words)


@functools.cache
def _numerals() -> dict[str, int]:
    return {word: number for number, words in enumerate(words_for("words", "numerals"), 1) for word in words.split()}
