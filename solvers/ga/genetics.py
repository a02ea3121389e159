"""DEAP's individuals and operators, without its global state."""

import inspect
import random
from collections.abc import Iterable
from types import FunctionType, SimpleNamespace

from deap import base, tools


class Cost(base.Fitness):
    weights = (-1.0,)


class Individual(list[float]):
    """A point's coordinates in the unit cube. A plain subclass, since `deap.creator` would define a global one."""

    def __init__(self, genes: Iterable[float], cost: float) -> None:
        super().__init__(genes)
        self.fitness = Cost((cost,))


def private_operators(rng: random.Random) -> SimpleNamespace:
    """Copies of DEAP's operators in which the name `random` means `rng`, not the module that the host shares."""
    names: dict[str, object] = {}
    for module in (tools.selection, tools.crossover, tools.mutation):
        scope = {**vars(module), "random": rng}
        for name, function in inspect.getmembers(module, inspect.isfunction):
            if function.__module__ == module.__name__:
                names[name] = scope[name] = FunctionType(function.__code__, scope, name, function.__defaults__)
    return SimpleNamespace(**names)
