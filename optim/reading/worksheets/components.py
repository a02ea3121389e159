"""A worksheet as the components of a risk-schedule: one for each item, however many modes it has."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from pydantic import create_model

from formulations.core.errors import InputError, UsedTwice, listed, quote
from formulations.risk_schedule.fmeca import Component
from optim.reading.tables.grid import Grid
from optim.reading.tables.measures import Measures
from optim.reading.tables.rows import TableRows, rows_of
from optim.reading.tables.settings import how_to_name
from optim.reading.vocabulary.headers import name_of
from optim.reading.vocabulary.worksheets import RATINGS, read_header
from optim.reading.worksheets.columns import ROLES, Layout, layout_of, role_of, without_guidance
from optim.reading.worksheets.look_alikes import about_look_alikes, mode_ratios, refuse_look_alikes, refuse_rates
from optim.reading.worksheets.modes import Line, doubts_about, lines_of, numbered, unrated_rows
from optim.reading.worksheets.ratings import AFTER

_Keys = dict[str, Any]

# A component's keys apart from its name and ratings, which the tables' own matcher finds.
_FIELDS: _Keys = {k: (f.annotation, f) for k, f in Component.model_fields.items() if k not in ("name", *RATINGS)}
_Figures = create_model("_Figures", **_FIELDS)
_Figures.column_aliases = {key: names for key, names in Component.column_aliases.items() if key in _FIELDS}  # type: ignore[attr-defined]
# Without lives these are needed, and so are sought under their usual headers too.
_Counts = create_model("_Counts", __base__=_Figures, failures=(float, ...), shape=(float, ...))
_PLAIN_KEYS = ("name", *RATINGS)
_HEADERS = {key: (key, *aliases) for key, aliases in Component.column_aliases.items()}
_AVERAGED = ("shape", "failure_cost")


def read_rows(grid: Grid, measures: Measures | None) -> TableRows:
    if not len(grid):
        raise grid.error("has no rows")
    layout = _layout(grid)
    if "name" not in layout.columns:
        raise grid.error(f"has no column 'name' among {listed(grid.headers, 16)}; name it with {how_to_name('name')}")
    grid = without_guidance(grid, layout)
    lines = lines_of(grid, layout)
    items = _items(grid, layout, lines)
    ratios = mode_ratios(grid, [[line.row for line in own] for own in items.values()])
    figures, columns = _figures(grid, layout, ratios, measures, several=any(len(own) > 1 for own in items.values()))
    refuse_look_alikes(grid, columns, ratios)
    counted_by_mode = any(len(set(_given(figures.rows, own, "failures"))) > 1 for own in items.values())
    rows, worst_rows = [], []
    for name, own in items.items():
        rated = [(line.ratings, line.row) for line in own if line.ratings]
        if broken := [
            line for line in own if line.partly_rated or (not rated and figures.rows[line.row].keys() - {"modes"})
        ]:
            column = layout.columns[broken[0].lacks or "severity"]
            raise grid.error(grid.lack(broken[0].row, column), broken[0].row, column)
        if rated:
            ratings, worst = max(rated, key=lambda pair: pair[0].priority)
            keys = _combined(grid, columns, figures.rows, own, counted_by_mode) if own[1:] else figures.rows[worst]
            rows.append({"name": name, **{k: v for k, v in ratings._asdict().items() if v}, **keys})
            worst_rows.append(worst)
    warnings = [
        *about_look_alikes(grid, columns, ratios),
        *_about_reading(grid, layout, lines),
        *_about_combining(figures.rows, items, counted_by_mode),
    ]
    columns |= {(key,): layout.columns[key] for key in _PLAIN_KEYS if key in layout.columns}
    remarks = (*figures.warnings, *layout.warnings, *doubts_about(grid, layout, lines), *map(grid.remark, warnings))
    return TableRows(grid.take(worst_rows), rows, columns, remarks)


def _layout(grid: Grid) -> Layout:
    """In a plain table of components, a key's own header goes before what a worksheet's other headers suggest."""
    chosen = {role_of(key): header for key, header in grid.chosen.items() if role_of(key) in ROLES}
    own = {key: [header for header in grid.headers if name_of(header, _HEADERS[key], "unit")] for key in _PLAIN_KEYS}
    plain = {key: headers[0] for key, headers in own.items() if len(headers) == 1}
    try:
        layout = layout_of(grid, chosen, codes_name=True)
    except InputError:
        if len(plain) < len(_PLAIN_KEYS):
            raise
        return layout_of(grid, plain | chosen)
    names = grid.texts(layout.columns["name"]).tolist() if "name" in layout.columns else []
    by_mode = "mode" in layout.columns and len(set(filter(None, names))) < len(names)
    return layout if by_mode or "name" not in plain else layout_of(grid, {"name": plain["name"]} | chosen)


def _items(grid: Grid, layout: Layout, lines: list[Line]) -> dict[str, list[Line]]:
    """Each item's rows. A name that several assemblies use is told apart by theirs."""
    homes = Counter(name for _, name in {(line.texts["within"], line.texts["name"]) for line in lines})
    items, seen = defaultdict(list), dict[tuple[str | None, ...], int]()
    column = layout.columns["name"]
    for line in lines:
        name, within = line.texts["name"], line.texts["within"]
        if name is None or ("mode" not in layout.columns and not grid.columns[column].text(line.row)):
            if line.ratings or line.partly_rated:
                raise grid.error(grid.lack(line.row, column), line.row, column)
            continue
        first = seen.setdefault(tuple(line.texts.values()), line.row) if line.ratings else line.row
        if first != line.row:
            raise grid.error(str(UsedTwice(name, int(grid.row_numbers[first]))), line.row, column)
        items[f"{within} / {name}" if within and homes[name] > 1 else name].append(line)
    # A single row's name stays as it is written, line breaks and all.
    return {
        grid.columns[column].text(own[0].row)
        if name.split() == grid.columns[column].text(own[0].row).split()
        else name: own
        for name, own in items.items()
    }


