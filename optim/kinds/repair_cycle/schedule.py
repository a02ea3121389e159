"""A repair cycle as jobs: each stop restores the parts of its level and of all those below."""

from formulations.repair_cycle import RepairCycle
from optim.answers.programme import Cycle, Programme, Task
from solvers.result import Result, decision_in


def names(problem: RepairCycle) -> list[str]:
    return list(problem.lineup.names)


def programme(problem: RepairCycle, result: Result) -> Programme:
    intervals = decision_in(result, problem)["intervals"]
    tasks = [Task(part.name, intervals[part.name], part.cost) for part in problem.parts]
    cycle = Cycle(tasks, lambda level, parts: f"Level {level} repair", problem.stop_cost)
    stops = ", with the cost of each stop" if problem.stop_cost else ""
    return Programme([cycle], f"It is the sum of the jobs{stops}.")
