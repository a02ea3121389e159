"""The report of `fmeca`."""

from optim.answers.drawing.risks import action_chart, matrix_chart, ranking_chart
from optim.answers.summary import MOST_ROWS, LongTable, TextTable
from optim.api.worksheets.result import FmecaResult
from optim.api.worksheets.text import label, summarise_worksheet
from optim.reports.page import Page

_LONGEST_CELL = 2000


def page_of(result: FmecaResult) -> Page:
    ranking = result.ranking
    charts = [ranking_chart(list(map(label, ranking)), ranking, "modes"), matrix_chart(ranking)]
    if revised := [(mode, after) for mode in ranking if (after := mode["after"])]:
        charts.append(action_chart([label(mode) for mode, _ in revised], revised))
    inputs = [
        TextTable("How the columns were read", ("header", "read as"), [(h, r) for r, h in result.columns.items()])
    ]
    if told := [role for role in ("effect", "cause", "action") if role in result.columns]:
        rows = [
            (str(mode["rank"]), str(mode["row"]), label(mode), *(str(mode.get(role) or "–") for role in told))
            for mode in ranking[:MOST_ROWS]
        ]
        inputs.append(LongTable("What the worksheet says", ("rank", "row", "mode", *told), rows, len(ranking)))
    summary = summarise_worksheet(result, _LONGEST_CELL)
    return Page(subject="FMECA worksheet", name=result.name, summary=summary, charts=charts, inputs=inputs)
