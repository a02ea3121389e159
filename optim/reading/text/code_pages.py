"""Guessing the code page of text that is not Unicode.

A table has a few names among many numbers, too little for the detectors that are made for prose. So each code page is
weighed by how common it is, and by how likely the words that it gives are in one of its languages.
"""

import functools
import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from formulations.core.errors import InputError
from optim.reading.text.spellings import Language, languages, lowered

# Bytes that may be letters. The second byte of a Chinese or Japanese character may be a sign of ASCII.
_RUN = re.compile(rb"(?:[\x80-\xff][@\[-`{-~]?|[A-Za-z])+")
_LETTER = r"[^\W\d_²³¹¼½¾ºªµ\u02b0-\u02ff]"
_PIECE = re.compile(rf"(?P<word>{_LETTER}(?:{_LETTER}|[\u0e31-\u0e4e])*)|.", re.DOTALL)
# The signs that people type, by where they may touch a word.
_ANYWHERE = "’´–—\xa0×°\u3000、。（），：；－／・"
_BEFORE, _AFTER = _ANYWHERE + "€£₫µ§«‘“„№Øø¿¡", _ANYWHERE + "€£₫»”“…²³ºª®™℃"
_ALONE = _BEFORE + _AFTER + "¥½¼¾±·•‰©"
_SAMPLE_BYTES, _MOST_WORDS, _MOST_PLAIN_WORDS, _LONGEST = 2**20, 60, 12, 40
_LESSER_PAGE = 0.03  # how common a language's other code pages are beside its usual one
_BORROWED = 0.03  # the share of words from other languages of the same code page
_TOSS_UP = math.log(20)


class Guess(NamedTuple):
    """A code page, and a word as it reads in it."""

    encoding: str
    example: str


def guess_code_page(content: bytes, first: int) -> list[Guess]:
    """The likeliest code page, and after it any close rival. `first` is the first byte that is not UTF-8."""
    start = max(content.rfind(b"\n", 0, first), content.rfind(b"\r", 0, first), first - 2**16) + 1
    sample = content[:200] + b" " + content[start : start + _SAMPLE_BYTES] if start > 200 else content[:_SAMPLE_BYTES]
    runs = list(dict.fromkeys(_RUN.findall(sample)[: -1 if len(sample) >= _SAMPLE_BYTES else None] or [sample[:80]]))
    plain = [run.decode().lower() for run in runs if run.isascii() and 2 < len(run) < _LONGEST][:_MOST_PLAIN_WORDS]
    runs = [run for run in runs if not run.isascii()][:_MOST_WORDS]
    words = {page: found for page in _pages() if (found := _decoded(runs, page)) is not None}
    if not words:
        raise InputError("is in no encoding that optim knows; save it as UTF-8")
    merits = {page: _merit(page, found, tuple(plain)) for page, found in words.items()}
    best = max(merits, key=merits.__getitem__)
    for page in sorted(merits, key=merits.__getitem__, reverse=True):
        if words[page] != words[best] and merits[best] - merits[page] < _TOSS_UP:
            ours, theirs = next(pair for pair in zip(words[best], words[page], strict=True) if pair[0] != pair[1])
            return [Guess(best, ours), Guess(page, theirs)]
    return [Guess(best, next(iter(words[best]), ""))]


@functools.cache
def _pages() -> dict[str, list[Language]]:
    pages = defaultdict(list)
    for language in languages():
        for page in language.pages:
            pages[page].append(language)
    return pages


def _decoded(runs: list[bytes], page: str) -> list[str] | None:
    words = [unicodedata.normalize("NFC", run[: 2 * _LONGEST].decode(page, "replace")) for run in runs]
    words = [word[:-1] if len(run) > 2 * _LONGEST else word for word, run in zip(words, runs, strict=True)]
    # GB 18030 writes its rarest characters with digits, which end a run.
    return None if sum("\ufffd" in word for word in words) > len(words) // 10 else words


def _merit(page: str, words: list[str], plain: tuple[str, ...]) -> float:
    """The log probability of this code page and these words."""
    spoken = _pages()[page]
    chances = [[_log_chance(word, language) for language in spoken] for word in words]
    borrowed = [_log_sum(each) + math.log(_BORROWED / len(spoken)) for each in chances]
    return _log_sum(
        math.log(language.weight * (1 if page == language.pages[0] else _LESSER_PAGE))
        + sum(_log_sum((each[number], other)) for each, other in zip(chances, borrowed, strict=True))
        + sum(_hint(word, language) for word in plain)
        for number, language in enumerate(spoken)
    )


def _hint(word: str, language: Language) -> float:
    """What a word in plain ASCII says for a language. Little, since it may be English or a code in any table."""
    return 0.5 * math.log(0.5 + 0.5 * math.exp(language.spelling(word) - _in_any(word))) if language.latin else -0.2


@functools.lru_cache(maxsize=2**8)
def _in_any(word: str) -> float:
    chances = [language.spelling(word) for language in languages() if language.latin]
    return _log_sum(chances) - math.log(len(chances))


def _log_chance(text: str, language: Language) -> float:
    total = 0.0
    for piece in _PIECE.finditer(text):
        word, first, last = piece[0], piece.start() == 0, piece.end() == len(text)
        if len(word) == 1 and word in (
            _ALONE if first and last else _BEFORE if first else _AFTER if last else _ANYWHERE
        ):
            total += -5 if first and last else -7
        elif not piece["word"]:
            total += -6 if word.isascii() else -14 if word in _ALONE else -20
        elif word.isascii() and not language.latin:
            total += _in_any(word.lower())
        else:
            total += language.spelling(lowered(word)) + _log_chance_of_case(word)
    return total


def _log_chance_of_case(word: str) -> float:
    cased = "".join(letter for letter in word if letter != "ß" and letter.lower() != letter.upper())
    if cased[1:] == cased[1:].lower():
        return -0.7 if cased else 0
    return -2 if cased.isupper() else -10


def _log_sum(logs: Iterable[float]) -> float:
    top = max(values := list(logs))
    return top + math.log(sum(math.exp(value - top) for value in values))
