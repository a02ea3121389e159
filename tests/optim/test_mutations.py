"""Whatever is done to a valid instance or table, the outcome is a Result or an InputError.

A reader that refused everything would pass that, so harmless changes must also be accepted, with the same answer.
"""

import copy
import io
import json
import math
import os
import shutil
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from ruamel.yaml import YAML

import optim
from optim.kinds.summary import summarise
from solvers.execute import execute
from solvers.run import Budget
from solvers.table import make_solver
from tests.formulations.sensor_alarm import records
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


def solve(problem, time_limit=None):
    if problem.simulated:  # a baseline would be a whole search, and a full score takes many runs
        return execute(problem, make_solver("random"), 0, Budget(max_evaluations=2), report_effort=0.1)
    return optim.solve(problem, time_limit=time_limit)


def check(instance):
    try:
        problem = optim.load(instance)
        result = solve(problem, time_limit=5)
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


def answer(instance):
    result = solve(optim.load(instance))
    assert result.status in ("optimal", "feasible")
    return result.instance_sha256, result.status, result.decision, result.objective


def sound(kind):
    return records.instance(records.columns(count=200)) if kind == "sensor-alarm" else small(cases(kind)[0]["instance"])


@cache
def original_answer(source):
    return answer(INSTANCES / source if source.endswith(".yaml") else sound(source))


def respelt(value, random):
    """With the keys in another order, and some whole numbers written with a decimal point."""
    if isinstance(value, dict):
        return {key: respelt(value[key], random) for key in random.sample(list(value), len(value))}
    if isinstance(value, list):
        return [respelt(item, random) for item in value]
    return float(value) if type(value) is int and random.random() < 0.5 else value


ENCODINGS = st.sampled_from(["utf-8", "utf-8-sig", "utf-16"])
LINE_ENDS = st.sampled_from(["\n", "\r\n"])
LABELS = st.fixed_dictionaries(
    {},
    optional={
        "name": st.sampled_from(["007", "no", "Kühler 泵"]),
        "description": st.just("a: #1"),
        "format": st.just(1),
    },
)


@pytest.mark.parametrize("kind", [*KINDS, "sensor-alarm"])
@settings(max_examples=EXAMPLES // 8)
@given(data=st.data(), random=st.randoms(use_true_random=True))
def test_an_instance_written_another_way_gives_the_same_answer(tmp_path_factory, monkeypatch, kind, data, random):
    monkeypatch.setattr("formulations.sensor_alarm.forest.TREES", 5)
    instance = sound(kind) | data.draw(LABELS)
    # The order of the sensors' columns is part of what a forest learns from.
    instance = respelt(instance, random) | {key: instance[key] for key in {"readings"} & set(instance)}
    path = tmp_path_factory.mktemp("harmless") / data.draw(st.sampled_from(["plant.yaml", "plant.json"]))
    with path.open("w", encoding=data.draw(ENCODINGS), newline=data.draw(LINE_ENDS)) as file:
        if path.suffix == ".json":
            json.dump(instance, file, indent=data.draw(st.sampled_from([None, 2])), ensure_ascii=False)
        else:
            text = io.StringIO()
            YAML().dump(instance, text)
            file.write(f"# A comment\n\n{text.getvalue()}")
    assert answer(path) == original_answer(kind)


@pytest.mark.parametrize(
    ("example", "table"), [("pump-seal", "pump-seal-records.csv"), ("vehicle-service", "vehicle-service-failures.csv")]
)
@settings(max_examples=EXAMPLES // 4)
@given(data=st.data())
def test_a_table_saved_another_way_gives_the_same_answer(tmp_path_factory, example, table, data):
    def one_of(*choices):
        return data.draw(st.sampled_from(choices))

    order, case = one_of(1, -1), one_of(str.lower, str.upper, str.title)
    separator, cell = one_of(",", ";", "\t", "|"), one_of("{}", '"{}"', " {} ")
    rows = [line.split(",")[::order] for line in case((INSTANCES / table).read_text("utf-8")).splitlines()]
    lines = [separator.join(map(cell.format, row)) for row in rows]
    lines.insert(data.draw(st.integers(0, len(lines))), one_of("", separator))
    text = "\n".join([*one_of([], ["Export of the workshop", ""]), *lines]) + one_of("", "\n", "\n\n")
    folder = tmp_path_factory.mktemp("harmless")
    (folder / table).write_text(text, encoding=data.draw(ENCODINGS), newline=data.draw(LINE_ENDS))
    assert answer(shutil.copy(INSTANCES / f"{example}.yaml", folder)) == original_answer(f"{example}.yaml")
