import sys
from pathlib import Path
from typing import Annotated

import typer

from optim.cli import options
from optim.cli.answers import NO_ANSWER
from optim.cli.commands.schedule import working_from
from optim.cli.terminal import show_json, show_summary
from optim.reading.documents.arguments import column_roles, given_plan, word_meanings


def decide(
    file: options.InstanceFile,
    plan: options.GivenPlan = None,
    state: Annotated[
        Path | None,
        typer.Option(metavar="READINGS.csv", help="For opportunistic: a table of `name`, `wear` and perhaps `failed`."),
    ] = None,
    finding: Annotated[
        str | None, typer.Option(metavar="none|minor|severe", help="For delay-time: the defect that was found.")
    ] = None,
    inspection: Annotated[
        int | None, typer.Option(metavar="K", help="For delay-time: this inspection's number since the last renewal.")
    ] = None,
    seed: options.Seed = 0,
    overrides: options.Overrides = None,
    as_json: options.AsJson = False,
    sheet: options.Sheet = None,
    encoding: options.Encoding = None,
    decimal: options.Decimal = None,
    column: options.Columns = None,
    word: options.Words = None,
) -> None:
    """Say what to do at today's inspection."""
    from optim import planning

    problem = options.load_instance(file, overrides)
    given = None if plan is None else given_plan(plan, "--plan")
    with working_from(file, given, as_json):
        order = planning.decide(
            problem,
            given,
            state=state,
            finding=finding,
            inspection=inspection,
            seed=seed,
            sheet=sheet,
            encoding=encoding,
            decimal=decimal,
            columns=column_roles(column),
            words=word_meanings(word),
        )
    if as_json:
        show_json(order.to_dict())
    else:
        show_summary(order.summary, most_rows=sys.maxsize)  # a work order with rows left out is no use
    if order.violations:
        raise typer.Exit(NO_ANSWER)
