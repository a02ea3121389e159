"""Handing over an answer, so that a failure to write it in one place never loses it in another."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import typer

from formulations.core.errors import InputError
from optim.cli.terminal import show_json, show_summary, tell
from optim.writing.atomic import write_atomically

if TYPE_CHECKING:
    from formulations.problem import Problem
    from solvers.result import Result

Output = tuple[Path | None, Callable[[], str | bytes]]


def deliver(show: Callable[[], None], outputs: Iterable[Output] = ()) -> None:
    """Show the answer and write each output that has a path. Every one is tried before any failure is raised."""
    failures = []
    try:
        show()
    except InputError as error:
        failures.append(error)
    for path, content in outputs:
        try:
            if path is not None:
                write_atomically(path, content())
                tell(f"Wrote {path}")
        except InputError as error:
            failures.append(error)
    for failure in failures[:-1]:
        tell(f"Error: {failure}")
    if failures:
        raise failures[-1]


def refuse_overwriting(source: Path, *outputs: Path | None) -> None:
    """Refuse, before any work, an output that is the input or another output."""
    taken = {source.resolve()}
    for output in filter(None, outputs):
        if output.resolve() in taken:
            raise InputError("would overwrite another file of this command; choose another name", place=str(output))
        taken.add(output.resolve())


def deliver_result(problem: "Problem", result: "Result", as_json: bool, out: Path | None, report: Path | None) -> None:
    from optim.answers.summary import summarise

    def page() -> str:
        from optim.reports import result_page

        return result_page(problem, result)

    deliver(
        lambda: show_json(result.to_dict()) if as_json else show_summary(summarise(problem, result)),
        [(out, lambda: result.to_json() + "\n"), (report, page)],
    )
    if result.stopped_by == "interrupt":
        raise typer.Exit(130)
    if result.status in ("infeasible", "unknown") or result.details.get("cross_check", {}).get("agrees") is False:
        raise typer.Exit(1)
