"""What `compare` and `sweep` share on the command line."""

import contextlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeVar

import typer

from formulations.core.errors import InputError
from optim.cli.answers import INTERRUPTED, NO_ANSWER, deliver_answer, report_on
from optim.cli.terminal import progress_bar, tell

if TYPE_CHECKING:
    from optim.answers.summary import Summary
    from optim.comparison import Comparison, Sweep

_Batch = TypeVar("_Batch", "Comparison", "Sweep")

RunsFolder = Annotated[
    Path | None, typer.Option("--out", metavar="DIR", help="Save every run and summary.csv here, and resume from here.")
]
Workers = Annotated[int | None, typer.Option(metavar="N", help="Processes on this machine; by default one a core.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Use this Dask cluster instead.")]


@contextlib.contextmanager
def counting_runs(label: str) -> Iterator[Callable[[int, int], None]]:
    with progress_bar(label) as update:
        yield lambda done, total: update(done / total, f"{done:,} of {total:,} runs")


def deliver_batch(
    context: typer.Context,
    answer: _Batch,
    in_words: Callable[[_Batch], "Summary"],
    as_json: bool,
    out: Path | None,
    report: Path | None,
    found: bool,
) -> None:
    """`found` says whether any run gave a feasible plan."""
    deliver_answer(answer, in_words, as_json, report_on(context, answer, report))
    tally = answer.tally
    if tally.unsaved:
        raise InputError(tally.unsaved)
    if out is not None:
        tell(f"Wrote {out / 'summary.csv'}")
    if tally.stopped_by == "interrupt":
        raise typer.Exit(INTERRUPTED)
    if tally.failed or tally.pending or not found:
        raise typer.Exit(NO_ANSWER)
