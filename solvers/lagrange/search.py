"""Rounds of prices and of local search, each longer than the last, so that there is a good answer at any time."""

import math
from collections.abc import Iterator
from functools import cache
from typing import cast

import numpy as np

from formulations.fleet import Fleet
from formulations.fleet.constraints import latest_jobs, named
from formulations.fleet.results import CLOSED_GAP, FleetDecision, gap
from formulations.fleet.results import Prices as PricesByPeriod
from formulations.numerics.arrays import Mask
from solvers.lagrange.annealing import Annealing
from solvers.lagrange.keeping import STAGES, Keeping
from solvers.lagrange.pacing import Pace
from solvers.lagrange.prices import Prices
from solvers.lagrange.state import COST, OVERLOAD, Record
from solvers.lagrange.tables import HOURS, VISITS, tabulate, with_whole_visits, without_costs
from solvers.milp.fleet_size import span_count
from solvers.run import Run, Stopped

# A fleet of more installed parts × periods than this has many assets to even out its load, and needs fewer passes.
_LARGE = 200_000
_DEFAULT_PASSES, _DEFAULT_PASSES_IF_LARGE = 4_000, 2_500
# The passes of prices and of local search in each round, and the first step of the prices.
_ROUNDS = ((40, 40, 1.0), (160, 260, 0.5), (500, 3_000, 0.15))
_LATER_ROUND = (200, 10_000, 0.02)
_PASSES_PER_ASSET = 200
_PROOF_PASSES, _RELIEF_PASSES = 600, 400
# The shares of the time left that a round's stages may take, and the share of the budget for keeping earlier dates.
_PRICING_TIME, _SEARCHING_TIME, _KEEPING = 0.3, 0.95, 0.25
# The MILP gets an instance with at most so many spans, for so many branches.
_SMALL, _NODES = 4_000, 300


