"""What users see of the repair-cycle kind."""

from formulations.repair_cycle import RepairCycle
from optim.kinds.kind import Charts, Kind
from optim.kinds.repair_cycle import generate, schedule, text
from solvers.result import Result


def _charts(problem: RepairCycle, result: Result) -> Charts:
    from optim.kinds.repair_cycle.plots import charts

    return charts(problem, result)


KIND = Kind(
    problem=RepairCycle,
    describe=text.describe,
    charts=_charts,
    tables=text.each_part,
    programme=schedule.programme,
    names=schedule.names,
    generator=generate.GENERATOR,
)
