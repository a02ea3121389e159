"""Which columns of a worksheet hold its ratings: today's, and those after an action."""

import re
from collections.abc import Callable, Collection, Mapping
from itertools import combinations
from typing import NamedTuple

import numpy as np

from formulations.core.errors import InputError, listed, quote
from formulations.numerics.arrays import Floats
from optim.reading.tables.grid import Grid
from optim.reading.tables.settings import how_to_name
from optim.reading.vocabulary.worksheets import RATINGS, Header, read_header

AFTER = {rating: f"{rating}_after" for rating in RATINGS}

_OWN_LETTERS = dict(zip("sod", RATINGS, strict=True))
# Gravité, Bedeutung; fréquence, probability, likelihood, Auftreten; Entdeckung. A and E count only beside B.
_OTHER_LETTERS = {**dict.fromkeys("gb", "severity"), **dict.fromkeys("fpla", "occurrence"), "e": "detection"}
_LABELLED = re.compile(  # 8 - high, 3 (1 in 1000), high (8)
    r"(\d\d?)\s*(?:[-–:=]\s*[^\W\d]\D*|\((?=.*[^\W\d]).*)|[^\W\d]\D*?[-–:=(]\s*(\d\d?)\s*\)?"
)
_SURE, _LIKELY, _GUESSED = range(3)
_MOST_SEARCHED, _NEAR_TOTAL = 60, 5  # columns


class _Candidate(NamedTuple):
    column: int
    doubt: int
    stage: str  # before, now, after, or empty


def rating_values(grid: Grid, column: int) -> Floats:
    """NaN where a cell holds no number."""
    values = grid.numbers(column, lenient=True).copy()
    for row, text in enumerate(grid.texts(column).tolist()):
        if labelled := _LABELLED.fullmatch(text[:80]):
            values[row] = int(labelled[1] or labelled[2])
    return values


def looks_rated(grid: Grid, column: int) -> bool:
    values = rating_values(grid, column)
    return 2 * int(np.isin(values, range(1, 11)).sum()) > int((~grid.blank(column) & (values != 0)).sum())


def rating_columns(grid: Grid, chosen: Mapping[str, int], action: int | None) -> tuple[dict[str, int], list[str]]:
    """The column of each rating and of each in AFTER, with warnings about those that are guesses."""
    candidates = _candidates(grid, chosen.values())
    second_set = _second_set(candidates, chosen, action)
    # Only a set of revised ratings stands before today's; a lone `POST detect` there is something else.
    whole_set = sum(any(each.stage == "after" for each in found) for found in candidates.values()) > 1
    columns, guessed, revised = {}, [], []
    for rating, found in candidates.items():
        later = [each for each in found if each.stage == "after" or each.column in second_set]
        earlier = [each for each in found if each not in later]
        if rating in chosen:
            today = None
        elif earlier or AFTER[rating] in chosen:
            today = _best(grid, rating, earlier)
        elif today := _best(grid, rating, later):
            revised.append(quote(grid.headers[today.column]))
            later = []
        later = [each for each in later if whole_set or each.column > (today.column if today else -1)]
        after = None if AFTER[rating] in chosen or not later else min(reversed(later), key=lambda each: each.doubt)
        for key, each in ((rating, today), (AFTER[rating], after)):
            if each:
                columns[key] = each.column
                guessed += [f"{quote(grid.headers[each.column])} as {rating}"] * (each.doubt == _GUESSED)
    if revised and len(revised) < len(columns.keys() & RATINGS):
        cause = (
            f"has {listed(revised)} for after an action, but no such rating for today; name that column, or this one,"
        )
        raise grid.error(f"{cause} with {how_to_name('RATING')}")
    warnings = [f"read {listed(guessed)}; if that is wrong, say so with {how_to_name('RATING')}."] * bool(guessed)
    warnings += [f"the only ratings are {listed(revised)}, which may not be today's."] * bool(revised)
    if _rise_after_action(grid, columns) and second_set.intersection(columns.values()):
        warnings.append(
            "the ratings further right were read as those after an action, but are higher than the first. If they are "
            f"today's, name each with {how_to_name('severity')}."
        )
    return columns, warnings


def by_their_product(grid: Grid, known: Mapping[str, int]) -> dict[str, int]:
    """Ratings under unknown headers, where a column to their right is their product. They take the usual order."""
    rated = [
        column for column in range(len(grid.headers)) if column not in known.values() and looks_rated(grid, column)
    ]
    given = [known[rating] for rating in RATINGS if rating in known]
    unknown = [rating for rating in RATINGS if rating not in known]
    for total in range(min(len(grid.headers), _MOST_SEARCHED)):
        stated = grid.numbers(total, lenient=True) if grid.content(total) == "number" else None
        nearest = [column for column in rated if column < total][-_NEAR_TOTAL:]
        for factors in combinations(nearest, len(unknown)) if stated is not None else ():
            values = np.array([rating_values(grid, column) for column in (*given, *factors)])
            gaps = values.prod(axis=0) - stated
            if (gaps == 0).sum() > 1 and not np.nansum(np.abs(gaps)) and (values > 1).any(axis=1).all():
                return dict(zip(unknown, factors, strict=True))
    return {}


