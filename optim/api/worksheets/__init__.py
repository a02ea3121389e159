"""`fmeca`: the failure modes of a worksheet, ranked by their ratings."""

from collections.abc import Mapping
from pathlib import Path

from formulations.core.errors import InputError, quote
from formulations.reliability.ratings import Ratings
from optim.api.worksheets.result import FmecaResult, RankedMode
from optim.embedding.warning_filters import restores_warning_filters
from optim.reading.tables.opening import read_table
from optim.reading.worksheets.columns import expected_headers, layout_of, without_guidance
from optim.reading.worksheets.modes import MAX_ROWS, doubts_about, lines_of, numbered, unrated_rows

__all__ = ["FmecaResult", "fmeca"]


@restores_warning_filters
def fmeca(
    worksheet: object,
    *,
    columns: Mapping[str, str | None] | None = None,
    words: Mapping[str, str | float] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> FmecaResult:
    """Rank the failure modes of an FMEA or FMECA worksheet: a table file, a data frame or a list of dicts.

    `columns` gives the header of any role that is not found by itself, as in `{"occurrence": "How often"}`, and
    `words` the rating that a word or letter stands for, as in `{"remote": 2}`.
    """
    if not isinstance(columns, Mapping | None):
        raise InputError(f"must be a mapping of roles to headers, not {quote(columns)}", ("columns",))
    chosen = {str(role): str(header or "") for role, header in (columns or {}).items()}
    expected = [*expected_headers(), *filter(None, chosen.values())]
    grid = read_table(
        worksheet, expected=expected, most_rows=MAX_ROWS, words=words, sheet=sheet, encoding=encoding, decimal=decimal
    )
    if not 0 < len(grid) <= MAX_ROWS:
        raise grid.error(f"has more rows than the limit of {MAX_ROWS:,}" if len(grid) else "has no rows")
    layout = layout_of(grid, chosen)
    grid = without_guidance(grid, layout)
    lines = lines_of(grid, layout)
    rated = [(line, line.ratings) for line in lines if line.ratings]
    if not rated:
        raise grid.error("has no row with both a severity and an occurrence")
    by_rpn = "detection" in layout.columns

    def priority(pair: tuple[object, Ratings]) -> tuple[float, ...]:
        """A mode whose detection is still to be rated may be the worst there is."""
        ratings = pair[1]
        return *(ratings._replace(detection=ratings.detection or 10) if by_rpn else ratings).priority, ratings.severity

    ranking: list[RankedMode] = [
        {
            "rank": rank,
            "name": line.texts["name"],
            "mode": line.texts["mode"],
            **ratings.figures(),
            "after": line.after.figures() if line.after else None,
            "within": line.texts["within"],
            "effect": line.texts["effect"],
            "cause": line.texts["cause"],
            "action": line.texts["action"],
            "row": int(grid.row_numbers[line.row]),
        }
        for rank, (line, ratings) in enumerate(sorted(rated, key=priority, reverse=True), 1)
    ]
    warnings = [*grid.warnings, *layout.warnings, *doubts_about(grid, layout, lines)]
    if unrated := unrated_rows(lines):
        warnings.append(
            grid.remark(f"rows left out for want of a severity or an occurrence: {numbered(grid, unrated)}.")
        )
    if undetected := [line.row for line, _ in rated if line.lacks]:
        rows = numbered(grid, undetected)
        warnings.append(grid.remark(f"rows with no detection have no RPN, and are ranked as if it were 10: {rows}."))
    return FmecaResult(
        name=Path(grid.source.partition("#")[0]).stem or None,
        ranked_by="rpn" if by_rpn else "criticality",
        ranking=ranking,
        columns={
            role: grid.headers[column] for role, column in sorted(layout.columns.items(), key=lambda pair: pair[1])
        },
        warnings=[*warnings, *grid.unused([*layout.columns.values(), layout.rpn])],
    )
