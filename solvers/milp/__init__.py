"""A mixed-integer model of repair cycles, which shares no search with the dynamic programme and so can check it."""

from formulations.problem import Problem
from solvers.repair_cycle_solver import RepairCycleSolver, lineup_of
from solvers.run import Run

# A plan counts as proved when HiGHS's bound comes this close to the cost of the plan as rebuilt and scored.
_PROOF_TOLERANCE = 1e-7


class Milp(RepairCycleSolver):
    """Finds and proves the best repair cycle as a mixed-integer linear programme, with Pyomo and HiGHS."""

    name = "milp"

    def why_not(self, problem: Problem) -> str | None:
        if (reason := super().why_not(problem)) is not None or problem.infeasibility():
            return reason
        from solvers.milp.network import MAX_ARCS, build_network

        if build_network(lineup_of(problem)) is None:
            return (
                f"the model would have more than the limit of {MAX_ARCS:,} arcs, "
                "a number that grows with the parts and with the ratio of the longest life to the shortest"
            )
        return None

    def prepare(self) -> None:
        import solvers.milp.model  # noqa: F401

    def solve(self, run: Run) -> None:
        from solvers.milp.highs import minimise
        from solvers.milp.model import FlowModel
        from solvers.milp.network import build_network

        lineup = lineup_of(run.problem)
        costs = [run.offer(lineup.plan(lineup.greedy_levels()))]

        def is_proved() -> bool:
            return run.bound is not None and run.bound >= min(costs) * (1 - _PROOF_TOLERANCE)

        run.prove_bound(lineup.unnested_cost_rate())
        run.check()
        if not is_proved():
            network = build_network(lineup)
            assert network is not None
            model = FlowModel(network, run.check)
            minimise(
                model.matrix,
                run,
                on_solution=lambda values: costs.append(run.offer(lineup.plan(model.levels(values)))),
                on_bound=lambda bound: run.prove_bound(min(bound * model.cost_unit, *costs)),
            )
        if is_proved():
            run.prove_optimal()