class PricedSearch:
    """With `wanted` jobs, the answer is the plan near the cheapest that keeps most of them."""

    def __init__(self, fleet: Fleet, run: Run, wanted: Mask | None = None) -> None:
        self._fleet, self._run, self._pace = fleet, run, Pace(run, self._report)
        self._tables, self._scales = tabulate(fleet)
        self._prices = Prices(self._tables)
        # Closed periods have no price, so the search is kept out of them, unless the ages leave no choice.
        if not self._plainly_infeasible():
            self._tables = self._tables._replace(available=self._prices.open_periods())
        self._annealing = Annealing(self._tables, run.rng)
        self._keeping = None if wanted is None else Keeping(fleet, wanted)
        self._records = [self._annealing.record]
        self._reported, self._cost = (math.inf, math.inf), math.inf
        self._planned = run.plan(_DEFAULT_PASSES_IF_LARGE if self._prices.jobs.size > _LARGE else _DEFAULT_PASSES)
        reserve = 0.0 if wanted is None else _KEEPING
        self._passes_for_keeping = int(reserve * self._planned)
        self._seconds_for_keeping = reserve * run.seconds_left if run.seconds_left < math.inf else 0.0

    def solve(self) -> None:
        run = self._run
        run.count()
        try:
            self._annealing.construct()
            self._report()
            self._find_cheapest()
            if self._keeping is not None and not self._is_ruled_out():
                self._keep_dates(self._keeping)
        finally:
            self._report()
            if self._keeping is not None:
                self._choose(self._keeping)
        if self._pace.hurried and not run.optimal:
            raise Stopped("time_limit")

    def _find_cheapest(self) -> None:
        run, pace = self._run, self._pace
        for number, (pricing, searching, step) in enumerate(self._rounds()):
            if self._cost == math.inf and (number == 1 or self._plainly_infeasible()):
                self._settle_feasibility()
            if self._is_ruled_out() or run.optimal or (pace.hurried and self._cost < math.inf):
                return
            stage = pace.stage(pricing, _PRICING_TIME * self._seconds_left(), lambda: run.optimal)
            self._prices.improve(stage, pricing, step)
            self._annealing.restart(self._prices.best)
            stage = pace.stage(searching, _SEARCHING_TIME * self._seconds_left(), lambda: run.optimal)
            self._annealing.anneal(self._prices.best, stage)
            if number == 1 and not run.optimal and span_count(self._fleet) <= _SMALL:
                self._hand_to_milp()

    def _rounds(self) -> Iterator[tuple[int, int, float]]:
        """The last is cut to what is left. A few assets gain more from fresh starts than from slow cooling."""
        longest, rounds = _PASSES_PER_ASSET * len(self._tables.visit_cost), iter(_ROUNDS)
        while (left := self._planned - self._passes_for_keeping - int(self._run.evaluations)) >= 4:
            pricing, searching, step = next(rounds, _LATER_ROUND)
            if step == _LATER_ROUND[2] and searching > longest:
                pricing = pricing * longest // searching
            searching = min(searching, longest)
            if left < 1.5 * (pricing + searching):
                pricing = left * pricing // (pricing + searching)
                searching = left - pricing
            yield pricing, searching, step

    def _seconds_left(self) -> float:
        return self._run.seconds_left - self._seconds_for_keeping

    def _hand_to_milp(self) -> None:
        from solvers.milp.fleet_search import FleetSearch

        self._cost = min(self._cost, FleetSearch(self._fleet, self._run, _NODES).solve())

    def _keep_dates(self, keeping: Keeping) -> None:
        run = self._run
        if run.decision is not None:
            keeping.consider(self._fleet.layout.jobs(cast(FleetDecision, run.decision)))
        passes = min(self._passes_for_keeping, self._planned - int(run.evaluations))
        count = min(STAGES, passes // 4)
        stages = (
            self._pace.stage(passes // count, _SEARCHING_TIME * run.seconds_left / (count - done))
            for done in range(count)
        )
        if not self._plainly_infeasible():
            keeping.search(Annealing(self._tables, run.rng), self._prices.best, stages)

    def _choose(self, keeping: Keeping) -> None:
        run, layout = self._run, self._fleet.layout
        if run.decision is not None:
            keeping.consider(layout.jobs(cast(FleetDecision, run.decision)))
        if keeping.has_plan:
            run.keep(layout.decision(keeping.cheapest[1]))
            cost, jobs = keeping.choice
            run.decision, run.details["kept"] = dict(layout.decision(jobs)), keeping.kept
            run.bound = min(run.bound or 0.0, keeping.cheapest[0])
            run.optimal = gap(cost, run.bound) <= CLOSED_GAP

    def _report(self) -> None:
        """Tell the run of the best plan, bound and prices so far."""
        run, record = self._run, min(self._records, key=_standing)
        if _standing(record) < self._reported and not (record.score[OVERLOAD] or self._fleet.impossible):
            self._reported = _standing(record)
            self._cost = min(self._cost, run.keep(self._fleet.layout.decision(record.jobs)))
        if self._cost == math.inf:
            self._report_nearest()
        if self._plainly_infeasible():
            return
        run.prove_bound(min(max(self._prices.bound, 0.0) * self._scales.cost, self._cost))
        run.details["prices"] = self._prices_by_period()
        if run.bound is not None and self._cost < math.inf and gap(self._cost, run.bound) <= CLOSED_GAP:
            run.prove_optimal()

    def _report_nearest(self) -> None:
        layout = self._fleet.layout
        plans = [record.jobs for record in self._records if record.score[OVERLOAD] < math.inf]
        if self._run.nearest is not None:
            plans.append(layout.jobs(cast(FleetDecision, self._run.nearest)))
        if plans:
            self._run.nearest = dict(layout.decision(min(plans, key=layout.total_overload)))

    def _prices_by_period(self) -> PricesByPeriod:
        limits, prices = self._fleet.limits, self._prices.best * self._scales.cost
        return {
            "hours": None if limits.hours is None else (prices[HOURS] / self._scales.hours).tolist(),
            "visits": None if limits.visits is None else prices[VISITS].tolist(),
        }

    def _plainly_infeasible(self) -> bool:
        return bool(self._fleet.impossible) or self._prices.bound == math.inf

    def _is_ruled_out(self) -> bool:
        return bool(self._fleet.impossible) or self._run.infeasibility is not None

    def _settle_feasibility(self) -> None:
        """With no plan so far, set the costs aside: seek the least overload, then a proof that there must be some."""
        layout = self._fleet.layout
        tables = without_costs(self._tables._replace(available=layout.available))
        # The end of a limit that no job can use still lessens an overload.
        whole = np.maximum(tables.limits, [layout.hours_limit / self._scales.hours, layout.visits_limit])
        proof, relief = (
            Prices(with_whole_visits(tables), costless=True),
            Annealing(tables._replace(limits=whole), self._run.rng),
        )
        self._records.append(relief.record)

        def is_relieved() -> bool:
            return not relief.record.score[OVERLOAD]

        def is_settled() -> bool:
            return is_relieved() or proof.bound > 0 or bool(self._fleet.impossible)

        left = self._planned - int(self._run.evaluations)
        passes = min(_RELIEF_PASSES, max(left // 2, 1))
        try:
            relief.relieve(self._pace.stage(passes, self._seconds_left() / 2, is_relieved))
            passes = min(_PROOF_PASSES, left - passes)
            proof.improve(self._pace.stage(passes, self._seconds_left() / 2, is_settled), passes)
        finally:
            if proof.bound > 0:
                self._run.prove_infeasible(self._why_not(proof))

    def _why_not(self, proof: Prices) -> str:
        if proof.bound == math.inf:
            layout = self._fleet.layout
            lost = np.flatnonzero(latest_jobs(layout, proof.allowed)[1] >= 0).tolist()
            stuck = [named(layout, item) for item in lost if item not in self._fleet.impossible]
            others = f", nor for {len(stuck) - 1:,} more" if len(stuck) > 1 else ""
            return f"No period has room in time for the job that keeps the max_age of {stuck[0]}{others}."
        weights = proof.best.sum(axis=0)
        periods = np.flatnonzero(weights >= 1e-9 * weights.max())
        where = f"period {periods[0]}" if len(periods) == 1 else f"periods {periods[0]} to {periods[-1]}"
        return f"The jobs that keep every max_age exceed the limits in {where}."


def _standing(record: Record) -> tuple[float, float]:
    """Least first. A record of tables without costs has a cost of 0, and gives way to any other of its overload."""
    return record.score[OVERLOAD], record.score[COST] or math.inf


@cache
def compile_kernels() -> None:
    fleet = Fleet(horizon=2, parts=[{"name": "a", "preventive_cost": 1, "max_age": 1}], assets=[{"name": "a"}])
    tables = tabulate(fleet)[0]
    Prices(tables)
    Annealing(tables, np.random.default_rng(0)).construct()
