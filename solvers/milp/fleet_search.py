"""A fleet's models in HiGHS: first any plan within the limits, or a proof that there is none, then the cheapest."""

import math
from collections.abc import Callable
from typing import Any, cast

import numpy as np

from formulations.fleet import Fleet
from formulations.fleet.constraints import latest_jobs, violations
from formulations.fleet.details import total_cost
from formulations.fleet.results import CLOSED_GAP, FleetDecision, gap
from formulations.numerics.arrays import Floats, Mask
from solvers.milp.fleet_model import cost_model, overload_model
from solvers.milp.highs import Options, compile_matrix, minimise, using_pyomo
from solvers.run import Run

# A fair plan's cost in the model, which keeps HiGHS's absolute tolerances far below the gaps that matter.
_COST_SCALE = 1e4
# Dearer spans count as this, which leaves a bound true and keeps HiGHS within the numbers that it can handle.
_DEAREST = 1e10
# The least bound on the overload, in longest jobs, that HiGHS's tolerances cannot explain.
_SURE_OVERLOAD = 1e-6


class FleetSearch:
    """Carries on from the run's plan, if it has one. `nodes` limits the branches, which unlike a time is repeatable."""

    def __init__(self, fleet: Fleet, run: Run, nodes: int | None = None) -> None:
        self._fleet, self._layout, self._run = fleet, fleet.layout, run
        self._options: Options = {} if nodes is None else {"mip_max_nodes": nodes}
        self._hour = self._layout.longest_hours
        self._cost = self._overload = math.inf
        self._jobs = latest_jobs(self._layout, self._layout.available[self._layout.asset_of])[0]
        if (known := run.decision or run.nearest) is not None:
            self._jobs = self._layout.jobs(cast(FleetDecision, known))
        if run.decision is not None:
            self._cost = total_cost(self._layout, fleet.costs, self._jobs)

    def solve(self) -> float:
        """Gives the cost of the best plan."""
        if self._fleet.impossible:
            return math.inf
        self._consider(self._jobs)
        if self._cost == math.inf:
            self._find_any_plan()
        if self._cost < math.inf:
            self._find_cheapest_plan()
        if not self._run.optimal:
            self._run.check()
        return self._cost

    def _find_any_plan(self) -> None:
        def take_bound(bound: float) -> None:
            if bound > _SURE_OVERLOAD and self._cost == math.inf:
                self._run.prove_infeasible("The jobs that keep every max_age do not fit within the limits.")

        self._minimise(lambda: overload_model(self._layout, self._hour, self._run.check), take_bound)

    def _find_cheapest_plan(self) -> None:
        fleet, run = self._fleet, self._run
        when_due = total_cost(self._layout, fleet.costs, fleet.when_due())
        unit = min(self._cost, when_due or math.inf) / _COST_SCALE

        def take_bound(bound: float) -> None:
            run.prove_bound(min(max(bound, 0.0) * unit, self._cost))

        def scaled(costs: Floats) -> Floats:
            return np.minimum(costs / unit, _DEAREST)

        if not self._layout.available[self._layout.asset_of].any():  # the plan without jobs is the only one
            run.prove_bound(self._cost)
        elif self._cost:
            self._minimise(lambda: cost_model(fleet, self._hour, scaled, run.check), take_bound)
        if gap(self._cost, run.bound or 0.0) <= CLOSED_GAP:
            run.prove_optimal()

    def _minimise(self, build: Callable[[], Any], take_bound: Callable[[float], None]) -> None:
        layout = self._layout
        with using_pyomo(self._run.check):
            model = build()
            matrix, variables = compile_matrix(model)
        column_of = {id(variable): column for column, variable in enumerate(variables)}
        columns = np.array([column_of[id(job)] for job in model.job.values()])
        cells = tuple(np.array([(layout.items[asset, part], period) for asset, part, period in model.job]).T)
        # HiGHS completes a start from its binary variables.
        start = np.zeros(len(variables))
        start[columns] = self._jobs[cells]
        for (asset, _, period), done in zip(model.job, self._jobs[cells], strict=True):
            if done:
                start[column_of[id(model.visit[asset, period])]] = 1.0

        def take_solution(values: Floats) -> None:
            jobs = layout.no_jobs()
            jobs[cells] = values[columns] > 0.5
            self._consider(jobs)

        minimise(matrix, self._options, self._run, take_solution, take_bound, start)

    def _consider(self, jobs: Mask) -> None:
        layout = self._layout
        if not violations(layout, jobs):
            # A tie stays with the first plan, so that rounding in the user's units does not choose between them.
            if total_cost(layout, self._fleet.costs, jobs) < self._cost * (1 - 1e-9):
                self._cost, self._jobs = self._run.offer(layout.decision(jobs)), jobs
            return
        if (overload := layout.total_overload(jobs)) < self._overload:
            self._overload, self._run.nearest = overload, dict(layout.decision(jobs))