def how_to_rate(word: str) -> str:
    """The end of a message about a cell that is no rating."""
    if not word.replace(" ", "").isalpha():
        return ""
    example = f"--word {quote(f'{word}=N')}, or in an instance {{file: ..., words: {{{quote(word)}: N}}}}"
    return f". A word is given its rating with {example}"


def no_rating(grid: Grid, rating: str) -> InputError:
    for column, header in enumerate(grid.headers):
        if _rating_of(read_header(header), False)[0] == rating and (sample := grid.columns[column].sample()):
            cause = f"holds {quote(sample[0])}, where ratings from 1 to 10 are needed; if another column has them"
            return grid.error(f"{cause}, name it with {how_to_name(rating)}{how_to_rate(sample[0])}", column=column)
    known = listed(grid.headers, 16)
    return grid.error(f"has no column {quote(rating)} among {known}; name it with {how_to_name(rating)}")


def _rise_after_action(grid: Grid, columns: Mapping[str, int]) -> bool:
    pairs = [(columns[today], columns[after]) for today, after in AFTER.items() if {today, after} <= columns.keys()]
    changes = np.array([rating_values(grid, after) - rating_values(grid, today) for today, after in pairs])
    return bool((changes > 0).sum() > (changes < 0).sum())


def _candidates(grid: Grid, taken: Collection[int]) -> dict[str, list[_Candidate]]:
    headers = [read_header(header) for header in grid.headers]
    german = any(header.letters == ("b",) for header in headers)
    found: dict[str, list[_Candidate]] = {rating: [] for rating in RATINGS}
    for column, header in enumerate(headers):
        rating, doubt = _rating_of(header, german)
        if (
            rating is None
            or column in taken
            or (doubt != _SURE and rating != "severity" and header.has("measure", "per"))
        ):
            continue
        stage = next((stage for stage in ("after", "before", "now") if header.has(stage)), "")
        numbers, filled = int((~np.isnan(rating_values(grid, column))).sum()), int((~grid.blank(column)).sum())
        if doubt == _SURE and (2 * numbers >= filled > 0 or (numbers and len(header.letters) == 1)):
            found[rating].append(_Candidate(column, _SURE if looks_rated(grid, column) else _LIKELY, stage))
        elif looks_rated(grid, column):
            found[rating].append(_Candidate(column, doubt, stage))
    return found


def _rating_of(header: Header, german: bool) -> tuple[str | None, int]:
    """The rating that a header names, and how much doubt there is of it. A product such as S×O names none."""
    named = [rating for rating in RATINGS if header.has(rating)]
    weakly = [rating for sort, rating in (("likelihood", "occurrence"), ("impact", "severity")) if header.has(sort)]
    own = {_OWN_LETTERS[letter] for letter in header.letters if letter in _OWN_LETTERS}
    if header.has("rpn") or len(named or weakly) > 1 or len(own) > 1:
        return None, _GUESSED
    plain = header.whole and not header.has("measure", "per", "share")
    if named or weakly:
        rating = (named or weakly)[0]
        return rating, _SURE if (named and plain) or own == {rating} else _LIKELY if plain else _GUESSED
    if len(header.letters) != 1:
        return None, _GUESSED
    if own:
        return own.pop(), _SURE if plain else _GUESSED
    letter = header.letters[0]
    return _OTHER_LETTERS.get(letter) if plain and (german or letter not in "ae") else None, _GUESSED


def _second_set(candidates: Mapping[str, list[_Candidate]], chosen: Mapping[str, int], action: int | None) -> set[int]:
    """The columns that repeat ratings further right without saying so, as the usual forms do after the action."""
    given = {rating: column for rating, column in chosen.items() if rating in RATINGS}
    earlier = {rating: [each for each in found if each.stage != "after"] for rating, found in candidates.items()}

    def repeats(rank: Callable[[_Candidate], tuple[bool, int]]) -> tuple[int, list[list[int]]]:
        """Where the first set ends, and each rating's columns beyond that."""
        firsts = {rating: min(found, key=rank).column for rating, found in earlier.items() if found} | given
        end = max(firsts.values(), default=0)
        beyond = ([each.column for each in found if not each.stage and each.column > end] for found in earlier.values())
        return end, list(filter(None, beyond))

    _, several = repeats(lambda each: (not each.stage, each.column))
    if len(several) > 1:
        return {column for columns in several for column in columns}
    end, few = repeats(lambda each: (not each.stage, each.doubt))
    return {column for columns in few for column in columns if action is not None and end < action < column}


def _best(grid: Grid, rating: str, found: list[_Candidate]) -> _Candidate | None:
    """One marked as today's goes before one marked as the first, and that before one with no mark."""

    def rank(each: _Candidate) -> tuple[int, int]:
        return {"now": 0, "before": 1}.get(each.stage, 2), each.doubt

    best = [each for each in found if rank(each) == min(map(rank, found))]
    for rival in best[1:]:
        if not np.array_equal(rating_values(grid, best[0].column), rating_values(grid, rival.column), equal_nan=True):
            first, second = (grid.headers[each.column] for each in (best[0], rival))
            cause = f"the columns {quote(first)} and {quote(second)} both give {quote(rating)}; "
            raise grid.error(cause + ("rename one" if first == second else f"choose with {how_to_name(rating)}"))
    return best[0] if best else None
