from pathlib import Path
from typing import Annotated

import typer

from formulations.reliability.fault_tree.limits import DEFAULT_CUT_SETS, DEFAULT_MEGABYTES
from optim.cli import options
from optim.cli.answers import deliver_answer, refuse_overwriting, report_on
from optim.cli.terminal import progress_bar
from optim.reading.documents.arguments import matching_paths


def fault_tree(
    context: typer.Context,
    files: Annotated[
        list[Path],
        typer.Argument(metavar="FILE...", help="A tree file, a risk-schedule instance, or an Open-PSA model's files."),
    ],
    time: Annotated[float | None, typer.Option(metavar="T", help="The age at which lifetimes are read.")] = None,
    top: Annotated[str | None, typer.Option(metavar="GATE", help="The gate to take as the top event.")] = None,
    max_cut_sets: Annotated[
        int, typer.Option(metavar="N", help="List this many of the most probable cut sets.")
    ] = DEFAULT_CUT_SETS,
    probability_only: Annotated[bool, typer.Option("--probability-only", help="Skip cut sets and importance.")] = False,
    time_limit: Annotated[float | None, typer.Option(metavar="SECONDS", help="Give up after this long.")] = None,
    memory_limit: Annotated[float, typer.Option(metavar="MB", help="Give up at this much memory.")] = DEFAULT_MEGABYTES,
    report: options.ReportFile = None,
    as_json: options.AsJson = False,
) -> None:
    """Find a fault tree's exact probability, minimal cut sets and importance measures."""
    from optim.api import fault_trees
    from optim.api.fault_trees.text import summarise_tree

    files = matching_paths(files)
    for file in files:
        refuse_overwriting(file, report)
    with progress_bar(f"Analysing {files[0].name}"):
        result = fault_trees.fault_tree(
            files,
            time,
            top=top,
            max_cut_sets=max_cut_sets,
            probability_only=probability_only,
            time_limit=time_limit,
            memory_limit=memory_limit,
        )
    deliver_answer(result, summarise_tree, as_json, report_on(context, result, report))
