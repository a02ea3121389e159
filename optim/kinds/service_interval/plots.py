"""A service plan in charts."""

from collections.abc import Iterator

import numpy as np

from formulations.service_interval import ServiceInterval
from optim.answers.drawing.rows import first_of
from optim.answers.drawing.sheet import Chart, Sheet
from optim.answers.drawing.style import BLUE, CURRENT, GUIDE, PALE_BLUE, PLAN, SKY
from optim.answers.labels import current_plan, failure_flow, in_time
from optim.answers.wording import duration
from solvers.result import Result, details_in

_MOST_LEVELS = 6


def charts(problem: ServiceInterval, result: Result) -> Iterator[Chart]:
    yield _objective(problem, result)
    yield _flows(problem, result)


def _objective(problem: ServiceInterval, result: Result) -> Chart:
    details = details_in(result, problem)
    curve, first, current = details["curve"], details["levels"][0], current_plan(result, problem)

    def draw(sheet: Sheet) -> None:
        axes = sheet.axes(
            in_time(f"Interval of {first['name']}", problem), "Probability of being ready and free of failure"
        )
        sheet.line(axes, np.array(curve["interval"], float), np.array(curve["probability"], float), color=BLUE)
        label = f"This plan: {duration(first['interval'], problem.units)}"
        sheet.points(axes, first["interval"], result.objective or 0, label, **PLAN)
        if current:
            interval = current.decision["intervals"][first["name"]]
            label = f"Current plan: {duration(interval, problem.units)}"
            sheet.points(axes, interval, current.objective, label, **CURRENT)
        axes.set_ylim(bottom=max(axes.get_ylim()[0], 0))

    caption = "Higher is better. Frequent services take time, and rare ones let failures through."
    if len(problem.levels) > 1:
        caption += " Along the line, the other levels keep this plan's multiples, up to the horizon."
    return Chart("Readiness against the service interval", caption, draw)


def _flows(problem: ServiceInterval, result: Result) -> Chart:
    pairs = list(zip(details_in(result, problem)["levels"], problem.readiness.flows, strict=True))
    shown = (
        sorted(pairs, key=lambda pair: -(pair[0]["failures"] or 0))[:_MOST_LEVELS] if pairs[_MOST_LEVELS:] else pairs
    )

    def draw(sheet: Sheet) -> None:
        names, across = [level["name"] for level, _ in shown], in_time("Usage since the service", problem)
        up, span = failure_flow(problem, max(float(flow.rate_at(np.array(lv["interval"]))) for lv, flow in shown))
        for axes, (level, flow) in zip(sheet.panels(names, across, up, columns=2, height=170), shown, strict=True):
            interval, bins = level["interval"], level["records"]["histogram"] if "records" in level else []
            usage = np.linspace(0, max([1.3 * interval, *(each["to"] for each in bins)]), 151)[1:]
            rates, when_due = span * flow.rate_at(usage), span * float(flow.rate_at(np.array(interval)))
            seen = [span * (flow.sudden_rate + each["flow"]) for each in bins]
            top = 1.1 * max([*rates[4:], *seen, when_due])
            sheet.points(axes, interval, when_due, "Service falls due", **PLAN)
            sheet.line(axes, usage, np.minimum(rates, 100 * top), "All failures", color=BLUE)
            if flow.sudden_rate:
                sheet.key("Sudden failures alone", axes.axhline(span * flow.sudden_rate, **GUIDE))
            if bins:
                starts, widths = [each["from"] for each in bins], [each["to"] - each["from"] for each in bins]
                drawn = axes.bar(starts, seen, widths, align="edge", color=PALE_BLUE, edgecolor=SKY, linewidth=0.5)
                sheet.key("Records", drawn[0])
            axes.set(xlim=(0, usage[-1]), ylim=(0, top or 1))

    caption = "A service resets the failures that come from wear. It does nothing against sudden ones."
    return Chart("The failure flow", caption + first_of(len(shown), len(pairs), "levels", "those that fail most"), draw)
