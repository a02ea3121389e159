"""Warnings about a reading that may not be the one meant, with what the other reading would give."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace

from formulations.core.errors import InputError
from formulations.reliability.fitting.life_estimate import estimate_life
from formulations.reliability.fitting.lives import Lives
from optim.reading.records.legends import has_legend, legend_of
from optim.reading.records.lives import LifeRecords
from optim.reading.records.request import Request
from optim.reading.records.roles import TWO_WAY_HEADERS
from optim.reading.records.table import Records
from optim.reading.vocabulary.events import Event

_MOST_REREADINGS = 2
_MOST_LIVES = 20_000


def question_two_way_header(records: Records) -> None:
    columns = records.columns
    roles = [role for role in ("event", "censored") if role in columns.used]
    if len(roles) != 1 or roles[0] in columns.chosen or records.meanings:
        return
    column, other = columns.used[roles[0]], "event" if roles[0] == "censored" else "censored"
    written = records.grid.headers[column]
    if legend_of(written, Event.FAILURE, Event.RUNNING):
        return
    unclear = TWO_WAY_HEADERS.intersection(columns.words(column)) or has_legend(written)
    if unclear and columns.content[column] == "number":
        header, giving = columns.header(column), records.advice.column
        records.doubt(
            f"In the column {header}, 1 was taken as {'still running' if other == 'event' else 'failed'}, but some "
            f"packages write the opposite under such a header. Confirm it with {giving(roles[0], header)}, or reverse "
            f"it with {giving(other, header)}.",
            other,
            column,
        )


def warn_of_idle_roles(records: Records) -> None:
    """A role that the user gave must play a part, or they must hear that it does not."""
    columns = records.columns
    for role, column in columns.chosen.items():
        if column is None or column in columns.used.values():
            continue
        header = columns.header(column)
        if role not in ("asset", "component"):
            records.note(
                f"The column {header} was given as the {role}, but records of this layout have no use for one, so it "
                "was left out. Check that they were read as you meant."
            )
            continue
        columns.use(role)  # its names were searched for ages that run on
        repeats = len(records.groups(column)[0]) < len(records.grid)
        if repeats and role == "asset" and "time" in columns.used and records.request.choice("layout") is None:
            records.note(
                f"Each row was taken as a life of its own, though the asset in the column {header} comes again. If its "
                f"ages run on from row to row, use {records.advice.option('layout', 'cumulative')}."
            )


def settle_doubts(read: LifeRecords, reread: Callable[[Request], LifeRecords]) -> None:
    """Turn each doubt into a warning. `reread` reads the same table in another way."""
    records = read.records
    given = records.request.columns if isinstance(records.request.columns, Mapping) else {}
    for number, (text, roles, layout, events) in enumerate(records.doubts):
        if number < _MOST_REREADINGS:
            columns = {**given, **{role: records.grid.headers[column] for role, column in roles.items()}}
            other = replace(records.request, columns=columns, layout=layout or records.request.layout)
            other = other if events is None else replace(other, events=events)
            with suppress(InputError):  # the other reading is not possible, or not without another question
                text += f" That would give {_in_brief(reread(other).lives)}, in place of {_in_brief(read.lives)}."
        records.note(text)


def _in_brief(lives: Lives) -> str:
    failures = f"{lives.failed:,} failure{'s' * (lives.failed != 1)}"
    try:
        life = estimate_life(lives.thinned(_MOST_LIVES), "weibull").life.model_dump()
    except InputError:
        return f"{failures} and no fit"
    return f"{failures} and a Weibull of shape {life['shape']:.3g} and scale {float(format(life['scale'], '.4g')):,g}"
