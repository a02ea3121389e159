"""The report of `fault-tree`."""

from collections.abc import Iterator
from itertools import islice

from formulations.reliability.fault_tree.tree import Chance, Event, Gate
from optim.answers.drawing.rows import bars, first_of
from optim.answers.drawing.sheet import Chart
from optim.answers.drawing.ticks import as_percent
from optim.answers.drawing.tree import tree_chart
from optim.answers.summary import MOST_ROWS, LongTable
from optim.answers.wording import number, percent
from optim.api.fault_trees.result import FaultTreeResult
from optim.api.fault_trees.text import summarise_tree
from optim.reports.inputs import in_words
from optim.reports.page import Page

_MOST_BARS = 15


def page_of(result: FaultTreeResult) -> Page:
    tree = result.tree
    gates = [
        (name, _rule(gate), in_words(gate.inputs))
        for name, gate in islice(reversed(dict(tree.gates).items()), MOST_ROWS)
    ]
    events = [(name, _chance(event)) for name, event in islice(tree.events.items(), MOST_ROWS)]
    return Page(
        subject="Fault tree",
        name=result.name,
        status="Cut sets only" if result.probability is None else "Exact",
        tone="good",
        summary=summarise_tree(result),
        charts=list(_charts(result)),
        inputs=[
            LongTable("Gates", ("name", "rule", "inputs"), gates, len(tree.gates)),
            LongTable("Events", ("name", "probability or lifetime"), events, len(tree.events)),
        ],
    )


def _rule(gate: Gate) -> str:
    return f"at least {gate.least}" if gate.kind == "atleast" else gate.kind


def _chance(event: Event) -> str:
    if event is None:
        return "not given"
    return in_words(event.occurs if isinstance(event, Chance) else event)


def _charts(result: FaultTreeResult) -> Iterator[Chart]:
    yield tree_chart(result.tree)
    if result.probability is not None and (cut_sets := (result.cut_sets or [])[:_MOST_BARS]):
        names = [" + ".join(row["events"]) or "(none needed)" for row in cut_sets]
        chances = [row["probability"] for row in cut_sets]
        yield Chart(
            "The likeliest ways to the top event",
            "Each is a minimal cut set: failures that together are enough"
            + (", if nothing else has failed." if result.conservative else ".")
            + first_of(len(names), result.cut_set_count or len(names), "cut sets"),
            lambda sheet: bars(sheet, names, chances, "Probability", [number(chance, 3) for chance in chances]),
        )
    measures = (result.importance or {}).items()
    shares = {name: share for name, row in measures if (share := row["fussell_vesely"]) is not None}
    if events := list(islice(shares, _MOST_BARS)):
        values, across = [shares[name] for name in events], "Share of the top event's probability"
        yield Chart(
            "Which events matter most",
            "How much less likely the top event would be if the event could not occur (Fussell-Vesely importance)."
            + first_of(len(events), len(shares), "events"),
            lambda sheet: bars(sheet, events, values, across, list(map(percent, values)), label=as_percent),
        )
