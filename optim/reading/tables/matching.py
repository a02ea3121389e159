"""Which key of a row each column gives: as the user says, by the key's own name, or by a usual header."""

import difflib
from dataclasses import replace

from pydantic import BaseModel

from formulations.core.errors import InputError, KeyPath, quote, suggest
from optim.reading.tables.grid import Grid
from optim.reading.tables.quantities import holds_numbers
from optim.reading.tables.settings import how_to_name
from optim.reading.tables.slots import Slot, fields_of, slot_of
from optim.reading.vocabulary import compounds
from optim.reading.vocabulary.headers import header_key, name_of
from optim.reading.vocabulary.keys import COMPOSED, headers_for, rank_of, rate_named

Target = tuple[KeyPath, Slot]

# An optional key needs the closer likeness, or a column `model` would be refused for resembling `modes`.
_NEAR_REQUIRED, _NEAR_OPTIONAL = 0.7, 0.82


def column_names(row: type[BaseModel]) -> dict[str, Target]:
    """Every header that gives a key of the row: the keys, nested ones with dots, and then the row's aliases."""
    names = {dotted(path): (path, slot) for path, slot in slot_of(row).paths()}
    for key, aliases in getattr(row, "column_aliases", {}).items():
        target = names.setdefault(key, ((key,), Slot(text=True)))
        names |= {alias: target for alias in aliases if alias not in names}
    return names


def expected_headers(row: type[BaseModel]) -> list[str]:
    """What a table of these rows may be recognised by."""
    return [*column_names(row), *(header for key in fields_of(row) for header in headers_for(key))]


def renamed(grid: Grid) -> Grid:
    """For a table whose columns have no fixed keys: `columns` renames them, and leaves out those that it gives none."""
    if not grid.chosen:
        return grid
    names = {grid.require(header, as_written=True): key for key, header in grid.chosen.items() if header}
    if len(names) < sum(map(bool, grid.chosen.values())):
        raise grid.error("`columns` gives one column two names")
    displaced = {grid.find(key, as_written=True) for key in grid.chosen} - names.keys()
    kept = [column for column in range(len(grid.headers)) if column not in displaced]
    headers = tuple(names.get(column, grid.headers[column]) for column in kept)
    return replace(grid, headers=headers, columns=tuple(grid.columns[column] for column in kept), chosen={})


