"""From a plant's fleet to its dated jobs, spares and yearly cost."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from formulations.core.errors import listed
from formulations.fleet import Fleet
from formulations.fleet.keys import Asset
from optim.answers.wording import number
from optim.api.solving import solve
from optim.planning.scheduling import fleet_schedule
from optim.plant.answer import PlantPlan
from optim.plant.changes import changes_since, out_of_step, wanted_jobs
from optim.plant.instance import with_room_for_delays
from optim.plant.spares import spares_of
from optim.plant.weeks import Weeks
from optim.plant.yearly import yearly_costs
from optim.reading.plant.inventory import Inventory
from optim.reading.plant.previous import PreviousPlan
from solvers.result import Result, decision_in, details_in
from solvers.run import Budget, Progress

StageCallback = Callable[[str, float | None], object]
_CUT_SHORT = {"time_limit": "The time limit", "interrupt": "An interrupt"}
_Item = TypeVar("_Item")


@dataclass(frozen=True)
class Search:
    """`tell` takes a stage's name, and the share of it that is done if that is known."""

    seed: int
    budget: Budget
    tell: StageCallback

    def each(self, stage: str, items: Collection[_Item]) -> Iterator[_Item]:
        for done, item in enumerate(items):
            self.tell(stage, done / len(items))
            yield item

    def run(self, fleet: Fleet, weeks: Weeks, previous: PreviousPlan | None) -> Result:
        def report(progress: Progress) -> None:
            self.tell("Scheduling", progress.fraction)

        self.tell("Scheduling", None)
        options = None if previous is None else {"keep": wanted_jobs(fleet, weeks, previous)}
        return solve(fleet, "lagrange", seed=self.seed, options=options, callback=report, **self.budget.model_dump())


def solved(
    answer: PlantPlan,
    fleet: Fleet,
    inventory: Inventory,
    assets: Sequence[Asset],
    weeks: Weeks,
    previous: PreviousPlan | None,
    search: Search,
) -> PlantPlan:
    notes = [] if previous is None else out_of_step(previous, weeks)
    result = search.run(fleet, weeks, previous)
    if result.decision is not None and (roomier := with_room_for_delays(fleet, decision_in(result, fleet), weeks)):
        if result.stopped_by == "interrupt":  # the plan so far would pass a max_age
            raise KeyboardInterrupt
        fleet = roomier
        lowered = (f"{number(part.max_age)} for {part.name}" for part in fleet.parts if part.max_age)
        notes.append(f"So that no job waits past a max_age for an open day, the plan keeps to {listed(lowered)}.")
        result = search.run(fleet, weeks, previous)
    if result.stopped_by in _CUT_SHORT and result.status != "optimal":
        notes.append(f"{_CUT_SHORT[result.stopped_by]} ended the search early, so a better plan may exist.")
    answer = replace(answer, instance=fleet, result=result, notes=[*notes, *answer.notes])
    if result.decision is None:
        return answer
    decision, details = decision_in(result, fleet), details_in(result, fleet)
    jobs, rows = fleet.layout.jobs(decision), search.each("Counting spares", range(len(fleet.parts)))
    spares = {fleet.parts[row].name: spares_of(fleet.layout, jobs, row, details, search.seed) for row in rows}
    search.tell("Dating the jobs", None)
    schedule = fleet_schedule(
        fleet, replace(result, details={**details, "spares": spares}), weeks.start, job_dates=weeks.job_dates
    )
    yearly = yearly_costs(fleet, decision, inventory, answer.parts, assets)
    answer = replace(answer, schedule=schedule, spares=spares, yearly_cost=yearly)
    return replace(
        answer, changes=previous and changes_since(previous, fleet, weeks, answer.jobs, answer.parts, result)
    )
