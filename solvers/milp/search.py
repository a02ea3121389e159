"""One model for each narrow band of the base.

A relaxed flow can start on one base and finish on another, which makes a single model's bound weak. Within a band
there is little to gain by that, so most bands are ruled out by their linear relaxation, and the rest by a few branches.
"""

import math

from formulations.numerics.arrays import Floats
from formulations.repair_cycle.lineup import Lineup
from solvers.milp.highs import Options, minimise
from solvers.milp.model import COST_SCALE, FlowModel
from solvers.milp.network import build_network
from solvers.run import Run

# A plan is proved when HiGHS's bounds come this close to its cost, as rebuilt and scored by the problem.
PROOF_TOLERANCE = 1e-8
# These models need only a few branches, and HiGHS's aids for hard ones would take most of the time.
_OPTIONS: Options = {
    "presolve": "off",
    "mip_detect_symmetry": False,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pool_soft_limit": 1,
    "mip_pscost_minreliable": 0,
}


class BandSearch:
    def __init__(self, lineup: Lineup, run: Run) -> None:
        network = build_network(lineup)
        assert network is not None, "why_not refuses a network that is too large"
        self._lineup, self._run, self._network = lineup, run, network
        self._best = math.inf
        self._bounds = [lineup.unnested_cost_rate()] * len(network.bands)

    def solve(self) -> None:
        self._offer(self._lineup.greedy_levels())
        self._run.prove_bound(min(self._bounds))
        self._run.check()
        bands = range(len(self._bounds))
        for relaxed in (True, False):
            for band in sorted(bands, key=self._bounds.__getitem__):
                if self._could_win(band):
                    self._solve_band(band, relaxed)
        if any(map(self._could_win, bands)):
            self._run.check()
        else:
            self._run.prove_optimal()

    def _could_win(self, band: int) -> bool:
        return self._bounds[band] < self._best * (1 - PROOF_TOLERANCE)

    def _offer(self, levels: list[float]) -> None:
        plan = self._lineup.plan(levels)
        # A tie stays with the first plan, so that rounding in the user's units does not choose between them.
        if self._lineup.cost_rate(self._lineup.intervals(plan)) < self._best * (1 - 1e-12):
            self._best = self._run.offer(plan)

    def _solve_band(self, band: int, relaxed: bool) -> None:
        network = self._network
        arcs = network.arcs.within(*network.bands[band], self._best / network.greedy_cost)
        model = FlowModel(arcs, network.max_levels, self._run.check)

        def take_solution(values: Floats) -> None:
            self._offer([level * network.shortest_life for level in model.levels(values)])

        def take_bound(bound: float) -> None:
            self._bounds[band] = max(self._bounds[band], bound * network.greedy_cost / COST_SCALE)
            self._run.prove_bound(min(self._best, *self._bounds))

        minimise(model.matrix, _OPTIONS | {"solve_relaxation": relaxed}, self._run, take_solution, take_bound)
