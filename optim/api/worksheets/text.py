"""A ranked worksheet in words."""

from collections import Counter

from formulations.core.errors import listed, shorten
from formulations.reliability.ratings import CRITICALITY_CLASSES, RPN_CLASSES, RiskFigures
from optim.answers.summary import Summary, TextTable
from optim.answers.wording import counted, number
from optim.api.worksheets.result import FmecaResult, RankedMode

_GRAVE = 9  # the severity from which the usual scales mean harm to people, or a breach of the law
_ON_A_TERMINAL = 40  # characters of a cell


def label(mode: RankedMode) -> str:
    return ": ".join(filter(None, (mode["name"], mode["mode"]))) or f"row {mode['row']}"


def summarise_worksheet(result: FmecaResult, longest: int = _ON_A_TERMINAL) -> Summary:
    ranking, first, by_rpn = result.ranking, result.ranking[0], result.ranked_by == "rpn"
    score = f"an RPN of {number(first['rpn'])} ({first['rpn_class']})" if first["rpn"] else ""
    score = score or f"a criticality of {number(first['criticality'])} ({first['criticality_class']})"
    classes = Counter(mode["rpn_class"] if by_rpn else mode["criticality_class"] for mode in ranking)
    tally = ", ".join(f"{classes[n]:,} {n}" for n in (RPN_CLASSES if by_rpn else CRITICALITY_CLASSES) if classes[n])
    facts = [
        f"{counted(len(ranking), 'failure mode')}, by {'risk priority number' if by_rpn else 'criticality'}: {tally}."
    ]
    if grave := [f"rank {mode['rank']}" for mode in ranking if mode["severity"] >= _GRAVE]:
        facts.append(f"A severity of {_GRAVE} or more needs attention whatever its rank: see {listed(grave)}.")
    tables = [_table("The ranking", [(mode, mode) for mode in ranking], result, longest)]
    if revised := [(mode, after) for mode in ranking if (after := mode["after"])]:
        worst, figures = max(((mode, mode["after"] or mode) for mode in ranking), key=lambda pair: _score(pair[1]))
        facts.append(f"After the actions, the highest is {shorten(label(worst), 100)}, at {number(_score(figures))}.")
        tables.append(_table("After the actions", revised, result, longest, "action"))
    return Summary(f"The highest risk is {shorten(label(first), 100)}, with {score}.", facts, tables, result.warnings)


def _score(figures: RiskFigures) -> float:
    return figures["rpn"] or figures["criticality"]


def _table(
    title: str, modes: list[tuple[RankedMode, RiskFigures]], result: FmecaResult, longest: int, aside: str = "cause"
) -> TextTable:
    """With only the columns that the worksheet fills. Causes are shown where they tell a mode's rows apart."""
    texts = {"within": "In", "name": "Item", "mode": "Failure mode", aside: aside.capitalize()}
    if aside == "cause" and len({label(mode) for mode, _ in modes}) == len(modes):
        del texts["cause"]
    ratings = {"severity": "S", "occurrence": "O", "detection": "D", "rpn": "RPN", "rpn_class": "Risk"}
    ratings |= {"criticality": "S×O", "criticality_class": "Criticality"}
    rows = [{**mode, **figures, "was": _score(mode) if aside == "action" else None} for mode, figures in modes]
    headings = {"rank": "Rank", **texts, **ratings, "was": "RPN today" if result.ranked_by == "rpn" else "S×O today"}
    shown = [key for key in headings if any(row[key] for row in rows)]
    return TextTable(
        title, [headings[key] for key in shown], [[_cell(row[key], longest) for key in shown] for row in rows]
    )


def _cell(value: object, longest: int) -> str:
    return number(value) if isinstance(value, int | float) else shorten(str(value or "–"), longest)
