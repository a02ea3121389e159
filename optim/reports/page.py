"""The page that every report is: the answer, the charts, the tables, the inputs, and how to repeat the run."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Literal

import jinja2
from markupsafe import Markup

from optim.answers.drawing.lettering import escaped, text_width
from optim.answers.drawing.sheet import NARROW, WIDE, Chart
from optim.answers.drawing.svg import inline_svg
from optim.answers.summary import MOST_ROWS, InWords, KeyFigure, LongTable, Summary, TextTable, in_digits
from solvers.version import VERSION

MOST_WARNINGS = 50
_MOST_CHARACTERS = 2000
_PHONE_EMS, _WORD_EMS, _PHRASE_EMS = 23, 11, 9


@dataclass(frozen=True, kw_only=True)
class Page:
    """Plain text throughout, which the template escapes. `faults` are reasons not to use the plan."""

    subject: str
    name: str | None
    summary: Summary
    charts: Sequence[Chart]
    inputs: Sequence[TextTable]
    command: str | None = None
    description: str | None = None
    status: str = ""
    tone: Literal["good", "plain", "bad"] = "plain"
    figures: Sequence[KeyFigure] = ()
    faults: Sequence[str] = ()
    key_tables: Sequence[TextTable] = ()  # those that are part of the answer
    signatures: Sequence[str] = ()
    how_to_repeat: str = "Run this in the same folder, with the same files."
    run: Sequence[tuple[str, str]] = ()

    def html(self) -> str:
        return _template().render(page=self, version=VERSION, most_warnings=MOST_WARNINGS)


def _drawings(chart: Chart, number: int) -> dict[str, Markup]:
    """One for each width, since text that shrank with the drawing could not be read on a phone."""
    widths = {"wide": WIDE, "narrow": NARROW}
    return {
        name: Markup(inline_svg(chart.figure(width, on_page=True), f"{name}{number}")) for name, width in widths.items()
    }


def _laid_out(table: TextTable) -> dict[str, object]:
    rows = table.rows[:MOST_ROWS]
    numeric = [all(in_digits(row[n]) or isinstance(row[n], InWords) for row in rows) for n in range(len(table.columns))]
    total = table.total if isinstance(table, LongTable) else len(table.rows)
    least = 0.0  # the width that it needs if no word is to be broken
    for heading, *cells in zip(table.columns, *rows, strict=False):
        words = {word for cell in (heading, *cells) for word in cell[:_MOST_CHARACTERS].split()}
        longest = max((text_width(word, 1) for word in words), default=0)
        least += 1 + max(min(longest, _WORD_EMS), _PHRASE_EMS * any(len(cell) > 24 for cell in cells))
    return {"rows": rows, "numeric": numeric, "total": total, "cards": least > _PHONE_EMS and len(numeric) > 2}


def _cell_class(cell: str) -> str:
    """Only a word too long for any column may be broken."""
    if any(text_width(word, 1) > _WORD_EMS for word in cell[:_MOST_CHARACTERS].split()):
        return "long broken"
    return "long" if len(cell) > 24 else ""


def _heading(summary: Summary) -> list[str]:
    """A long headline's first sentence, and the rest."""
    headline, end = _within_reason(summary.headline), len(summary.opening)
    if len(headline) > 90 and 0 < end < min(len(headline), _MOST_CHARACTERS):
        return [headline[:end], headline[end:]]
    return [headline]


def _as_text(value: object) -> object:
    return escaped(value.replace("\r\n", "\n")) if type(value) is str else value


def _within_reason(text: str) -> str:
    rest = len(text) - _MOST_CHARACTERS
    return text if rest <= 0 else f"{text[:_MOST_CHARACTERS]}… and {rest:,} more characters"


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("optim.reports"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=_as_text,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    for function in (_drawings, _laid_out, _cell_class, _heading, _within_reason):
        environment.filters[function.__name__.lstrip("_")] = function
    return environment.get_template("page.html")
