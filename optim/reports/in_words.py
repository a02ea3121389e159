"""The figure for an answer with nothing to plot."""

from optim.answers.drawing.sheet import Chart, Sheet
from optim.answers.drawing.style import FONT_SIZE, INK, LINE_HEIGHT
from optim.answers.summary import Summary


def in_words(summary: Summary) -> Chart:
    def draw(sheet: Sheet) -> None:
        reasons = [*summary.facts, *summary.warnings][:5] or ["There is nothing to plot."]
        text = "\n".join(sheet.wrap(reason, sheet.width - 20, 6) for reason in reasons)
        axes = sheet.canvas(LINE_HEIGHT * (text.count("\n") + 2))
        axes.text(0, 4, text, va="top", fontsize=FONT_SIZE, color=INK)

    return Chart(summary.headline, "", draw)
