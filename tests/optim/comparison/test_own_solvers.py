"""Users' solvers, from a file or a package; the contract that they can run; and the benchmark suite."""

import json
import random
import sys
from dataclasses import dataclass

import pytest

import optim
from optim.cli.main import run
from optim.comparison.suites import suite_paths
from solvers import plugins

SOURCE = """
from dataclasses import dataclass
from beside import NAME

@dataclass(frozen=True)
class Grid:
    'Walks the diagonal.'
    steps: int = 4
    name: str = NAME
    deterministic = True

    def why_not(self, problem):
        return None if problem.kind == "delay-time" else "it knows one kind"

    def solve(self, run):
        run.score([run.space.from_unit([step / self.steps] * len(run.space)) for step in range(self.steps)])
"""
BELT = "instances/conveyor-belt.yaml"


@pytest.fixture
def file(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    (tmp_path / "beside.py").write_text("NAME = 'grid'")
    (tmp_path / "random.py").write_text(SOURCE)
    return tmp_path / "random.py"


def answer(capsys, *words, status=0):
    assert run([*map(str, words), "--json"]) == status
    said = capsys.readouterr()
    return json.loads(said.err if status == 2 else said.out)


def test_a_file_takes_part(file, capsys):
    result = answer(capsys, "solve", BELT, "--solver", f"{file}:Grid", "--option", "steps=7")
    assert (result["solver"], result["evaluations"], result["options"]) == ("grid", 7, {"steps": 7})
    compared = answer(capsys, "compare", "--suite", "delay-time-easy", "--solver", f"{file}:steps=2", "--workers", 1)
    known = [case.objective for case in optim.suite("delay-time-easy")]
    assert [row["objective"] for row in compared["instances"]] == known
    assert all(row["optimal"] for row in compared["instances"])
    assert all(row["median_gap"] > 0 for row in compared["standings"])
    assert not any(check["fault"] for check in answer(capsys, "check-solver", file, BELT))


@pytest.mark.parametrize(
    ("source", "tail", "said"),
    [
        ("x = 1\ny = 1 / 0", "", "line 2: ZeroDivisionError"),
        ("def (", "", "SyntaxError"),
        ("x = 1", "", "defines no class with"),
        ("x = 1", ":x", "is no solver"),
        (SOURCE, ":Gird", "did you mean"),
        (SOURCE, ":stesp=3", "has no option 'stesp'"),
        (SOURCE + "class Other(Grid): pass", "", "defines Grid, Other; choose one"),
    ],
    ids=range(7),
)
def test_a_faulty_file_is_explained(file, capsys, source, tail, said):
    file.write_text(source)
    assert said in answer(capsys, "solve", BELT, "--solver", f"{file}{tail}", status=2)["error"]


def test_an_installed_package_takes_part(file, capsys):
    folder = file.parent
    file.rename(folder / "their_grid.py")
    (info := folder / "theirs-1.0.dist-info").mkdir()
    (info / "METADATA").write_text("Name: theirs\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text("[optim.solvers]\ngrid = their_grid:Grid\nlost = nowhere:X\ndp = nowhere:X")
    sys.path.append(str(folder))
    plugins.entry_points.cache_clear()
    try:
        listed = {entry["name"]: entry for entry in answer(capsys, "solvers", BELT)}
        assert (listed["grid"]["fits"], listed["grid"]["options"]["steps"]["default"]) == (True, 4)
        assert "No module named 'nowhere'" in listed["lost"]["reason"]
        assert "nowhere" not in listed["dp"]["reason"]
        assert optim.solve(BELT, "grid", options={"steps": 3}).evaluations == 3
    finally:
        plugins.entry_points.cache_clear()


@dataclass(frozen=True)
class Faulty:
    fault: str
    name: str = "faulty"

    def why_not(self, problem):
        return None

    def solve(self, run):
        draw = random.random if self.fault == "unseeded" else run.rng.random
        for _ in range(0 if self.fault == "idle" else 3):
            try:
                run.score([run.space.from_unit([draw(), draw() / 0 if self.fault == "crash" else 0])])
            except BaseException as error:
                if self.fault != "deaf" or isinstance(error, Exception):
                    raise
        if self.fault == "boast":
            run.prove_optimal()


@pytest.mark.parametrize(
    ("fault", "broken"),
    [
        ("none", set()),
        ("unseeded", {"repeats for a seed"}),
        ("boast", {"its proofs and bounds are true"}),
        ("deaf", {"stops when a callback asks", "keeps to a time limit"}),
        ("crash", {"finds a feasible plan"}),
        ("idle", {"finds a feasible plan", "keeps to max_evaluations", "keeps to a time limit"}),
    ],
)
def test_the_contract_finds_each_fault(fault, broken):
    random.seed(1)
    checks = optim.check_solver(Faulty(fault), optim.suite("delay-time-medium")[0])
    assert {check.promise for check in checks if check.fault} == broken


@pytest.mark.parametrize("name", suite_paths())
def test_each_known_plan_has_its_value(name):
    for case in optim.suite(name):
        given = optim.evaluate(case.problem, case.decision)
        noise = 5 * ((given.std_error or 0) + (case.std_error or 0))
        assert given.status == "feasible"
        assert abs(given.objective - case.objective) <= noise + 1e-6 * case.objective
        assert case.bound is None or case.bound <= case.objective
        assert case.optimal or case.problem.kind in ("opportunistic", "fleet")
