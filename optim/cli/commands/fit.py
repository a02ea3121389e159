from pathlib import Path
from typing import Annotated, Any

import typer

from formulations.core.errors import InputError, quote
from optim.cli import options
from optim.cli.answers import deliver, refuse_overwriting
from optim.cli.batches import report_on
from optim.cli.table_options import Dates, Decimal, Encoding, Sheet
from optim.cli.terminal import show_json, show_summary

RecordsFile = Annotated[Path, typer.Argument(metavar="FILE", help="Records in CSV, TSV or XLSX.")]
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
FitFile = Annotated[Path | None, typer.Option("--out", metavar="FIT.json", help="Save the fit.")]


def _column_option(roles: str) -> Any:
    return typer.Option("--column", metavar="ROLE=HEADER", help=f"The column with a role: {roles}; may be repeated.")


_LIFE_COLUMN = _column_option(
    "time, event, censored, count, entry, lower, upper, installed, failed, removed, date, meter, asset or component"
)
_WEAR_COLUMN = _column_option("wear, time, date, asset, component or replaced")


def life(
    file: RecordsFile,
    dist: Annotated[
        str, typer.Option(metavar="NAME", help="weibull, lognormal, gamma, exponential, normal, or best by AICc.")
    ] = "weibull",
    by: By = None,
    column: Annotated[list[str] | None, _LIFE_COLUMN] = None,
    event: EventWords = None,
    as_of: Annotated[
        str | None, typer.Option(metavar="DATE", help="When the records end: parts in service have run until then.")
    ] = None,
    unit: TimeUnit = None,
    sheet: Sheet = None,
    encoding: Encoding = None,
    decimal: Decimal = None,
    dates: Dates = None,
    out: FitFile = None,
    report: options.ReportFile = None,
    as_json: options.AsJson = False,
) -> None:
    """Fit a lifetime to ages, to dates of installation and removal, or to a maintenance log."""
    from optim.api.fitting import fit_life

    refuse_overwriting(file, out, report)
    words: dict[str, Any] = {"columns": _pairs(column, "--column"), "events": _pairs(event, "--event")}
    settings: dict[str, Any] = {"sheet": sheet, "encoding": encoding, "decimal": decimal, "dates": dates}
    _deliver_fit(fit_life(file, dist, by=by, as_of=as_of, unit=unit, **words, **settings), as_json, out, report)


def wear(
    file: RecordsFile,
    by: By = None,
    column: Annotated[list[str] | None, _WEAR_COLUMN] = None,
    event: EventWords = None,
    unit: TimeUnit = None,
    sheet: Sheet = None,
    encoding: Encoding = None,
    decimal: Decimal = None,
    dates: Dates = None,
    out: FitFile = None,
    report: options.ReportFile = None,
    as_json: options.AsJson = False,
) -> None:
    """Fit the drift and volatility of wear to readings."""
    from optim.api.fitting import fit_wear

    refuse_overwriting(file, out, report)
    words: dict[str, Any] = {"columns": _pairs(column, "--column"), "events": _pairs(event, "--event")}
    settings: dict[str, Any] = {"sheet": sheet, "encoding": encoding, "decimal": decimal, "dates": dates}
    _deliver_fit(fit_wear(file, by=by, unit=unit, **words, **settings), as_json, out, report)


def _pairs(texts: list[str] | None, flag: str) -> dict[str, str]:
    """Unlike `--set`, both sides are text: a header such as `Age [h]` is no YAML."""
    pairs = {}
    for text in texts or []:
        key, equals, value = (part.strip() for part in (text.rpartition if flag == "--event" else text.partition)("="))
        if not equals:
            raise InputError(
                f"expected {'WORD=MEANING' if flag == '--event' else 'ROLE=HEADER'}, not {quote(text)}", place=flag
            )
        if key in pairs:
            raise InputError(f"{quote(key)} is given twice", place=flag)
        pairs[key] = value
    return pairs


def _deliver_fit(fit: Any, as_json: bool, out: Path | None, report: Path | None) -> None:
    import json

    from optim.api.fitting.summaries import summarise_fit

    deliver(
        lambda: show_json(fit.to_dict()) if as_json else show_summary(summarise_fit(fit)),
        [(out, lambda: json.dumps(fit.to_dict(), indent=2, allow_nan=False) + "\n"), report_on(fit, report)],
    )


def register(app: typer.Typer) -> None:
    fit = typer.Typer(no_args_is_help=True, rich_markup_mode=None, help="Estimate lives or wear from records.")
    fit.command()(life)
    fit.command()(wear)
    app.add_typer(fit, name="fit")
