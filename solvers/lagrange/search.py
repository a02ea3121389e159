"""Rounds of prices and of local search, each longer than the last, so that there is a good answer at any time."""

import math
from collections.abc import Callable, Iterator
from functools import cache
from itertools import takewhile

import numpy as np

from formulations.fleet import Fleet
from formulations.fleet.constraints import latest_jobs, named
from formulations.fleet.results import CLOSED_GAP, gap
from formulations.fleet.results import Prices as PricesByPeriod
from solvers.lagrange.annealing import Annealing
from solvers.lagrange.prices import Prices
from solvers.lagrange.state import COST, OVERLOAD, Record
from solvers.lagrange.tables import HOURS, VISITS, tabulate, without_costs
from solvers.run import Run

DEFAULT_PASSES = 4_000
# The passes of prices and of local search in each round.
_ROUNDS = ((40, 40), (200, 200), (1_000, 2_500))
_PASSES_PER_ASSET = 200
_PROOF_PASSES, _RELIEF_PASSES = 600, 300
_PASSES_BETWEEN_REPORTS = 200


class PricedSearch:
    def __init__(self, fleet: Fleet, run: Run) -> None:
        self._fleet, self._run = fleet, run
        self._tables, self._scales = tabulate(fleet)
        self._prices, self._annealing = Prices(self._tables), Annealing(self._tables, run.rng)
        self._records = [self._annealing.record]
        self._reported = (math.inf, math.inf)
        self._cost = math.inf

    def solve(self) -> None:
        run = self._run
        planned = run.plan(DEFAULT_PASSES)
        run.count()
        self._annealing.construct()
        try:
            self._report()
            for number, (pricing, searching) in enumerate(self._rounds(planned)):
                if run.optimal:
                    return
                if math.isinf(self._cost) and (number == 1 or self._plainly_infeasible()) and self._rule_out():
                    return
                self._spend(self._prices.improve(pricing, 0.3**number))
                self._spend(self._annealing.anneal(self._prices.best, searching))
        finally:
            self._report()

    def _rounds(self, planned: int) -> Iterator[tuple[int, int]]:
        """The last is cut to what is left. A few assets gain more from fresh starts than from slow cooling."""
        longest, rounds = _PASSES_PER_ASSET * len(self._tables.visit_cost), iter(_ROUNDS)
        while (left := planned - int(self._run.evaluations)) >= 4:
            pricing, searching = next(rounds, (0, 4 * _ROUNDS[-1][1]))
            searching = min(searching, longest)
            if left < 1.5 * (pricing + searching):
                pricing = left * pricing // (pricing + searching)
                searching = left - pricing
            yield pricing, searching

    def _spend(self, passes: Iterator[None]) -> None:
        for done, _ in enumerate(passes, 1):
            if done % _PASSES_BETWEEN_REPORTS == 0:
                self._report()
            if self._run.optimal:
                return
            self._run.check()
            self._run.count()
        self._report()

    def _report(self) -> None:
        """Tell the run of the best plan, bound and prices so far."""
        run, record = self._run, min(self._records, key=_standing)
        if _standing(record) < self._reported and record.score[OVERLOAD] < math.inf:
            self._reported, decision = _standing(record), self._fleet.layout.decision(record.jobs)
            if record.score[OVERLOAD] or self._fleet.impossible:
                run.nearest = dict(decision)
            else:
                self._cost = min(self._cost, run.keep(decision))
        if self._fleet.impossible:
            return
        run.prove_bound(min(max(self._prices.bound, 0.0) * self._scales.cost, self._cost))
        run.details["prices"] = self._prices_by_period()
        if run.bound is not None and self._cost < math.inf and gap(self._cost, run.bound) <= CLOSED_GAP:
            run.prove_optimal()

    def _prices_by_period(self) -> PricesByPeriod:
        limits, prices = self._fleet.limits, self._prices.best * self._scales.cost
        return {
            "hours": None if limits.hours is None else (prices[HOURS] / self._scales.hours).tolist(),
            "visits": None if limits.visits is None else prices[VISITS].tolist(),
        }

    def _plainly_infeasible(self) -> bool:
        return bool(self._fleet.impossible) or self._prices.bound == math.inf

    def _rule_out(self) -> bool:
        """With no plan so far, set the costs aside: seek a proof that there is none, and the least overload."""
        tables = without_costs(self._tables)
        proof, relief = Prices(tables), Annealing(tables, self._run.rng)
        self._records.append(relief.record)
        self._spend(_until(proof.improve(_PROOF_PASSES), lambda: proof.bound > 0 or bool(self._fleet.impossible)))
        if proof.bound > 0:
            self._run.prove_infeasible(self._why_not(proof))
        self._spend(_until(relief.relieve(_RELIEF_PASSES), lambda: not relief.record.score[OVERLOAD]))
        return proof.bound > 0 or bool(self._fleet.impossible)

    def _why_not(self, proof: Prices) -> str:
        if proof.bound == math.inf:
            layout = self._fleet.layout
            stuck = [named(layout, int(item)) for item in np.flatnonzero(latest_jobs(layout, proof.allowed)[1] >= 0)]
            others = f", nor for {len(stuck) - 1:,} more" if len(stuck) > 1 else ""
            return f"No period has room in time for the job that keeps the max_age of {stuck[0]}{others}."
        weights = (proof.best * np.where(np.isfinite(self._tables.limits), self._tables.limits, 0.0)).sum(axis=0)
        periods = np.flatnonzero(weights >= 1e-9 * weights.max())
        return f"The jobs that keep every max_age exceed the limits in periods {periods[0]} to {periods[-1]}."


def _standing(record: Record) -> tuple[float, float]:
    """Least first. A record of tables without costs has a cost of 0, and gives way to any other of its overload."""
    return record.score[OVERLOAD], record.score[COST] or math.inf


def _until(passes: Iterator[None], finished: Callable[[], bool]) -> Iterator[None]:
    return takewhile(lambda _: not finished(), passes)


@cache
def compile_kernels() -> None:
    fleet = Fleet(horizon=2, parts=[{"name": "a", "preventive_cost": 1, "max_age": 1}], assets=[{"name": "a"}])
    tables = tabulate(fleet)[0]
    Prices(tables)
    Annealing(tables, np.random.default_rng(0)).construct()
