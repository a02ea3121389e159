"""How large a table may be."""

from formulations.core.errors import InputError

MAX_TABLE_BYTES = 200 * 2**20
MAX_TABLE_ROWS = 2_000_000
MAX_TABLE_COLUMNS = 2_000
MAX_TABLE_CELLS = 25_000_000
MAX_SHEET_CELLS = 8_000_000
_QUICK_ROWS = 200_000


def require_size(rows: int, columns: int, most_cells: int = MAX_TABLE_CELLS) -> None:
    """Refuse a table that is past a limit. Titles, headers and empty rows get a small allowance."""
    if rows > MAX_TABLE_ROWS + 100:
        raise too_many_rows(MAX_TABLE_ROWS)
    if columns > MAX_TABLE_COLUMNS:
        raise InputError(f"has more columns than the limit of {MAX_TABLE_COLUMNS:,}")
    if rows * columns > most_cells:
        raise InputError(f"spans {rows:,} rows by {columns:,} columns, more cells than the limit of {most_cells:,}")


def far_past(most: int) -> int:
    """The rough count of rows that settles it, allowing for titles, repeated headers and cells of several lines."""
    return max(2 * most, _QUICK_ROWS)


def too_many_rows(most: int) -> InputError:
    return InputError(f"has more rows than the limit of {most:,}")


def require_cells(cells: int, before: int = 0, place: str = "") -> None:
    """`before` are those of the other tables of an instance."""
    if cells + before > MAX_TABLE_CELLS:
        others = ", with the tables before it" if cells <= MAX_TABLE_CELLS else ""
        raise InputError(f"has more cells than the limit of {MAX_TABLE_CELLS:,}{others}", place=place)
