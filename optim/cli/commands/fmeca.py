from pathlib import Path
from typing import Annotated

import typer

from optim.cli import options
from optim.cli.answers import deliver_answer, refuse_overwriting, report_on
from optim.cli.terminal import json_text
from optim.reading.documents.arguments import column_roles, word_meanings

_COLUMN = typer.Option(
    "--column",
    metavar="ROLE=HEADER",
    help="The column with a role: name, within, mode, effect, cause, action, severity, occurrence or detection, or a "
    "rating after the action, such as severity_after; may be repeated.",
)
_WORD = typer.Option("--word", metavar="WORD=RATING", help="The rating that a word stands for; may be repeated.")


def fmeca(
    context: typer.Context,
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="An FMEA or FMECA worksheet, as a text table or a workbook.")
    ],
    column: Annotated[list[str] | None, _COLUMN] = None,
    word: Annotated[list[str] | None, _WORD] = None,
    sheet: options.Sheet = None,
    encoding: options.Encoding = None,
    decimal: options.Decimal = None,
    out: Annotated[
        Path | None, typer.Option("--out", metavar="RANKING.json", help="Save the ranking as JSON, or as *.csv.")
    ] = None,
    report: options.ReportFile = None,
    as_json: options.AsJson = False,
) -> None:
    """Rank the failure modes of a worksheet by their ratings."""
    from optim.api import worksheets
    from optim.api.worksheets.text import summarise_worksheet

    refuse_overwriting(file, out, report)
    result = worksheets.fmeca(
        file, columns=column_roles(column), words=word_meanings(word), sheet=sheet, encoding=encoding, decimal=decimal
    )

    def saved() -> str:
        return result.to_csv() if out and out.suffix.lower() == ".csv" else json_text(result.to_dict()) + "\n"

    deliver_answer(result, summarise_worksheet, as_json, (out, saved), report_on(context, result, report))
