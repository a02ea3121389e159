"""Which column of a worksheet has which role."""

import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from formulations.core.errors import InputError, listed, quote, suggest
from optim.reading.tables.grid import Grid
from optim.reading.tables.settings import how_to_name
from optim.reading.vocabulary.worksheets import RATINGS, SUBJECTS, Header, read_header, terms
from optim.reading.worksheets.ratings import (
    AFTER,
    by_their_product,
    looks_rated,
    no_rating,
    rating_columns,
    rating_values,
)

TEXTS = ("name", "within", "mode", "effect", "cause", "action")
ROLES = (*TEXTS, *RATINGS, *AFTER.values())

_OTHER_NAMES = {"item": "name", "component": "name", "modes": "mode"}
_LINE_NUMBER = re.compile(r"[A-Za-z]{0,3}[-. ]?\d+(?:[.\-]\d+)*[a-z.]?")
_GUIDANCE = re.compile(r"[?？]|\b1 ?(?:[-–~]|to|\.\.+) ?(?:5|10)\b|(?:\S+\s+){3}\S")
_ASIDES = ("mode", "failure", "cause", "effect", "action", "rpn", "measure", "share", "rate", *RATINGS)


class Layout(NamedTuple):
    """`columns` by role. `rpn` is the sheet's own, by which the reading is checked."""

    columns: dict[str, int]
    rpn: int | None
    warnings: list[str]


def expected_headers() -> list[str]:
    """What helps to find the header row and the sheet."""
    known = [term for term, sort in terms().items() if sort in (*RATINGS, *SUBJECTS, "likelihood", "rpn", "mode")]
    return [*known, "S", "O", "D", "failure mode", "potential failure mode"]


def without_guidance(grid: Grid, layout: Layout) -> Grid:
    """Many forms say under each header what to write there, as in `How bad is it?` or `1-10`."""
    columns = [layout.columns[rating] for rating in RATINGS if rating in layout.columns]
    if len(grid) < 2 or not all(_GUIDANCE.search(grid.columns[column].text(0)) for column in columns):
        return grid
    if not all(np.isnan(rating_values(grid, column)[0]) for column in columns):
        return grid
    return grid.take(range(1, len(grid))).warned(f"row {grid.row_numbers[0]} was left out, as it explains the headers.")


def role_of(key: str) -> str:
    return _OTHER_NAMES.get(key, key)


def layout_of(grid: Grid, chosen: Mapping[str, str | None], codes_name: bool = False) -> Layout:
    """`chosen` gives headers by role, or none. With `codes_name`, a part's number names it before a description."""
    columns = {}
    for key, header in chosen.items():
        if role_of(key) not in ROLES:
            raise InputError(f"is no role of a worksheet's column; {suggest(key, ROLES)}", ("columns", key))
        if header:
            columns[role_of(key)] = grid.require(header, as_written=True)
    barred = {role_of(key) for key, header in chosen.items() if not header}
    headers = {column: read_header(header) for column, header in enumerate(grid.headers)}
    texts = {c: header for c, header in headers.items() if c not in columns.values() and not grid.blank(c).all()}
    columns = _descriptions({c: header for c, header in texts.items() if grid.content(c) == "text"}) | columns
    ratings, warnings = rating_columns(grid, columns, columns.get("action"))
    columns |= {role: column for role, column in ratings.items() if barred.isdisjoint((role, role.split("_")[0]))}
    if (
        not columns.keys() >= set(RATINGS[:2])
        and barred.isdisjoint(RATINGS)
        and (found := by_their_product(grid, columns))
    ):
        columns |= found
        readings = listed(f"{quote(grid.headers[column])} as {rating}" for rating, column in found.items())
        warnings.append(
            f"read {readings}, since that gives the sheet's own RPN; if they stand in another order, say so with "
            f"{how_to_name(next(iter(found)))}."
        )
    for rating in RATINGS[:2]:
        if rating not in columns:
            raise no_rating(grid, rating)
    subjects = _subjects(grid, {c: header for c, header in texts.items() if c not in columns.values()}, codes_name)
    if "name" not in columns and subjects:
        columns["name"] = subjects.pop(0)
    if wider := [c for c in subjects if c < columns["name"] and headers[c].has("equipment", "system", "item")]:
        columns |= {"within": wider[-1]} if "within" not in columns and not _is_numbering(grid, wider[-1]) else {}
    warnings += _guess_texts(grid, columns, barred)
    columns = {role: column for role, column in columns.items() if role not in barred}
    totals = [c for c, header in headers.items() if header.has("rpn") and not header.has("after")]
    rpn = next((c for c in totals if c not in columns.values() and grid.content(c) == "number"), None)
    if "detection" not in (*columns, *barred):
        warnings += _seek_detection(grid, columns, rpn)
    return Layout(columns, rpn, [grid.remark(warning) for warning in warnings])


