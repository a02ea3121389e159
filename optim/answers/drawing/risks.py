"""The ratings of an FMECA in charts."""

from collections import Counter
from collections.abc import Sequence

from matplotlib.colors import to_rgba
from matplotlib.patches import Patch, Rectangle

from formulations.reliability.ratings import CRITICALITY_CLASSES, RiskFigures, class_of
from optim.answers.drawing.rows import MOST_ROWS, bars, first_of, named_rows, spans
from optim.answers.drawing.sheet import Chart, Sheet
from optim.answers.drawing.style import BLUE, FONT_SIZE, INK, ORANGE, PURPLE, RED, RULE, SKY
from optim.answers.wording import number

_COLOURS = {"very high": PURPLE, "high": RED, "medium": ORANGE, "low": SKY}
_RPN = "The risk priority number is severity × occurrence × detection: medium from 100, and high from 500."
_CRITICALITY = "Criticality is severity × occurrence: medium from 40, high from 50, and very high from 70."


def ranking_chart(names: Sequence[str], ranked: Sequence[RiskFigures], things: str) -> Chart:
    rows, by_rpn = ranked[:MOST_ROWS], any(row["rpn"] for row in ranked)
    values = [_score(row, by_rpn) for row in rows]
    classes = [row["rpn_class"] if by_rpn else row["criticality_class"] for row in rows]
    notes = [f"{number(value)} {name}" if name else "no RPN" for value, name in zip(values, classes, strict=True)]
    colours = [_COLOURS[name or "low"] for name in classes]
    return Chart(
        "The ranking by risk",
        (_RPN if by_rpn else _CRITICALITY) + first_of(len(rows), len(ranked), things),
        lambda sheet: bars(sheet, names[:MOST_ROWS], values, _measure(by_rpn), notes, colours=colours),
    )


def action_chart(names: Sequence[str], pairs: Sequence[tuple[RiskFigures, RiskFigures]]) -> Chart:
    by_rpn = all(today["rpn"] for today, _ in pairs)
    scores = [(_score(today, by_rpn), _score(after, by_rpn)) for today, after in pairs[:MOST_ROWS]]

    def draw(sheet: Sheet) -> None:
        notes = [f"{number(today)} → {number(after)}" for today, after in scores]
        axes, middles = named_rows(sheet, names[:MOST_ROWS], _measure(by_rpn), notes)
        spans(axes, [(0, today) for today, _ in scores], middles, RULE)
        sheet.key("Today", Patch(facecolor=RULE, linewidth=0))
        sheet.points(axes, [after for _, after in scores], middles, "After the action", marker="D", color=BLUE)
        axes.set_xlim(0, 1.02 * max(map(max, scores)))

    caption = "The modes that were rated again for after their action." + first_of(len(scores), len(pairs), "modes")
    return Chart("What the actions change", caption, draw)


def matrix_chart(rows: Sequence[RiskFigures]) -> Chart:
    counts = Counter((round(row["occurrence"]), round(row["severity"])) for row in rows)

    def draw(sheet: Sheet) -> None:
        axes = sheet.axes("Occurrence", "Severity", height=240)
        axes.grid(False)
        for name, colour in _COLOURS.items():
            sheet.key(name.capitalize(), Patch(facecolor=to_rgba(colour, 0.6), linewidth=0))
        for across, up in ((across, up) for across in range(1, 11) for up in range(1, 11)):
            count, colour = counts[across, up], _COLOURS[class_of(across * up, CRITICALITY_CLASSES)]
            fill = to_rgba(colour, 0.75 if count else 0.2)
            axes.add_artist(Rectangle((across - 0.5, up - 0.5), 1, 1, facecolor=fill, edgecolor="white"))
            if count:
                axes.text(across, up, str(count), ha="center", va="center", fontsize=FONT_SIZE, color=INK)
        axes.set(xlim=(0.5, 10.5), ylim=(0.5, 10.5))
        for axis in (axes.xaxis, axes.yaxis):
            sheet.named_ticks(axis, {rating: str(rating) for rating in range(1, 11)})

    return Chart("The criticality matrix", f"Each figure counts the modes with those ratings. {_CRITICALITY}", draw)


def _score(row: RiskFigures, by_rpn: bool) -> float:
    return row["rpn"] or 0 if by_rpn else row["criticality"]


def _measure(by_rpn: bool) -> str:
    return "Risk priority number" if by_rpn else "Criticality"
