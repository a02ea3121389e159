"""Which key of a row each column gives."""

import difflib

from pydantic import BaseModel

from formulations.core.errors import KeyPath, quote, suggest
from optim.reading.tables.grid import Grid
from optim.reading.tables.slots import Slot, fields_of, slot_of
from optim.reading.vocabulary.headers import header_key, name_of

# An optional key needs the closer likeness, or a column `model` would be refused for resembling `modes`.
_NEAR_REQUIRED, _NEAR_OPTIONAL = 0.7, 0.82


def column_names(row: type[BaseModel]) -> dict[str, tuple[KeyPath, Slot]]:
    """Every header that gives a key of the row: the keys, nested ones with dots, and then the row's aliases."""
    names = {dotted(path): (path, slot) for path, slot in slot_of(row).paths()}
    for key, aliases in getattr(row, "column_aliases", {}).items():
        target = names.setdefault(key, ((key,), Slot(text=True)))
        names |= {alias: target for alias in aliases if alias not in names}
    return names


def match_columns(grid: Grid, row: type[BaseModel]) -> dict[int, tuple[KeyPath, Slot]]:
    """The key of each column that has one. A column that nearly matches a missing key is an error."""
    names = column_names(row)
    own_names = [name for name, (path, _) in names.items() if name == dotted(path)]
    proper = [name_of(header, own_names) is not None for header in grid.headers]
    matched: dict[int, tuple[KeyPath, Slot]] = {}
    taken: dict[KeyPath, int] = {}
    # A column with the key's own name goes before one with an alias, which is then an extra column.
    for column in sorted(range(len(grid.headers)), key=lambda column: not proper[column]):
        if (name := name_of(grid.headers[column], names, allow="unit")) is None:
            continue
        path = names[name][0]
        if (first := taken.setdefault(path, column)) == column:
            matched[column] = names[name]
        elif proper[column] or not proper[first]:
            raise grid.repeated(first, column, dotted(path))
    required = {key for key, info in fields_of(row).items() if info.is_required()}
    given = {path[:depth] for path in taken for depth in range(1, len(path) + 1)}
    whole = taken.keys() - {path[:-1] for path in taken}  # given as one value, so that its inner keys are not missing
    missing = [name for name in own_names if names[name][0] not in given and names[name][0][:-1] not in whole]
    for column in range(len(grid.headers)):
        if column not in matched:
            _refuse_near_miss(grid, column, missing, required)
            if target := _within_mapping(grid, column, names):
                if taken.setdefault(target[0], column) != column:
                    raise grid.repeated(taken[target[0]], column, dotted(target[0]))
                matched[column] = target
    return dict(sorted(matched.items()))


def dotted(path: KeyPath) -> str:
    return ".".join(map(str, path))


def _refuse_near_miss(grid: Grid, column: int, missing: list[str], required: set[str]) -> None:
    key = grid.keys[column]
    likeness = {name: difflib.SequenceMatcher(None, key, header_key(name)).ratio() for name in missing}
    near = [name for name in missing if likeness[name] >= (_NEAR_REQUIRED if name in required else _NEAR_OPTIONAL)]
    if near:
        name = max(near, key=likeness.__getitem__)
        raise grid.error(f"unknown column; did you mean {quote(name)}? If not, name it less like that", column=column)


def _within_mapping(grid: Grid, column: int, names: dict[str, tuple[KeyPath, Slot]]) -> tuple[KeyPath, Slot] | None:
    """The key of a header such as `shares.Pump 1`, whose part after the dot the row's model leaves open."""
    outer, _, inner = (part.strip() for part in grid.headers[column].partition("."))
    if not inner or (name := name_of(outer, names)) is None:
        return None
    path, slot = names[name]
    if slot.others:
        return (*path, inner), slot.others
    if slot.keys:
        raise grid.error(f"unknown column; {suggest(inner, slot.keys)}", column=column)
    return None
