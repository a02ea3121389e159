"""What users see of the delay-time kind."""

from formulations.delay_time import DelayTime
from optim.answers.programme import inspections
from optim.kinds.delay_time import decide, generate, text
from optim.kinds.kind import Charts, Kind
from solvers.result import Result


def _charts(problem: DelayTime, result: Result) -> Charts:
    from optim.kinds.delay_time.plots import charts

    return charts(problem, result)


KIND = Kind(
    problem=DelayTime,
    describe=text.describe,
    charts=_charts,
    programme=lambda problem, result: inspections(problem, result, problem.costs.inspection),
    decide=decide.DECIDE,
    generator=generate.GENERATOR,
)
