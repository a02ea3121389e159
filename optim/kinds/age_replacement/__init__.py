"""What users see of the age-replacement kind."""

from formulations.age_replacement import AgeReplacement
from optim.kinds.age_replacement import schedule, text
from optim.kinds.kind import Charts, Kind
from solvers.result import Result


def _charts(problem: AgeReplacement, result: Result) -> Charts:
    from optim.kinds.age_replacement.plots import charts

    return charts(problem, result)


KIND = Kind(problem=AgeReplacement, describe=text.describe, charts=_charts, programme=schedule.programme)
