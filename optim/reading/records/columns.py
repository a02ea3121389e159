"""Which column of the records plays which role, by its name and content or as the user says."""

from collections.abc import Mapping, Sequence

from formulations.core.errors import InputError, listed, quote, suggest
from formulations.core.fields import as_text
from optim.reading.cells.sheet import Content
from optim.reading.records.request import Advice
from optim.reading.tables import Grid
from optim.reading.tables.quantities import cell_unit, starts_with_numbers, unit_column
from optim.reading.vocabulary.headers import header_words, name_of
from optim.reading.vocabulary.keys import unit_among_words
from optim.reading.vocabulary.roles import ROLE_ALIASES, UNRELATED, Role
from optim.reading.vocabulary.units import UNITS, is_unit_word, read_label, unit_in
from optim.reading.vocabulary.words import words_of

_BY_HINT = 1000
_AGE_ROLES = ("time", "meter", "lower", "upper", "entry")


class Columns:
    """Remembers which columns were used, so that the answer can say so and list the others."""

    def __init__(self, grid: Grid, roles: Sequence[Role], chosen: object, unit: str, advice: Advice) -> None:
        self.grid, self._advice, self._roles = grid, advice, roles
        self.years: set[int] = set()  # the columns of dates in which every date is a bare year
        self.used: dict[str, int] = {}
        self.chosen = _read_choices(grid, sorted({role.role for role in roles}), chosen)
        self.content = [grid.content(column) for column in range(len(grid.headers))]
        self._wanted_unit = unit_in(unit)
        self._candidates: dict[str, list[tuple[int, int]]] = {}
        for column, holds in enumerate(self.content):
            self._propose(column, holds)
        self._take_worded_ages()

    def retype(self, column: int, content: Content) -> None:
        """Recognise a column afresh, now that its cells are known to be of this sort."""
        self.content[column] = content
        self._forget(column)
        self._propose(column, content)

    def role_if(self, column: int, content: Content) -> str | None:
        """The role that a column would have with such content."""
        given = [role for role, chosen in self.chosen.items() if chosen == column]
        return given[0] if given else (self._recognise(column, content) or (None,))[0]

    def given(self, *roles: str) -> bool:
        """Whether the user gave any of these roles to a column."""
        return any(self.chosen.get(role) is not None for role in roles)

    def has(self, *roles: str) -> bool:
        """Whether a column plays any of these roles."""
        return any(self.chosen[role] is not None if role in self.chosen else role in self._candidates for role in roles)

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

    def is_tied(self, role: str) -> bool:
        """Whether several columns are equally likely to play the role."""
        ranks = sorted(rank for rank, _ in self._candidates.get(role, []))
        return len(ranks) > 1 and ranks[0] == ranks[1]

    def first(self, *roles: str) -> int | None:
        """The column of the first of these roles that has one."""
        return next((self.find(role) for role in roles if self.has(role)), None)

    def each(self, *roles: str) -> list[int]:
        return [column for column in map(self.find, roles) if column is not None]

    def use(self, role: str) -> int | None:
        if (column := self.find(role)) is not None:
            self.used[role] = column
        return column

    def require(self, role: str) -> int:
        if (column := self.use(role)) is None:
            raise self.grid.error(
                f"no column is recognised as the {role}; name it with {self._advice.column(role)}. "
                f"The columns are {self.names(range(len(self.content)))}"
            )
        return column

    def assign(self, role: str, column: int | None) -> None:
        """Give a role, unless the user has, to a column that was recognised by what it holds, or to none."""
        if role not in self.chosen:
            self._forget(column)
            self._candidates.pop(role, None)
            if column is not None:
                self._candidates[role] = [(0, column)]

    def dismiss(self, column: int) -> None:
        """Take from a column any role that its header suggested."""
        self._forget(column)

    def unused(self) -> list[int]:
        """The columns that the reading so far leaves out, and of which the user said nothing."""
        taken = {*self.used.values(), *self.chosen.values()}
        return [column for column, holds in enumerate(self.content) if holds != "empty" and column not in taken]

    def spare(self, *content: str) -> list[int]:
        """The columns with such content that have no role."""
        taken = {column for found in self._candidates.values() for _, column in found}
        taken |= {column for column in self.chosen.values() if column is not None} | set(self.used.values())
        return [column for column, holds in enumerate(self.content) if holds in content and column not in taken]

    def candidates(self, role: str) -> list[int]:
        """The columns that are named like this role, the likeliest first."""
        return [column for _, column in sorted(self._candidates.get(role, []))]

    def likeliest(self, role: str) -> int | None:
        """As `find`, for a role that is not worth a question if several columns could play it."""
        return self.chosen[role] if role in self.chosen else next(iter(self.candidates(role)), None)

    def spare_numbers(self) -> list[int]:
        """Those that may be about the part, as a cost is not."""
        return [column for column in self.spare("number") if not UNRELATED.intersection(self.words(column))]

    def header(self, column: int) -> str:
        """As a message shows it."""
        return quote(self.grid.headers[column])

    def names(self, columns: Sequence[int]) -> str:
        return listed(map(self.header, columns), 12)

    def words(self, column: int) -> list[str]:
        """What the header says apart from its unit."""
        return header_words(self.grid.headers[column])

    def unit_label(self, column: int) -> str:
        """The unit that the header gives, in brackets or among its words, or else the cells; empty if none does."""
        label = self._header_unit(column)
        return label if read_label(label).units else cell_unit(self.grid, column) or label

    def _header_unit(self, column: int) -> str:
        words = [word for word in words_of(self.grid.keys[column]) if is_unit_word(word) or word not in UNITS]
        bracketed = self.grid.units[column]
        if not unit_in(bracketed) and (among := unit_among_words(self.grid.headers[column])):
            return among
        if not any(map(is_unit_word, words)) or unit_in(bracketed):
            return bracketed
        unit = unit_in(" ".join([*words, bracketed]))
        return unit.name if unit else self.grid.headers[column]

    def described(self) -> dict[str, str]:
        return {role: self.grid.headers[column] for role, column in self.used.items()}

    def _take_worded_ages(self) -> None:
        """`4000 giờ` is an age. So is `4000 klst` where nothing else could be, and it is refused by its word."""
        bare = "date" not in self.content and not self.has("time", "meter", "lower", "upper")
        for column in (column for column, holds in enumerate(self.content) if holds == "text"):
            role = self.role_if(column, "number")
            if cell_unit(self.grid, column) and starts_with_numbers(self.grid, column):
                if role in _AGE_ROLES or (bare and role is None):
                    self.retype(column, "number")
            elif bare and role in _AGE_ROLES and starts_with_numbers(self.grid, column):
                self.retype(column, "number")

    def _forget(self, column: int | None) -> None:
        kept = {key: [match for match in found if match[1] != column] for key, found in self._candidates.items()}
        self._candidates = {key: found for key, found in kept.items() if found}

    def _propose(self, column: int, holds: Content) -> None:
        if column and holds == "text" and unit_column(self.grid, column - 1) == column:
            return  # a `unit` of hours and days is no asset
        if column not in self.chosen.values() and (match := self._recognise(column, holds)):
            self._candidates.setdefault(match[0], []).append((match[1], column))

    def _recognise(self, column: int, holds: Content) -> tuple[str, int] | None:
        words = self.words(column)
        has_unit = (
            any(map(is_unit_word, words_of(self.grid.keys[column]))) or unit_in(self.grid.units[column]) is not None
        )
        # `failed` marks events, but `failed at (km)` is an age; `cycle count` is no number of units.
        measured = has_unit and holds == "number"
        fitting = [
            role
            for role in self._roles
            if holds in role.content.split() and not (measured and role.role in ("event", "censored", "count", "asset"))
        ]
        for role in fitting:
            names = role.names.split()
            if name := name_of(self.grid.headers[column], names, allow="filler"):
                return role.role, names.index(name)
        if UNRELATED.intersection(words):
            return None
        for role in fitting:
            hints = role.hints.split()
            if set(hints).intersection(words) or ("*" in hints and (has_unit or holds == "date")):
                return role.role, _BY_HINT + bool(words)  # `hours` or `date` alone comes before `other hours`
        return None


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
        column = grid.require(header, as_written=True) if header else None
        if column is not None and column in found.values():
            raise InputError(f"the column {quote(header)} is given two roles", ("columns",))
        found[role] = column
    return found
