"""A few rows of a sheet as texts, by which its layout is judged."""

from collections import Counter
from collections.abc import Sequence

from optim.reading.cells.column import Column
from optim.reading.cells.sheet import Content, content_of
from optim.reading.cells.texts import Rows

Row = tuple[str, ...]


def rows_at(columns: Sequence[Column], rows: Rows) -> list[Row]:
    return list(zip(*(column.take(rows).tolist() for column in columns), strict=True))


def first_text(cells: Row) -> str:
    return next(filter(None, cells), "")


def filled(cells: Sequence[str]) -> int:
    return sum(map(bool, cells))


def usual_contents(rows: Sequence[Row]) -> list[Content]:
    """What most of the cells of each column are."""
    votes = (
        Counter(content for content in map(content_of, cells) if content != "empty")
        for cells in zip(*rows, strict=True)
    )
    return [each.most_common(1)[0][0] if each else "empty" for each in votes]
