"""Which column of the records plays which role, by its name and content or as the user says."""

from collections.abc import Mapping, Sequence

import numpy as np

from formulations.core.errors import InputError, listed, quote, suggest
from formulations.core.fields import as_text
from optim.reading.records.request import Advice
from optim.reading.tables import Grid
from optim.reading.vocabulary.roles import FILLER, ROLE_ALIASES, UNRELATED, Role
from optim.reading.vocabulary.units import UNITS, unit_in, words_of

_BY_HINT = 1000


class Columns:
    """Remembers which columns were used, so that the answer can say so and list the others."""

    def __init__(self, grid: Grid, roles: Sequence[Role], chosen: object, unit: str, advice: Advice) -> None:
        self.grid, self._advice = grid, advice
        self.used: dict[str, int] = {}
        self.chosen = _read_choices(grid, sorted({role.role for role in roles}), chosen)
        self.content = [grid.content(column) for column in range(len(grid.headers))]
        self._wanted_unit = unit_in(unit)
        self._candidates: dict[str, list[tuple[int, int]]] = {}
        for column in range(len(grid.headers)):
            if column not in self.chosen.values() and (match := self._recognise(column, roles)):
                self._candidates.setdefault(match[0], []).append((match[1], column))

    def has(self, role: str) -> bool:
        return self.chosen[role] is not None if role in self.chosen else role in self._candidates

    def find(self, role: str) -> int | None:
        if role in self.chosen:
            return self.chosen[role]
        found = self._candidates.get(role, [])
        if role in ("time", "meter") and self._wanted_unit:
            found = [match for match in found if unit_in(self.unit_label(match[1])) == self._wanted_unit] or found
        best = [column for rank, column in found if rank == min(found)[0]]
        if len(best) > 1:
            raise self.grid.error(
                f"the {role} could be in any of the columns {self.names(best)}; "
                f"choose, as in {self._advice.column(role, self.header(best[0]))}"
            )
        return best[0] if best else None

    def use(self, role: str) -> int | None:
        column = self.find(role)
        if column is not None:
            self.used[role] = column
        return column

    def require(self, role: str) -> int:
        column = self.use(role)
        if column is None:
            raise self.grid.error(
                f"no column is recognised as the {role}; name it with {self._advice.column(role)}. "
                f"The columns are {self.names(range(len(self.content)))}"
            )
        return column

    def assign(self, role: str, column: int | None) -> None:
        """Give a role, unless the user has, to a column that was recognised by what it holds, or to none."""
        if role not in self.chosen:
            if column is not None:
                kept = {
                    key: [match for match in found if match[1] != column] for key, found in self._candidates.items()
                }
                self._candidates = {key: found for key, found in kept.items() if found}
            self._candidates.pop(role, None)
            self._candidates |= {} if column is None else {role: [(0, column)]}

    def spare(self, *content: str) -> list[int]:
        """The columns with such content that have no role."""
        taken = {column for found in self._candidates.values() for _, column in found}
        taken |= {column for column in self.chosen.values() if column is not None} | set(self.used.values())
        return [column for column, holds in enumerate(self.content) if holds in content and column not in taken]

    def candidates(self, role: str) -> list[int]:
        """The columns that are named like this role, the likeliest first."""
        return [column for _, column in sorted(self._candidates.get(role, []))]

    def others(self, role: str, content: str) -> list[int]:
        """The columns with such content that could play this role: its candidates, and those with no role."""
        named = [column for column in self.candidates(role) if self.content[column] == content]
        return named + self.spare(content)

    def header(self, column: int) -> str:
        """As a message shows it."""
        return quote(self.grid.headers[column])

    def names(self, columns: Sequence[int]) -> str:
        return listed(map(self.header, columns), 12)

    def words(self, column: int) -> list[str]:
        """What the header says apart from its unit."""
        return [word for word in words_of(self.grid.keys[column]) if word not in FILLER and not _is_unit(word)]

    def unit_label(self, column: int) -> str:
        """The unit that the header gives, in brackets or among its words; empty if it gives none."""
        words = [word for word in words_of(self.grid.keys[column]) if _is_unit(word) or word not in UNITS]
        bracketed = self.grid.units[column]
        if not any(map(_is_unit, words)) or unit_in(bracketed):
            return bracketed
        unit = unit_in(" ".join([*words, bracketed]))
        return unit.name if unit else self.grid.headers[column]

    def described(self) -> dict[str, str]:
        return {role: self.grid.headers[column] for role, column in self.used.items()}

    def _recognise(self, column: int, roles: Sequence[Role]) -> tuple[str, int] | None:
        words, holds = self.words(column), self.content[column]
        whole = "_".join(words_of(self.grid.keys[column]))
        has_unit = any(map(_is_unit, whole.split("_"))) or unit_in(self.grid.units[column]) is not None
        # `failed` marks events, but `failed at (km)` is an age; `cycle count` is no number of units.
        measured = has_unit and holds == "number"
        fitting = [
            role
            for role in roles
            if holds in role.content.split() and not (measured and role.role in ("event", "censored", "count", "asset"))
        ]
        for role in fitting:
            names = role.names.split()
            for name in (whole, "_".join(words)):
                if name in names:
                    return role.role, names.index(name)
        if UNRELATED.intersection(words):
            return None
        for role in fitting:
            hints = role.hints.split()
            if set(hints).intersection(words) or ("*" in hints and (has_unit or holds == "date")):
                return role.role, _BY_HINT + bool(words)  # `hours` or `date` alone comes before `other hours`
        return None


def holds_serial_dates(grid: Grid, column: int) -> bool:
    """Whether a column of numbers could be dates as a spreadsheet counts them, or written like 20240131."""
    return bool((np.isnat(grid.dates(column, lenient=True)) == grid.blank(column)).all())


def _is_unit(word: str) -> bool:
    """Single letters count only in brackets."""
    return word in UNITS and (len(word) > 1 or not word.isascii())


def _read_choices(grid: Grid, roles: list[str], chosen: object) -> dict[str, int | None]:
    if not isinstance(chosen, Mapping | None):
        raise InputError(f"must map roles to headers, as in {{time: hours}}, not {quote(chosen)}", ("columns",))
    found: dict[str, int | None] = {}
    for key, value in (chosen or {}).items():
        role = as_text(key).strip().lower()
        role = role if role in roles else ROLE_ALIASES.get(role, role)
        if role not in roles:
            raise InputError(f"unknown role {quote(key)}; {suggest(str(key), roles)}", ("columns",))
        header = "" if value is None else as_text(value)
        column = column_named(grid, header) if header else None
        if column is not None and column in found.values():
            raise InputError(f"the column {quote(header)} is given two roles", ("columns",))
        found[role] = column
    return found


def column_named(grid: Grid, header: str) -> int:
    """A header as written tells `Age (h)` from `Age (km)`; otherwise its case and spacing do not matter."""
    return grid.headers.index(header) if grid.headers.count(header) == 1 else grid.require(header)
