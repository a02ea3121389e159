from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from optim.cli import options
from optim.cli.answers import deliver_answer, refuse_overwriting, report_on
from optim.cli.terminal import json_text
from optim.reading.documents.arguments import column_roles, event_meanings, word_meanings

if TYPE_CHECKING:
    from optim.api.fitting.groups import ReadingOptions
    from optim.api.fitting.results import GroupedFits, LifeFit, WearFit

    _Fit = LifeFit | WearFit | GroupedFits[LifeFit] | GroupedFits[WearFit]

RecordsFile = Annotated[Path, typer.Argument(metavar="FILE", help="Records in a CSV file or a workbook.")]
By = Annotated[str | None, typer.Option(metavar="COLUMN", help="Fit each group in this column on its own.")]
EventWords = Annotated[
    list[str] | None,
    typer.Option(
        "--event",
        metavar="WORD=MEANING",
        help="What a word in the records means: failure, preventive, installation, running, retired, left, interval "
        "or ignore; may be repeated.",
    ),
]
TimeUnit = Annotated[
    str | None,
    typer.Option("--unit", metavar="UNIT", help="The unit of time of the answer. Dates give days by default."),
]
AsOf = Annotated[
    str | None, typer.Option(metavar="DATE", help="When the records end: parts in service have run until then.")
]
Since = Annotated[
    str | None, typer.Option(metavar="DATE", help="When recording began: parts then in service enter at their age.")
]
LayoutName = Annotated[
    str | None,
    typer.Option(
        "--layout",
        metavar="NAME",
        help="cumulative if ages run on within each asset; cycles for a row for each cycle; inspections; or ages.",
    ),
]
FailuresFile = Annotated[
    Path | None, typer.Option(metavar="FILE", help="A table that says which replacements in the log were failures.")
]
Repair = Annotated[
    str | None,
    typer.Option(metavar="KIND", help="minimal if a repair leaves the age as it was; renewal is the default."),
]
SkipBadRows = Annotated[
    bool, typer.Option("--skip-bad-rows", help="Leave out rows that cannot be read, and name them.")
]
Distribution = Annotated[
    str,
    typer.Option(
        metavar="NAME",
        help="weibull, lognormal, gamma, exponential, normal, or the best of those by AICc; weibull-3 if nothing fails "
        "before some age; mixture for two populations.",
    ),
]
KnownShape = Annotated[float | None, typer.Option(metavar="B", help="A known Weibull shape: only the scale is fitted.")]
Ages = Annotated[
    list[float] | None, typer.Option(metavar="AGE", help="Give the reliability at this age; may be repeated.")
]
Confidence = Annotated[float, typer.Option(metavar="LEVEL", help="The level of all intervals, such as 0.9.")]
FitFile = Annotated[Path | None, typer.Option("--out", metavar="FIT.json", help="Save the fit.")]


def _column_option(roles: str) -> object:
    return typer.Option("--column", metavar="ROLE=HEADER", help=f"The column with a role: {roles}; may be repeated.")


_LIFE_COLUMN = _column_option(
    "time, event, censored, count, entry, lower, upper, inspected, failure_ages, running_ages, installed, failed, "
    "removed, date, meter, asset, position or component"
)
LifeColumns = Annotated[list[str] | None, _LIFE_COLUMN]
_WEAR_COLUMN = _column_option("wear, time, date, asset, component or replaced")


def life(
    context: typer.Context,
    file: RecordsFile,
    dist: Distribution = "weibull",
    shape: KnownShape = None,
    at: Ages = None,
    confidence: Confidence = 0.95,
    by: By = None,
    column: LifeColumns = None,
    event: EventWords = None,
    word: options.Words = None,
    as_of: AsOf = None,
    since: Since = None,
    layout: LayoutName = None,
    failures: FailuresFile = None,
    repair: Repair = None,
    skip_bad_rows: SkipBadRows = False,
    unit: TimeUnit = None,
    sheet: options.Sheet = None,
    encoding: options.Encoding = None,
    decimal: options.Decimal = None,
    dates: options.Dates = None,
    out: FitFile = None,
    report: options.ReportFile = None,
    as_json: options.AsJson = False,
) -> None:
    """Fit a lifetime to ages, to dates of installation and removal, or to a maintenance log."""
    from optim.api.fitting import fit_life

    refuse_overwriting(file, out, report)
    table: ReadingOptions = {"unit": unit, "sheet": sheet, "encoding": encoding, "decimal": decimal, "dates": dates}
    table |= {"columns": column_roles(column), "events": event_meanings(event), "words": word_meanings(word)}
    if failures is not None:
        refuse_overwriting(failures, out, report)
    fit = fit_life(
        file,
        dist,
        shape=shape,
        at=at,
        confidence=confidence,
        by=by,
        as_of=as_of,
        since=since,
        layout=layout,
        failures=failures,
        repair=repair,
        skip_bad_rows=skip_bad_rows,
        **table,
    )
    _deliver_fit(context, fit, as_json, out, report)


def wear(
    context: typer.Context,
    file: RecordsFile,
    by: By = None,
    column: Annotated[list[str] | None, _WEAR_COLUMN] = None,
    event: EventWords = None,
    word: options.Words = None,
    unit: TimeUnit = None,
    sheet: options.Sheet = None,
    encoding: options.Encoding = None,
    decimal: options.Decimal = None,
    dates: options.Dates = None,
    out: FitFile = None,
    report: options.ReportFile = None,
    as_json: options.AsJson = False,
) -> None:
    """Fit the drift and volatility of wear to readings."""
    from optim.api.fitting import fit_wear

    refuse_overwriting(file, out, report)
    table: ReadingOptions = {"unit": unit, "sheet": sheet, "encoding": encoding, "decimal": decimal, "dates": dates}
    table |= {"columns": column_roles(column), "events": event_meanings(event), "words": word_meanings(word)}
    _deliver_fit(context, fit_wear(file, by=by, **table), as_json, out, report)


def _deliver_fit(context: typer.Context, fit: "_Fit", as_json: bool, out: Path | None, report: Path | None) -> None:
    from optim.api.fitting.summaries import summarise_fit

    deliver_answer(
        fit, summarise_fit, as_json, (out, lambda: json_text(fit.to_dict()) + "\n"), report_on(context, fit, report)
    )
