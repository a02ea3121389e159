"""A fault-tree analysis in words."""

from formulations.core.errors import shorten
from optim.answers.summary import UNBOUNDED, Summary, TextTable
from optim.answers.wording import counted, duration, number, probability
from optim.api.fault_trees.result import FaultTreeResult

_MEASURES = {
    "probability": "Probability",
    "birnbaum": "Birnbaum",
    "fussell_vesely": "Fussell-Vesely",
    "risk_achievement_worth": "Achievement worth",
    "risk_reduction_worth": "Reduction worth",
}


def summarise_tree(result: FaultTreeResult) -> Summary:
    by_when = "" if result.time is None else f" within {duration(result.time, result.units)}"
    chance = probability(result.probability) if result.probability > 0.9999 else number(result.probability, 6)
    headline = f"The top event ({shorten(result.top)}) has probability {chance}{by_when}."
    size = f"{counted(len(result.tree.gates), 'gate')} and {counted(len(result.tree.events), 'event')}"
    facts, tables = [f"Exact, from {size}."], []
    if (count := result.cut_set_count) is not None:
        facts.append(f"Minimal cut sets: {number(count)}.")
    if result.cut_sets:
        rows = [[number(row["probability"], 4), ", ".join(row["events"]) or "(none needed)"] for row in result.cut_sets]
        title = "Minimal cut sets" if len(rows) == count else f"The {len(rows):,} most probable minimal cut sets"
        tables.append(TextTable(title, ["Probability", "Events"], rows))
    if result.importance:
        no_ratio = UNBOUNDED if result.probability else "–"
        rows = [
            [name, *(no_ratio if measures[key] is None else number(measures[key], 4) for key in _MEASURES)]
            for name, measures in result.importance.items()
        ]
        tables.append(TextTable("Importance", ["Event", *_MEASURES.values()], rows))
    return Summary(headline, facts, tables, result.warnings)
