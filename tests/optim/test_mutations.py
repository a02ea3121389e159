"""Whatever is done to a valid instance or table, the outcome is a Result or an InputError."""

import copy
import json
import math
import os
import shutil

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import optim
from optim.answers.summary import summarise
from solvers.execute import execute
from solvers.run import Budget
from solvers.table import make_solver
from tests.support import INSTANCES, cases

EXAMPLES = int(os.environ.get("OPTIM_MUTATIONS", "40"))
KINDS = ("repair-cycle", "delay-time", "opportunistic", "risk-schedule", "service-interval", "age-replacement")
ODD_VALUES = st.sampled_from(
    [None, True, 0, -1, 1, 0.5, 1e-30, 1e30, 1e308, 10**400, math.nan, math.inf, "", "x", "1,5", "\x00", [], {}, [[]]]
)
FACTORS = st.sampled_from([1e-12, 1e-6, 1e-2, 0.3, 3, 1e2, 1e6, 1e12])


def small(instance):
    """The same instance with less to simulate or enumerate."""
    if instance["kind"] == "opportunistic":
        return instance | {"components": [instance["components"][1], instance["components"][10]]}
    return instance | {"bounds": {"interval": [5, 12], "threshold": [1, 4]}} if "stages" in instance else instance


def places(value):
    for key in range(len(value)) if isinstance(value, list) else value if isinstance(value, dict) else ():
        yield value, key
        yield from places(value[key])


def mutate(instance, draw):
    container, key = draw(st.sampled_from(list(places(instance))))
    change = draw(st.sampled_from(["scale"] * 4 + ["replace", "replace", "remove", "copy"]))
    if change == "scale" and isinstance(container[key], int | float) and abs(container[key]) < 1e300:
        container[key] *= draw(FACTORS)
    elif change == "remove":
        del container[key]
    elif change == "copy":
        source, other = draw(st.sampled_from(list(places(instance))))
        container[key] = copy.deepcopy(source[other])
    else:
        container[key] = copy.deepcopy(draw(ODD_VALUES))


def check(instance):
    try:
        problem = optim.load(instance)
        if problem.simulated:  # a baseline would be a whole search, and a full score takes many runs
            result = execute(problem, make_solver("random"), 0, Budget(max_evaluations=2), report_effort=0.1)
        else:
            result = optim.solve(problem, time_limit=5)
    except optim.InputError as error:
        assert str(error)
        return
    assert json.loads(result.to_json(), parse_constant=pytest.fail)["status"] == result.status
    if result.status in ("optimal", "feasible"):
        assert math.isfinite(result.objective)
    assert " nan" not in " ".join(summarise(problem, result).facts)


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=EXAMPLES)
@given(data=st.data())
def test_a_changed_instance(kind, data):
    instance = copy.deepcopy(small(data.draw(st.sampled_from(cases(kind)[:3]))["instance"]))
    for _ in range(data.draw(st.integers(1, 2))):
        mutate(instance, data.draw)
    check(instance)


@pytest.mark.parametrize(
    ("example", "target"),
    [
        ("pump-seal", "pump-seal-records.csv"),
        ("vehicle-service", "vehicle-service-failures.csv"),
        ("locomotive", "locomotive.yaml"),
        ("transformer", "transformer.yaml"),
    ],
)
@settings(max_examples=EXAMPLES // 2)
@given(data=st.data())
def test_a_damaged_file(tmp_path_factory, example, target, data):
    folder = tmp_path_factory.mktemp("damaged")
    shutil.copy(INSTANCES / f"{example}.yaml", folder)
    content = bytearray((INSTANCES / target).read_bytes())
    junk = st.binary(max_size=3) | st.sampled_from([b"\n", b",", b";", b'"', b"-", b"e99", b"nan", b"0", b": ", b"*"])
    for _ in range(data.draw(st.integers(1, 3))):
        start = data.draw(st.integers(0, len(content)))
        content[start : start + data.draw(st.sampled_from([0, 1, 5, 500]))] = data.draw(junk)
    (folder / target).write_bytes(content)
    check(folder / f"{example}.yaml")
