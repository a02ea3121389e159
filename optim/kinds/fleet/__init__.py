"""What users see of the fleet kind."""

from formulations.fleet import Fleet
from optim.kinds.fleet import generate, text, visits
from optim.kinds.kind import Charts, Kind
from solvers.result import Result


def _charts(problem: Fleet, result: Result) -> Charts:
    from optim.kinds.fleet.plots import charts

    return charts(problem, result)


KIND = Kind(
    problem=Fleet,
    describe=text.describe,
    charts=_charts,
    tables=text.tables,
    shortfall=text.shortfall,
    roster=visits.roster,
    generator=generate.GENERATOR,
)
