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
    size = f"{counted(len(result.tree.gates), 'gate')} and {counted(len(result.tree.events), 'event')}"
    facts, tables = [f"{'From' if result.probability is None else 'Exact, from'} {size}."], []
    if (count := result.cut_set_count) is not None:
        facts.append(f"Minimal cut sets: {number(count)}{' (conservative)' * result.conservative}.")
    if result.cut_sets:
        known = result.probability is not None
        rows = [
            [
                number(row["probability"] if known else len(row["events"]), 4),
                ", ".join(row["events"]) or "(none needed)",
            ]
            for row in result.cut_sets
        ]
        first = f"The {len(rows):,} {'most probable' if known else 'shortest'} minimal cut sets"
        title = "Minimal cut sets" if len(rows) == count else first
        tables.append(TextTable(title, ["Probability" if known else "Size", "Events"], rows))
    if result.importance:
        no_ratio = UNBOUNDED if result.probability else "–"
        rows = [
            [name, *(no_ratio if measures[key] is None else number(measures[key], 4) for key in _MEASURES)]
            for name, measures in result.importance.items()
        ]
        tables.append(TextTable("Importance", ["Event", *_MEASURES.values()], rows))
    return Summary(_headline(result), facts, tables, result.warnings)


def _headline(result: FaultTreeResult) -> str:
    start = f"The top event ({shorten(result.top)})"
    if result.probability is None:
        return f"{start} has cut sets, but no probability, as not every event has one."
    when = (
        "" if result.time is None else f" {'at' if result.repairs else 'within'} {duration(result.time, result.units)}"
    )
    chance = probability(result.probability) if result.probability > 0.9999 else number(result.probability, 6)
    return f"{start} has probability {chance}{when}."
