"""A repair cycle in charts."""

from collections.abc import Iterator

import numpy as np

from formulations.problem import FEASIBILITY_TOLERANCE
from formulations.repair_cycle import RepairCycle
from formulations.repair_cycle.results import RepairCycleDetails
from optim.answers.drawing.rows import MOST_ROWS, bars, first_of, named_rows, spans
from optim.answers.drawing.sheet import Chart, Sheet
from optim.answers.drawing.style import BLUE, RED, SKY
from optim.answers.drawing.ticks import as_percent
from optim.answers.labels import in_time
from optim.answers.wording import counted, duration, percent
from solvers.result import Result, decision_in, details_in

_MOST_LEVELS, _MOST_STOPS = 20, 80
_SHARE_USED = "Share of the life that is used"


def charts(problem: RepairCycle, result: Result) -> Iterator[Chart]:
    intervals = problem.lineup.intervals(decision_in(result, problem))
    yield _timeline(problem, details_in(result, problem))
    if len(intervals) > MOST_ROWS:
        yield _all_shares(intervals / problem.lineup.lives)
    yield _shares(problem, intervals)


def _timeline(problem: RepairCycle, details: RepairCycleDetails) -> Chart:
    every = details["levels"]
    levels = every[:_MOST_LEVELS]
    end, nested = levels[-1]["interval"], "cycle" in details
    counts = [int(end / level["interval"] * (1 + FEASIBILITY_TOLERANCE)) for level in levels]

    def draw(sheet: Sheet) -> None:
        names = [f"Level {level['level']}, every {duration(level['interval'], problem.units)}" for level in levels]
        notes = [counted(len(level["parts"]), "part") for level in levels]
        axes, middles = named_rows(sheet, names, in_time("From new", problem), notes)
        for level, count, middle in zip(levels, counts, middles, strict=True):
            if count > _MOST_STOPS:
                spans(axes, [(level["interval"], end)], [middle], SKY)
                continue
            stops, size = level["interval"] * np.arange(1, count + 1), 0.5 * sheet.width / count
            shape, size = ("o", min(size, 9)) if size >= 6 else ("|", 10)
            sheet.points(
                axes, stops, np.full(count, middle), color=BLUE, markeredgecolor=BLUE, marker=shape, markersize=size
            )
        axes.set_xlim(0, 1.02 * end)

    caption = "Each mark is a stop at which that level's parts are restored."
    caption += (
        " Marks in one column share a stop." if nested else " These intervals do not nest, so they make no cycle."
    )
    if max(counts) > _MOST_STOPS:
        caption += " A solid band stands for stops too many to draw."
    return Chart(
        f"The {'cycle' if nested else 'stops'} as a timeline",
        caption + first_of(len(levels), len(every), "levels"),
        draw,
    )


def _shares(problem: RepairCycle, intervals: np.ndarray) -> Chart:
    lineup = problem.lineup
    shares = intervals / lineup.lives
    overdue = shares > 1 + FEASIBILITY_TOLERANCE
    places = np.arange(len(shares))
    if len(shares) > MOST_ROWS:
        places = np.lexsort((lineup.costs / lineup.lives - lineup.costs / intervals, ~overdue))[:MOST_ROWS]
    names, values = [lineup.name(place) for place in places.tolist()], shares[places].tolist()
    colours, keys = [RED if overdue[place] else BLUE for place in places], {RED: "Past its life"}
    which = ("any past their life, then " if overdue.any() else "") + "those whose unused life costs most"

    def draw(sheet: Sheet) -> None:
        notes = list(map(percent, values))
        bars(sheet, names, values, _SHARE_USED, notes, colours=colours, keys=keys, whole=1, label=as_percent)

    caption = "A part is restored before its life is over so that it can share a stop. Grey is the life given up."
    return Chart("How much of each life is used", caption + first_of(len(names), len(shares), "parts", which), draw)


def _all_shares(shares: np.ndarray) -> Chart:
    top = max(float(shares.max()), 1.0)
    counts, edges = np.histogram(shares, np.linspace(0, top, 21))

    def draw(sheet: Sheet) -> None:
        axes = sheet.axes(_SHARE_USED, "Parts", height=150)
        axes.bar(edges[:-1], counts, 0.92 * top / 20, align="edge", color=BLUE, linewidth=0)
        axes.set_xlim(0, top)
        sheet.ticks(axes.xaxis, as_percent)
        sheet.ticks(axes.yaxis, whole=True)

    return Chart(
        f"Life used, over all {len(shares):,} parts", f"The median is {percent(float(np.median(shares)))}.", draw
    )
