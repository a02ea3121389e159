"""What users see of the risk-schedule kind."""

from formulations.risk_schedule import RiskSchedule
from optim.kinds.kind import Charts, Kind
from optim.kinds.risk_schedule import schedule, text
from solvers.result import Result


def _charts(problem: RiskSchedule, result: Result) -> Charts:
    from optim.kinds.risk_schedule.plots import charts

    return charts(problem, result)


KIND = Kind(
    problem=RiskSchedule, describe=text.describe, charts=_charts, programme=schedule.programme, names=schedule.names
)
