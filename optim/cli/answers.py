"""Handing over an answer, so that a failure to write it in one place never loses it in another."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Protocol, TypeVar

import typer

from formulations.core.errors import InputError
from optim.cli.repeat import command_line
from optim.cli.terminal import show_json, show_summary, tell
from optim.writing.atomic import write_atomically

if TYPE_CHECKING:
    from formulations.problem import Problem
    from optim.answers.summary import Summary
    from solvers.result import Result

NO_ANSWER, BAD_INPUT, INTERRUPTED = 1, 2, 130  # exit statuses

Output = tuple[Path | None, Callable[[], str | bytes]]


class _HasJson(Protocol):
    def to_dict(self) -> Mapping[str, object]: ...


_Answer = TypeVar("_Answer", bound=_HasJson)


def deliver_answer(answer: _Answer, in_words: Callable[[_Answer], "Summary"], as_json: bool, *outputs: Output) -> None:
    deliver(lambda: show_json(answer.to_dict()) if as_json else show_summary(in_words(answer)), outputs)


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


def report_on(context: typer.Context, answer: object, path: Path | None) -> Output:
    """The page of a comparison, a sweep, a fit or a fault tree. Matplotlib is loaded only if it is wanted."""

    def page() -> str:
        from optim.reports import answer_page

        return answer_page(answer, command_line(context))

    return path, page


def deliver_result(
    context: typer.Context, problem: "Problem", result: "Result", as_json: bool, out: Path | None, report: Path | None
) -> None:
    from optim.kinds.summary import summarise

    def page() -> str:
        from optim.reports import result_page

        return result_page(problem, result, command_line(context, seed=result.seed, solver=result.solver))

    deliver_answer(result, partial(summarise, problem), as_json, (out, lambda: result.to_json() + "\n"), (report, page))
    if result.stopped_by == "interrupt":
        raise typer.Exit(INTERRUPTED)
    if result.status in ("infeasible", "unknown") or result.details.get("cross_check", {}).get("agrees") is False:
        raise typer.Exit(NO_ANSWER)