def _figures(
    grid: Grid, layout: Layout, ratios: list[int], measures: Measures | None, several: bool
) -> tuple[TableRows, dict[Any, int]]:
    """Each row's keys apart from its name and ratings, and the column of each."""
    headers, mode = list(grid.headers), layout.columns.get("mode")
    plain = all(name_of(headers[layout.columns.get(key, 0)], _HEADERS[key], "unit") for key in _PLAIN_KEYS)
    # Modes are part of an instance's hash, so a plain table of components keeps the reading that it has always had.
    if mode is not None and (
        several or not plain or name_of(headers[mode], _HEADERS["modes"]) or "modes" in grid.chosen
    ):
        headers[mode] = "modes"
    shown = [layout.columns.get(role) for role in ("mode", "effect", "cause", "action", "within")]
    kept = [c for c in range(len(headers)) if c in shown or c not in (*layout.columns.values(), layout.rpn, *ratios)]
    rest = replace(
        grid,
        headers=tuple(headers[column] for column in kept),
        columns=tuple(grid.columns[column] for column in kept),
        chosen={key: header for key, header in grid.chosen.items() if role_of(key) not in ROLES},
    )
    if not any(name_of(header, ("failures", "life"), "unit") or "life." in header.lower() for header in rest.headers):
        refuse_rates(grid, [c for c in kept if read_header(grid.headers[c]).has("failure", "rate")])
    has_lives = any(key.startswith("life") for key in (*rest.keys, *rest.chosen))
    figures = rows_of(rest, _Figures if has_lives else _Counts, measures)
    return figures, {path: kept[column] for path, column in figures.columns.items()}


def _given(rows: list[_Keys], lines: list[Line], key: str) -> list[Any]:
    return [rows[line.row][key] for line in lines if key in rows[line.row]]


def _combined(grid: Grid, columns: dict[Any, int], rows: list[_Keys], lines: list[Line], by_mode: bool) -> _Keys:
    """The keys of an item that has several rows."""
    for line in lines:
        for key, value in rows[line.row].items():
            if isinstance(value, int | float) and (value < 0 or (value == 0 and key == "shape")):
                raise grid.error(f"cannot be {value:g}", line.row, columns[key,])
    keys: _Keys = {"modes": list(dict.fromkeys(filter(None, (line.texts["mode"] for line in lines))))}
    if lives := _given(rows, lines, "life"):
        if any(life != lives[0] for life in lives):
            cause = f"the modes of {quote(lines[0].texts['name'])} have different lives; give one for the whole item"
            raise InputError(f"{cause}, or a name of its own to each", place=grid.place(lines[0].row))
        keys["life"] = lives[0]
    if counts := _given(rows, lines, "failures"):
        keys["failures"] = sum(counts) if by_mode else counts[0]
    for key in ("alpha", "preventive_cost"):
        if values := _given(rows, lines, key):
            keys[key] = max(values)
    for key in _AVERAGED:
        values = _given(rows, lines, key)
        weights = [rows[line.row].get("failures", 0) if by_mode else 1 for line in lines if key in rows[line.row]]
        if len(set(values)) > 1:
            keys[key] = float(np.average(values, weights=weights if any(weights) else None))
        elif values:
            keys[key] = values[0]
    return keys


def _about_reading(grid: Grid, layout: Layout, lines: list[Line]) -> Iterator[str]:
    if later := [quote(grid.headers[layout.columns[key]]) for key in AFTER.values() if key in layout.columns]:
        yield f"the plan uses today's ratings, not those for after an action, in the later columns {listed(later)}."
    if unrated := unrated_rows(lines):
        yield f"rows with no ratings, which count for nothing in the ranking: {numbered(grid, unrated)}."


def _about_combining(rows: list[_Keys], items: dict[str, list[Line]], by_mode: bool) -> Iterator[str]:
    several = {name: own for name, own in items.items() if len(own) > 1}
    if not several:
        return

    def differs(key: str) -> bool:
        return any(len(set(_given(rows, own, key))) > 1 for own in several.values())

    how = ["the ratings of its worst mode"]
    how += ["the sum of their failures"] * by_mode
    if averaged := [f"`{key}`" for key in _AVERAGED if differs(key)]:
        how.append(f"their mean {' and '.join(averaged)}{', weighted by failures' * by_mode}")
    how += [f"their highest `{key}`" for key in ("preventive_cost", "alpha") if differs(key)]
    yield f"the modes of {listed(several)} were combined into one component each, with {'; '.join(how)}."
    repeated = {name: counts for name, own in several.items() if len(counts := _given(rows, own, "failures")) > 1}
    if repeated and not by_mode:
        name, counts = next(iter(repeated.items()))
        yield (
            f"every mode of an item has the same failures, which were taken once, as the item's: {counts[0]:g} for "
            f"{quote(name)}. If they are each mode's own, write their sum ({sum(counts):g}) in its first row only."
        )
