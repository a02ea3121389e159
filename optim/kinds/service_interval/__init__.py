"""What users see of the service-interval kind."""

from formulations.service_interval import ServiceInterval
from optim.kinds.kind import Charts, Kind
from optim.kinds.service_interval import schedule, text
from solvers.result import Result


def _charts(problem: ServiceInterval, result: Result) -> Charts:
    from optim.kinds.service_interval.plots import charts

    return charts(problem, result)


KIND = Kind(
    problem=ServiceInterval, describe=text.describe, charts=_charts, programme=schedule.programme, names=schedule.names
)