class Matching:
    """`matched` has the key of each column that gives one. A column that nearly matches a missing key is an error.

    `guesses` are the warnings about columns that were given a key though their headers are not known whole.
    """

    def __init__(self, grid: Grid, row: type[BaseModel]) -> None:
        self._grid, self._names = grid, column_names(row)
        self._own = [name for name, (path, _) in self._names.items() if name == dotted(path)]
        self._required = {key for key, info in fields_of(row).items() if info.is_required()}
        self._columns: dict[KeyPath, int | None] = {}
        self._matched: dict[int, Target] = {}
        self.guesses: list[str] = []
        self._by_choice()
        self._by_name()
        # A table that has its required keys under their own names is not in other words, so the rest are extras.
        if self._required.intersection(self.missing) or grid.chosen.keys() & self._required:
            for composed in (False, True):
                self._by_usual_header(getattr(row, "column_rates", ()), composed)
        missing = self.missing
        for column in self._spare():
            self._refuse_near_miss(column, missing)
            if target := self._within_mapping(grid.headers[column], column):
                self._take(column, target)
        for name in sorted(self._required.intersection(self.missing), key=lambda name: (name == "name", name)):
            self._by_guess(name)

    @property
    def matched(self) -> dict[int, Target]:
        return dict(sorted(self._matched.items()))

    @property
    def missing(self) -> list[str]:
        """The keys that no column gives."""
        given = {path[:depth] for path in self._columns for depth in range(1, len(path) + 1)}
        # Given as one value, so that its inner keys are not missing.
        whole = self._columns.keys() - {path[:-1] for path in self._columns}
        return [name for name in self._own if (path := self._names[name][0]) not in given and path[:-1] not in whole]

    def _spare(self) -> list[int]:
        return [column for column in range(len(self._grid.headers)) if column not in self._matched]

    def _take(self, column: int, target: Target) -> None:
        first = self._columns.setdefault(target[0], column)
        if first is not None and first != column:
            error = self._grid.repeated(first, column, key := dotted(target[0]))
            raise InputError(f"{error.cause}, or choose with {how_to_name(key)}", error.path, error.place)
        self._matched[column] = target

    def _by_choice(self) -> None:
        grid = self._grid
        for key, header in grid.chosen.items():
            if key == "unit" and key not in self._names:
                continue
            column = grid.require(header, as_written=True) if header else None
            name = name_of(key, self._names)
            if (target := self._names[name] if name else self._within_mapping(key, column)) is None:
                raise grid.error(f"`columns` has the unknown key {quote(key)}; {suggest(key, self._own)}")
            if column is None:
                self._columns[target[0]] = None
            elif column in self._matched:
                raise grid.error("is given two keys in `columns`", column=column)
            else:
                self._take(column, target)

    def _by_name(self) -> None:
        """A column with the key's own name goes before one with an alias, which is then an extra column."""
        headers, settled = self._grid.headers, set(self._columns)
        proper = [name_of(header, self._own) is not None for header in headers]
        for column in sorted(self._spare(), key=lambda column: not proper[column]):
            name = name_of(headers[column], self._names, allow="unit") or rate_named(headers[column], self._own)
            if name is not None and (path := self._names[name][0]) not in settled:
                first = self._columns.get(path)
                if first is None or proper[column] or not proper[first]:
                    self._take(column, self._names[name])

    def _by_usual_header(self, rates: tuple[str, ...], composed: bool) -> None:
        """A bare `Shape` is `life.shape`, unless the lives are plain numbers. `rates` have no usual headers."""
        top = {name for name in self._own if "." not in name}
        for name in sorted(self._own, key=lambda name: (name not in top, not name.endswith(".dist"))):
            path, key = self._names[name][0], name.rpartition(".")[2]
            inner = len(path) > 1
            plain = path[:-1] in self._columns and key != "dist" and (*path[:-1], "dist") not in self._columns
            if name in rates or (inner and (key in top or plain or len(path) > 2)) or self._is_given(path):
                continue
            ranks = {column: rank_of(self._grid.headers[column], key) for column in self._spare()}
            found = sorted((rank, column) for column, rank in ranks.items() if rank is not None)
            found = [(rank, column) for rank, column in found if (rank == COMPOSED) == composed]
            # Either of two columns of names will do, but not of two costs.
            for _, column in found[:1] if not self._names[name][1].number else found:
                self._take(column, self._names[name])

    def _by_guess(self, name: str) -> None:
        """Only where one column alone can give a key that is needed."""
        grid, spare = self._grid, self._spare()
        if name == "name":
            texts = [column for column in spare if grid.content(column) == "text" and not holds_numbers(grid, column)]
            found = [column for column in texts if len(set(grid.labels(column)[0]) - {""}) == len(grid)]
        else:
            likeness = {column: compounds.likeness(grid.headers[column], name) for column in spare}
            likeness = {column: each for column, each in likeness.items() if each and holds_numbers(grid, column)}
            found = [column for column in likeness if likeness[column] == max(likeness.values())]
        if len(found) == 1:
            self._take(found[0], self._names[name])
            guess = f"the column {quote(grid.headers[found[0]])} was taken as `{name}`, which is a guess"
            self.guesses.append(grid.remark(f"{guess}; to settle it, say {how_to_name(name, grid.headers[found[0]])}."))

    def _is_given(self, path: KeyPath) -> bool:
        return any(given[: len(path)] == path for given in self._columns)

    def _refuse_near_miss(self, column: int, missing: list[str]) -> None:
        grid = self._grid
        likeness = {
            name: difflib.SequenceMatcher(None, grid.keys[column], header_key(name)).ratio() for name in missing
        }
        least = {name: _NEAR_REQUIRED if name in self._required else _NEAR_OPTIONAL for name in missing}
        if near := [name for name in missing if likeness[name] >= least[name]]:
            name = max(near, key=likeness.__getitem__)
            cause = f"unknown column; did you mean {quote(name)}? If so, say {how_to_name(name, grid.headers[column])}"
            raise grid.error(f"{cause}; if not, name it less like that", column=column)

    def _within_mapping(self, header: str, column: int | None) -> Target | None:
        """The key of a header such as `shares.Pump 1`, whose part after the dot the row's model leaves open."""
        outer, _, inner = (part.strip() for part in header.partition("."))
        if not inner or (name := name_of(outer, self._names)) is None:
            return None
        path, slot = self._names[name]
        if slot.others:
            return (*path, inner), slot.others
        if slot.keys:
            raise self._grid.error(f"unknown column; {suggest(inner, slot.keys)}", column=column)
        return None


def dotted(path: KeyPath) -> str:
    return ".".join(map(str, path))
