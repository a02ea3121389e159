"""Writing to a terminal. Users' text is never read as markup or as an escape sequence."""

import contextlib
import json
import re
import shutil
import sys
import textwrap
from collections.abc import Callable, Iterator

from formulations.core.errors import InputError
from optim.answers.summary import ALWAYS, NEVER, Summary, TextTable, in_digits

CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")
_MOST_ROWS = 40


def printable(text: str) -> str:
    return CONTROLS.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def write(text: str) -> None:
    """Text that is already safe, to standard output."""
    try:
        print(text + "\n", end="", flush=True)  # in one write, so that `| head` has no second one to break
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", place="standard output") from None


def tell(message: str) -> None:
    """A line on standard error."""
    with contextlib.suppress(OSError):
        print(printable(message), file=sys.stderr, flush=True)


def json_text(document: object) -> str:
    return json.dumps(document, indent=2, allow_nan=False)


def show_json(document: object) -> None:
    write(json_text(document))


def show_summary(summary: Summary, most_rows: int = _MOST_ROWS) -> None:
    blocks = [
        _paragraph(summary.headline),
        "\n".join(map(_paragraph, summary.facts)),
        *(_table(table, most_rows) for table in summary.tables),
        "\n".join(_paragraph(f"Warning: {warning}") for warning in summary.warnings),
    ]
    write("\n\n".join(block for block in blocks if block))


def _paragraph(text: str) -> str:
    if not (sys.stdout and sys.stdout.isatty()):
        return printable(text)
    width = min(shutil.get_terminal_size().columns, 120)
    return textwrap.fill(printable(text), width, subsequent_indent="  ", break_on_hyphens=False)


def _table(table: TextTable, most_rows: int) -> str:
    from rich.cells import cell_len

    rows = [[printable(cell) for cell in row] for row in (table.columns, *table.rows[:most_rows])]
    columns = []
    for cells in zip(*rows, strict=True):
        width = max(map(cell_len, cells))
        numeric = all(in_digits(cell) or cell in (ALWAYS, NEVER) for cell in cells[1:])
        gaps = [" " * (width - cell_len(cell)) for cell in cells]
        columns.append([gap + cell if numeric else cell + gap for cell, gap in zip(cells, gaps, strict=True)])
    lines = [("  " + "  ".join(cells)).rstrip() for cells in zip(*columns, strict=True)]
    if len(table.rows) > most_rows:
        lines.append(f"  … and {len(table.rows) - most_rows:,} more rows, which --json gives")
    return "\n".join([printable(table.title), *lines] if table.title else lines)


@contextlib.contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float | None, str], None]]:
    """Gives `update(share done, note)`, which draws a bar on standard error if that is a terminal."""
    if not (sys.stderr and sys.stderr.isatty()):
        yield lambda fraction, note: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = [TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn()]
    note_column = TextColumn("{task.fields[note]}", markup=False)
    with Progress(*columns, note_column, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(printable(label), total=None, note="")
        yield lambda fraction, note: bar.update(
            task, total=None if fraction is None else 1.001, completed=fraction, note=printable(note)
        )


@contextlib.contextmanager
def stage_bars() -> Iterator[Callable[[str, float | None], None]]:
    """Gives `update(stage, share done)`. Each new stage's bar takes the place of the last."""
    with contextlib.ExitStack() as shown:
        bars: dict[str, Callable[[float | None, str], None]] = {}

        def update(stage: str, fraction: float | None) -> None:
            if stage not in bars:
                shown.close()
                bars.clear()
                bars[stage] = shown.enter_context(progress_bar(stage))
            bars[stage](fraction, "")

        yield update
