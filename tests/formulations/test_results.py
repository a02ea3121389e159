"""Real results have the types that their kinds declare, which mypy takes on trust after JSON."""

import importlib
from pathlib import Path
from types import UnionType
from typing import Any, get_args, get_origin, get_type_hints

import pytest
from typing_extensions import is_typeddict

import optim
from solvers.result import Additions

INSTANCES = Path(__file__).parents[2] / "instances"


def fits(value, declared):
    origin, inner = get_origin(declared), get_args(declared)
    if is_typeddict(declared):
        keys = get_type_hints(declared)
        if not isinstance(value, dict) or not declared.__required_keys__ <= value.keys() <= keys.keys():
            return False
        return all(fits(item, keys[key]) for key, item in value.items())
    if origin is UnionType or type(None) in inner:
        return any(fits(value, option) for option in inner)
    if origin in (list, dict):
        items = value.values() if isinstance(value, dict) else value
        return isinstance(value, origin) and all(fits(item, inner[-1]) for item in items)
    return declared is Any or isinstance(value, int | float if declared is float else declared)


@pytest.mark.parametrize(
    ("example", "prefix", "keys"),
    [
        ("pump-seal", "Age", {}),
        ("pump-seal", "Age", {"repair": "minimal", "life": {"dist": "lognormal", "mu": 3, "sigma": 0.3}}),
        ("lathe", "DelayTime", {}),
        ("locomotive", "RepairCycle", {}),
        ("vehicle-service", "Service", {}),
        ("gearbox", "Opportunistic", {}),
        ("transformer", "Risk", {}),
    ],
)
def test_a_result_has_the_declared_keys_and_types(example, prefix, keys):
    problem = optim.load(INSTANCES / f"{example}.yaml").replace(**keys)
    declared = importlib.import_module(f"formulations.{problem.kind.replace('-', '_')}.results")
    result = optim.solve(problem, max_evaluations=20, cross_check=not problem.simulated, time_limit=1)
    details = dict(result.details)
    added = {key: details.pop(key) for key in get_type_hints(Additions) if key in details}
    assert fits(result.decision, getattr(declared, f"{prefix}Decision"))
    assert fits(details, getattr(declared, f"{prefix}Details"))
    assert fits(added, Additions)
    assert not fits(details | {"undeclared": 1}, getattr(declared, f"{prefix}Details"))
