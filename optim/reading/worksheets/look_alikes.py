"""Columns that military-style worksheets head like a risk-schedule's keys, but use for other things."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np

from formulations.core.errors import KeyPath, quote
from optim.reading.tables.grid import Grid
from optim.reading.tables.settings import how_to_name
from optim.reading.vocabulary.headers import brackets_of, header_key
from optim.reading.vocabulary.worksheets import is_rate, may_be_rate, read_header

_ALPHAS, _BETAS = ("alpha", "α", "alfa"), ("beta", "β")
_USUAL_ALPHA = 0.5  # the rule seldom more than halves an interval


def mode_ratios(grid: Grid, items: Sequence[list[int]]) -> list[int]:
    """The columns headed α that hold each mode's share of its item's failures, as in MIL-STD-1629.

    `items` has the rows of each item.
    """
    chances = [c for c, key in enumerate(grid.keys) if key in _BETAS and not (grid.numbers(c, lenient=True) > 1).any()]
    military = bool(chances) and any(map(is_rate, grid.headers))
    found = []
    for column, header in enumerate(grid.headers):
        if header_key(header).partition("_")[0] in _ALPHAS and "alpha" not in grid.chosen:
            values, said = grid.numbers(column, lenient=True), read_header(header)
            shares = [own[~np.isnan(own)] for own in (values[rows] for rows in items)]
            divided = any(len(own) > 1 and (np.ptp(own) > 0 or math.isclose(own.sum(), 1)) for own in shares)
            named = said.has("mode") or (said.has("share") and (said.has("failure") or said.sorts == {"share"}))
            if divided or named or military:
                found.append(column)
    return found


def refuse_rates(grid: Grid, columns: Iterable[int]) -> None:
    for column in columns if "failures" not in grid.chosen else ():
        if is_rate(header := grid.headers[column]) and grid.content(column) == "number":
            raise grid.error(
                "is a rate per unit of time, but `failures` is the count over the instance's `exposure`. Give the "
                "counts; or set `exposure` to the time that the rate is per, and confirm with "
                + how_to_name("failures", header),
                column=column,
            )


def refuse_look_alikes(grid: Grid, columns: Mapping[KeyPath, int], ratios: list[int]) -> None:
    refuse_rates(grid, [columns["failures",]] if ("failures",) in columns else [])
    if (shape := columns.get(("shape",))) is None or "shape" in grid.chosen:
        return
    beside_ratio = bool(ratios) and grid.keys[shape] in _BETAS and not (grid.numbers(shape) > 1).any()
    if beside_ratio or read_header(grid.headers[shape]).has("effect", "likelihood"):
        cause = "seems to be the chance of a failure's effect, not a Weibull shape. Name the column of shapes"
        raise grid.error(f"{cause}, even this one, with {how_to_name('shape')}", column=shape)


def about_look_alikes(grid: Grid, columns: Mapping[KeyPath, int], ratios: list[int]) -> Iterator[str]:
    for header in (grid.headers[column] for column in ratios):
        yield (
            f"{quote(header)} was read as each mode's share of the failures, and not used as the rule's `alpha`; if it "
            f"is that, say so with {how_to_name('alpha', header)}."
        )
    if (alpha := columns.get(("alpha",))) is not None and "alpha" not in grid.chosen and ("modes",) in columns:
        labelled = any(sign.isalpha() for label in brackets_of(grid.headers[alpha]) for sign in label)
        if labelled or (grid.numbers(alpha, lenient=True) > _USUAL_ALPHA).any():
            yield (
                f"{quote(grid.headers[alpha])} was read as the share by which `rule` shortens an interval. If it is "
                "each mode's share of the failures, leave it out with --column alpha=."
            )
    if (failures := columns.get(("failures",))) is not None and "failures" not in grid.chosen:
        counts, beside = grid.numbers(failures, lenient=True), grid.columns[failures + 1 : failures + 2]
        labels = [grid.headers[failures], *(text for column in beside for text in column.sample()[:1])]
        if may_be_rate(labels[0]) or any(map(is_rate, labels[1:])) or ((counts < 1).any() and not (counts >= 1).any()):
            yield (
                f"{quote(labels[0])} was read as the count over the instance's `exposure`, but may be a rate. If it "
                "is, `exposure` must be the time that the rate is per."
            )
