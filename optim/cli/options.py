"""Arguments and options that several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from formulations.core.errors import InputError, quote

if TYPE_CHECKING:
    from formulations.problem import Problem

InstanceFile = Annotated[Path, typer.Argument(metavar="FILE", help="An instance in YAML, JSON or TOML.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON document and nothing else.")]
Seed = Annotated[int, typer.Option(metavar="N", help="The seed of all random numbers.")]
TimeLimit = Annotated[float | None, typer.Option(metavar="SECONDS", help="Stop searching after this long.")]
MaxEvaluations = Annotated[int | None, typer.Option(metavar="N", help="Stop after scoring this many candidates.")]
SolverName = Annotated[str | None, typer.Option("--solver", metavar="NAME", help="See `optim solvers FILE`.")]
SolverOptions = Annotated[
    list[str] | None, typer.Option("--option", metavar="KEY=VALUE", help="An option of the solver; may be repeated.")
]
Overrides = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a value, as in costs.setup=20; may be repeated."),
]
ResultFile = Annotated[Path | None, typer.Option("--out", metavar="RESULT.json", help="Save the result.")]
ReportFile = Annotated[
    Path | None, typer.Option("--report", metavar="PAGE.html", help="Write a self-contained page with plots.")
]


def assignments(texts: list[str] | None, flag: str) -> dict[str, Any]:
    """`KEY=VALUE` texts, with each value read as YAML."""
    values = {}
    for text in texts or []:
        from optim.reading.documents.document import parse_value

        key, equals, value = (part.strip() for part in text.partition("="))
        if not key or not equals:
            raise InputError(f"expected KEY=VALUE, not {quote(text)}", place=flag)
        if key in values:
            raise InputError(f"{quote(key)} is given twice", place=flag)
        try:
            values[key] = parse_value(value)
        except InputError as error:
            raise InputError(error.cause, place=f"{flag} {key}") from None
    return values


def load_instance(file: Path, overrides: list[str] | None) -> "Problem":
    from optim.reading.instances.loading import load

    return load(file, assignments(overrides, "--set"))


def given_plan(text: str, flag: str) -> Any:
    """A plan written on the command line, or else the path of one."""
    from optim.reading.documents.document import parse_json

    try:
        return parse_json(text) if text.lstrip().startswith(("{", "[")) else Path(text)
    except InputError as error:
        raise InputError(error.cause, error.path, flag) from None
