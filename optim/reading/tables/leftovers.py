"""The columns of an instance's table that give no key, and whether leaving them out matters."""

from collections.abc import Collection, Mapping

import numpy as np

from formulations.core.errors import listed, quote
from optim.reading.tables.grid import Grid
from optim.reading.tables.measures import Sort, sort_of
from optim.reading.tables.quantities import names_units
from optim.reading.tables.settings import how_to_name
from optim.reading.vocabulary.events import Event, read_phrase
from optim.reading.vocabulary.keys import mentions, rank_of
from optim.reading.vocabulary.lexicon import folded, words_for
from optim.reading.vocabulary.units import is_unit, read_label
from optim.reading.vocabulary.words import NOT_GIVEN, truth_of

_MOST_LABELS = 50
_MOST_PIECES = 24


def unit_columns(grid: Grid, keys: Mapping[int, str]) -> dict[Sort, int]:
    """The spare columns that give each row's unit of age, of jobs or of cost."""
    found: dict[Sort, int] = {}
    for column in (column for column in range(len(grid.headers)) if column not in keys):
        labels, header = _labels(grid, column), grid.headers[column]
        if labels and all(is_unit(label) and read_label(label).currency for label in labels):
            if column - 1 in keys or grid.content(column - 1) != "number":
                found.setdefault("cost", column)
        elif names_units(labels) and (mentions(header, "unit") or header == f"column {column + 1}"):
            before = sort_of(keys[column - 1]) if column - 1 in keys else None
            if column - 1 in keys or not column or grid.content(column - 1) != "number":
                found.setdefault("job" if before == "job" else "age", column)
    if "unit" in grid.chosen:
        found.pop("age", None)
        if grid.chosen["unit"]:
            found["age"] = grid.require(grid.chosen["unit"], as_written=True)
    return found


def about_leftovers(grid: Grid, used: Collection[int], missing: Collection[str]) -> list[str]:
    """A warning for each spare column that may change the answer, and one line for the rest."""
    doubts = {
        column: grid.remark(f"the column {quote(grid.headers[column])} was left out, but {doubt}.")
        for column in range(len(grid.headers))
        if column not in used and (doubt := _doubt(grid, column, missing))
    }
    return [*doubts.values(), *grid.unused([*used, *doubts])]


def _doubt(grid: Grid, column: int, missing: Collection[str]) -> str | None:
    header, labels = grid.headers[column], _labels(grid, column)
    if grid.blank(column).all():
        return None
    if key := next((key for key in missing if rank_of(header, key) is not None), None):
        return f"it may give `{key}`; if so, say {how_to_name(key, header)}"
    if names_units(labels) and "unit" not in grid.chosen and any(len(label) > 1 or label == "h" for label in labels):
        return f"it holds units; if they are those of the lives, say {how_to_name('unit', header)}"
    if _counts(grid, column):
        return "it may count the pieces of each row; each cost was taken once, as that of all its pieces"
    if unused := _marks_unused(header, labels):
        return f"it marks some rows as {listed(map(quote, unused))}; they were planned like the others"
    if 1 < len(labels) < len(grid) and rank_of(header, "asset") is not None and not mentions(header, "unit"):
        return f"it names several assets ({listed(labels, 4)}); all rows were planned together"
    return None


def _labels(grid: Grid, column: int) -> list[str]:
    """The few distinct texts of a column of texts; none for any other."""
    labels = grid.labels(column)[0] if grid.content(column) == "text" else []
    return [label for label in labels if label.casefold() not in NOT_GIVEN] if len(labels) <= _MOST_LABELS else []


def _counts(grid: Grid, column: int) -> bool:
    """Under an unknown header, small whole numbers do if they do not just number the rows."""
    header = grid.headers[column]
    if grid.content(column) != "number" or not all(text.isdigit() for text in grid.columns[column].sample()):
        return False
    values = grid.numbers(column, lenient=True)
    values = values[~np.isnan(values)]
    if rank_of(header, "quantity") is not None:
        return bool((values != 1).any())
    if grid.units[column] or any(mentions(header, key) for key in ("rank", "stock", "cost", "time")):
        return False
    return len(values) > 2 and values.min() == 1 < values.max() <= _MOST_PIECES and not (np.diff(values) == 1).all()


def _marks_unused(header: str, labels: list[str]) -> list[str]:
    if len(labels) < 2:
        return []
    unused = set(map(folded, words_for("words", "unused")))
    if read_phrase(header) == (Event.RUNNING, False):  # a header such as `Active` or `In use`
        return [label for label in labels if truth_of(label) is False]
    return [label for label in labels if folded(label) in unused or read_phrase(label) == (Event.RETIRED, False)]
