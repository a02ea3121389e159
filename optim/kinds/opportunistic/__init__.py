"""What users see of the opportunistic kind."""

from formulations.opportunistic import Opportunistic
from optim.answers.programme import inspections
from optim.kinds.kind import Charts, Kind
from optim.kinds.opportunistic import decide, generate, text
from solvers.result import Result


def _charts(problem: Opportunistic, result: Result) -> Charts:
    from optim.kinds.opportunistic.plots import charts

    return charts(problem, result)


KIND = Kind(
    problem=Opportunistic,
    describe=text.describe,
    charts=_charts,
    programme=lambda problem, result: inspections(problem, result, problem.costs.inspection),
    decide=decide.DECIDE,
    generator=generate.GENERATOR,
)
