"""Telling apart the machines whose readings share a table, and noticing a column that seems to name them."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from formulations.core.errors import InputError, listed, quote
from formulations.numerics.arrays import Floats, Indices
from optim.reading.tables import Grid
from optim.reading.vocabulary.headers import header_words, name_of
from optim.reading.vocabulary.roles import LIFE_ROLES
from optim.reading.vocabulary.words import truth_of

SHARED = -1  # the owner of a row whose table names no asset, such as one of the weather
_LEAST_READINGS = 10  # of an asset, on average
_ROLE = next(role for role in LIFE_ROLES if role.role == "asset")
_OFTEN = 0.05
_MOST_PAIRED = 6  # columns


class Assets(NamedTuple):
    """`owners` has, for each table, each row's index among the sorted `names`."""

    names: tuple[str, ...]
    owners: list[Indices]


def read_assets(grids: Sequence[Grid], columns: dict[int, int]) -> Assets:
    """`columns` gives the column of names in each table that has one."""
    found = {table: grids[table].labels(column) for table, column in columns.items()}
    names = sorted({name for labels, _ in found.values() for name in labels})
    numbers = {name: number for number, name in enumerate(names)}
    owners = [np.full(len(grid), SHARED if columns else 0) for grid in grids]
    for table, (labels, index) in found.items():
        owners[table] = np.array([numbers[name] for name in labels], np.intp)[index]
    return Assets(tuple(names), owners)


def names_an_asset(header: str) -> bool:
    """By the whole header, since `motor current` is a sensor."""
    words = [word for word in header_words(header) if word not in ("id", "no", "nr", "name", "number", "code")]
    return any(name_of(text, _ROLE.names.split(), "filler") for text in (header, " ".join(words)))


def question_assets(tables: Sequence[tuple[Grid, Floats, set[int]]]) -> list[str]:
    """Refuses to average what look like several machines, and warns of those that share no times.

    Each table that has the label comes with its times, and with the columns of those two.
    """
    grids, times, taken = zip(*tables, strict=True)
    places: dict[str, dict[int, int]] = {}
    for table, grid in enumerate(grids):
        for column, key in enumerate(grid.keys):
            if key and column not in taken[table] and _may_be_names(grid, column):
                places.setdefault(key, {})[table] = column
    headers = {key: next(grids[table].headers[at] for table, at in found.items()) for key, found in places.items()}
    notes = []
    for key in sorted(places, key=lambda key: not names_an_asset(headers[key])):
        names, owners = read_assets(grids, places[key])
        owner = np.concatenate([owners[table] for table in places[key]])
        when = np.concatenate([times[table] for table in places[key]])
        if not 2 <= len(names) <= len(owner) / _LEAST_READINGS:
            continue
        # Under `pump`, 0 and 1 say whether it runs.
        header, named = quote(headers[key]), names_an_asset(headers[key]) and None in map(truth_of, names)
        question = f"column {header} looks like a list of {len(names):,} machines ({listed(names, 4)})"
        answer = f"If it is, add `asset: {headers[key]}`; if the readings are of one machine, add `asset: false`"
        if _parts_repeated_times(owner, when, [grids[table] for table in places[key]], named):
            raise InputError(f"the {question}, whose readings at one time would be averaged. {answer}", ("asset",))
        if named or _take_turns(owner[np.argsort(when, kind="stable")]):
            notes.append(f"The {question}, but all readings were taken as one machine's. {answer}.")
    return notes[:1]


def question_joint_names(grid: Grid, times: Floats, taken: set[int], asset: int | None) -> None:
    """Refuses to average machines that two columns name between them, such as a line and a position on it."""
    if len(np.unique(times)) > (1 - _OFTEN) * len(times):
        return
    spare = [c for c in range(len(grid.headers)) if c not in taken and c != asset and _may_be_names(grid, c)]
    worded = [c for c in spare if grid.content(c) == "text" or names_an_asset(grid.headers[c])][:_MOST_PAIRED]
    for pair in combinations(worded, 2) if asset is None else ((asset, column) for column in worded):
        (_, first), (names, second) = map(grid.labels, pair)
        owners = np.unique(first * len(names) + second, return_inverse=True)[1]
        # Among the rows of the first column's names, so that the second must tell more than the first does.
        moments = np.unique(times, return_inverse=True)[1] * (int(first.max()) + 1) + first
        if owners.max() < len(owners) / _LEAST_READINGS and _parts_repeated_times(
            second, moments.astype(float), [grid], False
        ):
            headers = " and ".join(quote(grid.headers[column]) for column in pair)
            raise InputError(
                f"the columns {headers} together look like the names of {owners.max() + 1:,} machines, whose readings "
                "at one time would be averaged. If they are, join them into one column and name that under `asset`; "
                "if the readings are of one machine, add `asset: false`",
                ("asset",),
            )


def _may_be_names(grid: Grid, column: int) -> bool:
    """Texts, whole numbers or a few that recur, so that the columns of most sensors need no closer look."""
    if grid.content(column) != "number":
        return grid.content(column) == "text"
    sample = grid.columns[column].sample()
    return len(set(sample)) <= len(sample) / 2 or all(cell.removesuffix(".0").isdigit() for cell in sample)


def _parts_repeated_times(owners: Indices, times: Floats, grids: Sequence[Grid], named: bool) -> bool:
    """Whether rows often share a time, and these names tell nearly all such rows apart, as a sensor's values do not."""
    _, moments, sharing = np.unique(times, return_inverse=True, return_counts=True)
    count = int(owners.max()) + 1
    pairs = len(np.unique(moments * count + owners))
    if pairs <= (1 + _OFTEN) * len(sharing) or (count > 3 * sharing.max() and not named):
        return False
    most = (1 + _OFTEN) * pairs
    return named or len(owners) <= most or _distinct_rows(grids) <= most


def _distinct_rows(grids: Sequence[Grid]) -> int:
    """Exports that overlap repeat whole rows, which no name tells apart."""
    tables = (zip(*(grid.texts(at).tolist() for at in np.argsort(grid.keys)), strict=True) for grid in grids)
    return len({hash(row) for rows in tables for row in rows})


def _take_turns(owners: Indices) -> bool:
    """Whether each name comes once in a round, as when a logger polls one machine after another."""
    count = int(owners.max()) + 1
    rounds = np.sort(owners[: len(owners) // count * count].reshape(-1, count), axis=1)
    return bool((rounds == np.arange(count)).all(axis=1).mean() > 0.9)
