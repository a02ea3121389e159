"""Arguments and options that several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from optim.reading.documents.arguments import assignments, column_roles, word_meanings

if TYPE_CHECKING:
    from formulations.problem import Problem

InstanceFile = Annotated[
    Path, typer.Argument(metavar="FILE", help="An instance in YAML, JSON or TOML; - for standard input.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON document and nothing else.")]
Seed = Annotated[int, typer.Option(metavar="N", help="The seed of all random numbers.")]
TimeLimit = Annotated[float | None, typer.Option(metavar="SECONDS", help="Stop searching after this long.")]
MaxEvaluations = Annotated[int | None, typer.Option(metavar="N", help="Stop after scoring this many candidates.")]
SolverName = Annotated[
    str | None, typer.Option("--solver", metavar="NAME", help="See `optim solvers FILE`; or your own FILE.py.")
]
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
GivenPlan = Annotated[
    str | None,
    typer.Option(
        metavar="RESULT.json", help="A saved result, or a plan as KEY=VALUE or JSON; without it, solve first."
    ),
]

# For every command that reads a table. They settle what the file leaves open.
Sheet = Annotated[str | None, typer.Option(metavar="NAME", help="The sheet of a workbook.")]
Encoding = Annotated[str | None, typer.Option(metavar="NAME", help="The file's encoding, such as cp1252.")]
Decimal = Annotated[str | None, typer.Option(metavar="point|comma", help="The decimal mark, as in 1,200.")]
Dates = Annotated[str | None, typer.Option(metavar="dmy|mdy|ymd", help="The order in dates like 03/04/2024.")]
Columns = Annotated[
    list[str] | None,
    typer.Option("--column", metavar="KEY=HEADER", help="The column of a table that gives a key; may be repeated."),
]
Words = Annotated[
    list[str] | None,
    typer.Option(
        "--word",
        metavar="WORD=MEANING",
        help="What a table's own word means: a unit such as '8 h', currency, empty, or a known word; may be repeated.",
    ),
]


def load_instance(
    file: Path, overrides: list[str] | None, columns: list[str] | None = None, words: list[str] | None = None
) -> "Problem":
    from optim.reading.instances.loading import load, load_standard_input

    named = {f"columns.{key}": header or None for key, header in column_roles(columns).items()}
    explained = {f"words.{word}": meaning for word, meaning in word_meanings(words).items()}
    changes = assignments(overrides, "--set") | named | explained
    return load_standard_input(changes) if str(file) == "-" else load(file, changes)