def _descriptions(headers: Mapping[int, Header]) -> dict[str, int]:
    """The columns of words about a failure. One that is understood whole goes first, and then the leftmost."""
    found: dict[str, tuple[tuple[bool, ...], int]] = {}
    for column, header in headers.items():
        role = next((sort for sort in ("cause", "effect", "action", "mode") if header.has(sort)), None)
        bare = role is None and header.whole and header.has("failure") and not header.has(*RATINGS, "measure", "rate")
        role = "mode" if bare else role or ("effect" if header.has("impact") else None)
        if role and not header.has("code", "measure", *RATINGS):
            doubts = (bare, not header.whole, header.has("now", "after"))
            found[role] = min(found.get(role, (doubts, column)), (doubts, column))
    return {role: column for role, (_, column) in found.items()}


def _subjects(grid: Grid, headers: Mapping[int, Header], codes_name: bool) -> list[int]:
    """The columns that could name what fails, the likeliest first."""
    ranked = []
    for column, header in headers.items():
        sorts = [place for place, sort in enumerate(SUBJECTS) if header.has(sort)]
        if header.sorts == {"name"} and header.whole:
            sorts = [-1]
        if sorts and not header.has(*_ASIDES):
            coded = header.has("code") or _is_numbering(grid, column)
            spare = SUBJECTS.index("equipment") + 0.5 if codes_name else len(SUBJECTS)
            vague = not header.whole or (len(sorts) > 1 and header.has("description"))
            place = spare if coded and sorts != [-1] else sorts[0]
            ranked.append((place + (len(SUBJECTS) + 1) * (not header.whole), vague, column))
    return [column for *_, column in sorted(ranked)]


def _is_numbering(grid: Grid, column: int) -> bool:
    return all(_LINE_NUMBER.fullmatch(text) for text in grid.columns[column].sample())


def _guess_texts(grid: Grid, columns: dict[str, int], barred: set[str]) -> list[str]:
    """Forms start with the item and then its mode, so words there under unknown headers are taken for those."""
    first_rating = min(columns[rating] for rating in RATINGS[:2])
    left = min((columns[role] for role in ("mode", "effect", "cause") if role in columns), default=first_rating)
    spare = [
        column
        for column in range(columns.get("name", -1) + 1, min(left, first_rating))
        if column not in columns.values() and grid.content(column) == "text" and not _is_numbering(grid, column)
        if not read_header(grid.headers[column]).has(*_ASIDES, *SUBJECTS)
    ]
    guessed = dict(zip([role for role in ("name", "mode") if role not in (*columns, *barred)], spare, strict=False))
    columns |= guessed
    readings = listed(f"{quote(grid.headers[column])} as the {role}" for role, column in guessed.items())
    return [f"read {readings}; if that is wrong, say so with {how_to_name(next(iter(guessed)))}."] if guessed else []


def _seek_detection(grid: Grid, columns: dict[str, int], rpn: int | None) -> list[str]:
    """Under an unknown header, it shows itself by completing the sheet's own RPN."""
    severity, occurrence = (rating_values(grid, columns[rating]) for rating in RATINGS[:2])
    product, doubtful = severity * occurrence, []
    for column in range(min(columns[rating] for rating in RATINGS[:2]), len(grid.headers)):
        if column in (*columns.values(), rpn) or not looks_rated(grid, column):
            continue
        values = rating_values(grid, column)
        if rpn is not None:
            gaps = product * values - grid.numbers(rpn, lenient=True)
            if (gaps == 0).any() and not np.nansum(np.abs(gaps)) and np.nanmax(values) > 1:
                columns["detection"] = column
                return [f"read {quote(grid.headers[column])} as detection, since that gives the sheet's own RPN."]
        if not read_header(grid.headers[column]).has(*_ASIDES) and not np.array_equal(values, product, equal_nan=True):
            doubtful.append(quote(grid.headers[column]))
    advice = f" If {doubtful[0]} holds them, say so with {how_to_name('detection')}." if doubtful else ""
    if worded := [header for header in grid.headers if read_header(header).sorts == {"detection"}]:
        advice = advice or f" If the words in {quote(worded[0])} are ratings, give each its number with --word WORD=N."
    return [f"no detection ratings were found, so criticality (severity × occurrence) ranks the modes.{advice}"]
