"""A repair cycle in Pyomo, written to be read and added to. The solver `milp` has a faster model, which is pruned.

`every[part, m]` is 1 where the part is restored at every m-th stop. `stops` is the number of stops in the shortest
life, so the base interval is that life divided by it. `pace[part, m]` is their product, which keeps the cost linear.
"""

from collections import defaultdict
from itertools import pairwise
from typing import Any

import numpy as np

import solvers.milp.first_import  # noqa: F401

# isort: split
from pyomo.core import Any as AnyIndex
from pyomo.core import Binary, ConcreteModel, Constraint, NonNegativeReals, Objective, Var

from formulations.core.errors import InputError
from formulations.repair_cycle import RepairCycle
from formulations.repair_cycle.lineup import ROUNDING, Lineup, whole_steps
from formulations.repair_cycle.results import RepairCycleDecision
from solvers.milp.highs import using_pyomo
from solvers.milp.network import highest_frequency
from solvers.milp.terms import total

MAX_CHOICES = 100_000
_SOLVERS_TOLERANCE = 1e-5


def plain_model(problem: RepairCycle) -> ConcreteModel:
    """The model whose objective, `cost`, is the instance's own, in its own units."""
    if (reason := problem.infeasibility()) is not None:
        raise InputError(reason)
    lineup = problem.lineup
    shortest, most = float(lineup.usable_lives()[0]), _most_stops(lineup)
    counts = np.floor(lineup.usable_lives() / shortest * most * ROUNDING)
    counts[0] = 1
    if counts.sum() > MAX_CHOICES:
        raise InputError(
            f"the model would have {counts.sum():,.0f} binary variables, more than the limit of {MAX_CHOICES:,}; "
            "the number grows with the parts and with the ratio of their lives to the shortest"
        )
    multiples = {lineup.name(place): range(1, int(count) + 1) for place, count in enumerate(counts)}
    with using_pyomo(lambda: None):
        model = ConcreteModel("repair-cycle")
        choices = [(name, multiple) for name in multiples for multiple in multiples[name]]
        model.stops = Var(bounds=(1, most))
        model.every, model.pace = Var(choices, domain=Binary), Var(choices, domain=NonNegativeReals)
        _add_lives(model, lineup, multiples, most)
        _add_nesting(model, multiples)
        if lineup.max_levels is not None:
            _add_levels(model, lineup.max_levels)
        costs = dict(zip(multiples, lineup.costs.tolist(), strict=True))
        rates = [(costs[name] / (multiple * shortest), pace) for (name, multiple), pace in model.pace.items()]
        model.cost = Objective(expr=total([(lineup.stop_cost / shortest, model.stops), *rates]))
    return model


def decision_from(problem: RepairCycle, model: ConcreteModel) -> RepairCycleDecision:
    """The base is the longest that the chosen multiples allow, unless an added constraint has made it shorter."""
    lineup = problem.lineup
    chosen = {name: multiple for (name, multiple), every in model.every.items() if (every.value or 0) > 0.5}
    if len(chosen) < len(lineup.names) or model.stops.value is None:
        raise InputError("the model has no solution loaded; solve it first")
    multiples = np.array([chosen[lineup.name(place)] for place in range(len(chosen))])
    base, solved = float((lineup.usable_lives() / multiples).min()), lineup.usable_lives()[0] / model.stops.value
    if lineup.step is not None:
        base, solved = _on_step(base, lineup.step), _on_step(solved, lineup.step, _SOLVERS_TOLERANCE)
    if solved < base * (1 - _SOLVERS_TOLERANCE):
        base = float(solved)
    return {"intervals": {name: chosen[name] * base for name in lineup.names}}


def _on_step(length: float, step: float, tolerance: float = 1e-12) -> float:
    return max(float(whole_steps(length, step, tolerance)), 1.0) * step


def _most_stops(lineup: Lineup) -> float:
    """Enough for a best plan, by the reasoning of the faster model."""
    lives = lineup.usable_lives()
    greedy = lineup.cost_rate(lineup.intervals(lineup.plan(lineup.greedy_levels()))) or 1.0
    first_cost = float((lineup.stop_cost + lineup.costs[lives == lives[0]].sum()) / (lives[0] * greedy))
    return highest_frequency(None if lineup.step is None else float(round(lives[0] / lineup.step)), first_cost)


def _add_lives(model: Any, lineup: Lineup, multiples: dict[str, range], most: float) -> None:
    model.one_choice, model.same_stops, model.within_life, model.only_if_chosen = (
        Constraint(AnyIndex) for _ in range(4)
    )
    lives = lineup.usable_lives().tolist()
    for name, life in zip(multiples, lives, strict=True):
        model.one_choice[name] = total([(1.0, model.every[name, multiple]) for multiple in multiples[name]]) == 1
        paces = [(1.0, model.pace[name, multiple]) for multiple in multiples[name]]
        model.same_stops[name] = total([*paces, (-1.0, model.stops)]) == 0
        for multiple in multiples[name]:
            # The cost draws `stops` down to one of these limits, so with them on whole steps the base is too.
            base = life / multiple if lineup.step is None else _on_step(life / multiple, lineup.step)
            pace, every = (1.0, model.pace[name, multiple]), model.every[name, multiple]
            model.within_life[name, multiple] = total([pace, (-max(lives[0] / base, 1.0), every)]) >= 0
            model.only_if_chosen[name, multiple] = total([pace, (-most, every)]) <= 0


def _add_nesting(model: Any, multiples: dict[str, range]) -> None:
    """Each part's multiple is a multiple of the one before. Saying so of `pace` too tightens the relaxation."""
    model.nested, model.nested_pace = Constraint(AnyIndex), Constraint(AnyIndex)
    largest, divisors = max(map(len, multiples.values())), defaultdict(list)
    for divisor in range(1, largest + 1):
        for multiple in range(divisor, largest + 1, divisor):
            divisors[multiple].append(divisor)
    for before, name in pairwise(multiples):
        for multiple in multiples[name]:
            allowed = [divisor for divisor in divisors[multiple] if divisor in multiples[before]]
            for rows, variables in ((model.nested, model.every), (model.nested_pace, model.pace)):
                earlier = [(-1.0, variables[before, divisor]) for divisor in allowed]
                rows[name, multiple] = total([(1.0, variables[name, multiple]), *earlier]) <= 0


def _add_levels(model: Any, max_levels: int) -> None:
    model.level, model.needs_level = (
        Var(sorted({multiple for _, multiple in model.every}), domain=Binary),
        Constraint(AnyIndex),
    )
    for (name, multiple), every in model.every.items():
        model.needs_level[name, multiple] = total([(1.0, every), (-1.0, model.level[multiple])]) <= 0
    model.max_levels = Constraint(expr=total([(1.0, level) for level in model.level.values()]) <= max_levels)
