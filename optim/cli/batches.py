"""What `compare` and `sweep` share on the command line."""

import contextlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from formulations.core.errors import InputError
from optim.cli.answers import Output, deliver
from optim.cli.terminal import progress_bar, show_json, show_summary, tell

if TYPE_CHECKING:
    from optim.answers.summary import Summary
    from optim.comparison import Comparison, Sweep

RunsFolder = Annotated[
    Path | None, typer.Option("--out", metavar="DIR", help="Save every run and summary.csv here, and resume from here.")
]
Workers = Annotated[int | None, typer.Option(metavar="N", help="Processes on this machine; by default one a core.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Use this Dask cluster instead.")]


@contextlib.contextmanager
def counting_runs(label: str) -> Iterator[Callable[[int, int], None]]:
    with progress_bar(label) as update:
        yield lambda done, total: update(done / total, f"{done:,} of {total:,} runs")


def report_on(answer: object, path: Path | None) -> Output:
    """The page of a comparison, a sweep, a fit or a fault tree. Matplotlib is loaded only if it is wanted."""

    def page() -> str:
        from optim.reports import answer_page

        return answer_page(answer)

    return path, page


def deliver_batch(
    answer: "Comparison | Sweep",
    summary: Callable[[], "Summary"],
    as_json: bool,
    out: Path | None,
    report: Path | None,
    found: bool,
) -> None:
    """`found` says whether any run gave a feasible plan."""
    deliver(lambda: show_json(answer.to_dict()) if as_json else show_summary(summary()), [report_on(answer, report)])
    tally = answer.tally
    if tally.unsaved:
        raise InputError(tally.unsaved)
    if out is not None:
        tell(f"Wrote {out / 'summary.csv'}")
    if tally.stopped_by == "interrupt":
        raise typer.Exit(130)
    if tally.failed or tally.pending or not found:
        raise typer.Exit(1)
