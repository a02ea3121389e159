"""What users see of the opportunistic kind."""

from formulations.opportunistic import Opportunistic
from optim.kinds.kind import Charts, Kind
from optim.kinds.opportunistic import decide, generate, schedule, text
from solvers.result import Result


def _charts(problem: Opportunistic, result: Result) -> Charts:
    from optim.kinds.opportunistic.plots import charts

    return charts(problem, result)


KIND = Kind(
    problem=Opportunistic,
    describe=text.describe,
    charts=_charts,
    programme=schedule.programme,
    decide=decide.DECIDE,
    generator=generate.GENERATOR,
)
