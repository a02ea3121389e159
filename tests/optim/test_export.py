"""Exported models, solved by programs that share no code with us."""

import json
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest

import optim
from optim.cli.main import run
from optim.kinds.fleet.generate import invent_fleet

NAMES = ["bạc lót", "bac lot", "轴承", "a b", "a_b", "=x" * 60, "=x" * 61]


def cycle(seed):
    rng = np.random.default_rng(seed)
    parts = [
        {"name": name, "cost": int(rng.integers(1, 900)), "life": int(rng.integers(10, 90))}
        for name in NAMES[: 4 + seed % 4]
    ]
    extra = [{}, {"step": 3}, {"max_levels": 2}, {"step": 0.7, "max_levels": 3}, {"step": 10}][seed % 5]
    return optim.RepairCycle(parts=parts, stop_cost=int(rng.integers(0, 300)), **extra)


def fleet():
    return optim.Fleet(**invent_fleet(2, np.random.default_rng(1), horizon=10, room=2))


def solved(model):
    from pyomo.environ import SolverFactory

    if not shutil.which("cbc"):
        pytest.skip("needs CBC")
    SolverFactory("cbc").solve(model)
    return model.cost()


@pytest.mark.parametrize("problem", [*map(cycle, range(10)), fleet()])
def test_the_model_has_the_optimum_and_gives_its_plan(problem):
    model, to_decision = optim.pyomo_model(problem)
    with pytest.raises(optim.InputError, match="solve it first"):
        to_decision()
    best = optim.solve(problem, "milp" if problem.kind == "fleet" else "dp")
    assert solved(model) == pytest.approx(best.objective, rel=1e-6)
    given = optim.evaluate(problem, to_decision())
    assert (given.status, given.objective) == ("feasible", pytest.approx(best.objective, rel=1e-6))


def test_added_constraints_reach_the_plan():
    parts = [{"name": "a", "cost": 1, "life": 10}, {"name": "b", "cost": 9, "life": 40}]
    model, to_decision = optim.pyomo_model(optim.RepairCycle(parts=parts))
    clone = model.clone()
    clone.every["b", 3].fix(1)
    clone.stops.setlb(1.25)
    assert solved(clone) == pytest.approx(1 / 8 + 9 / 24)
    assert to_decision(clone)["intervals"] == pytest.approx({"a": 8, "b": 24})


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize("program", ["cbc", "glpsol"])
@pytest.mark.parametrize("problem", [cycle(3), fleet()])
def test_other_solvers_read_the_files(problem, program, suffix, tmp_path):
    if not shutil.which(program):
        pytest.skip(f"needs {program}")
    source, file, answer = tmp_path / "in.json", tmp_path / f"model.{suffix}", tmp_path / "answer.txt"
    source.write_text(json.dumps(problem.to_dict()))
    assert run(["export", str(source), "--out", str(file)]) == 0
    flags = [file, "solve", "solution", answer]
    if program == "glpsol":
        flags = ["--lp" if suffix == "lp" else "--freemps", file, "-o", answer]
    subprocess.run([program, *flags], check=True, capture_output=True)
    found = re.search(r"(?:Optimal - objective value|cost =) +(\S+)", answer.read_text())
    assert float(found[1]) == pytest.approx(optim.solve(problem, "milp").objective, rel=1e-6)
    assert ("job(asset_1,part_2,3)" if problem.kind == "fleet" else "every(u8f74u627f,1)") in file.read_text()


def test_a_new_process_has_the_writers(tmp_path):
    command = [sys.executable, "-m", "optim", "export", "instances/locomotive.yaml", "--out", tmp_path / "a.lp"]
    assert subprocess.run(command, check=True, capture_output=True, text=True).stdout.startswith("Wrote")


def test_what_has_no_model_is_refused(tmp_path, capsys):
    assert run(["export", "instances/lathe.yaml", "--out", str(tmp_path / "a.lp")]) == 2
    assert run(["export", "instances/locomotive.yaml", "--out", str(tmp_path / "a.txt")]) == 2
    assert re.search(r"only repair-cycle and fleet.*must end in .mps or .lp", capsys.readouterr().err, re.DOTALL)
    parts = [{"name": "a", "cost": 1, "life": 1}, {"name": "b", "cost": 9, "life": 900_000}]
    with pytest.raises(optim.InputError, match="more than the limit of 100,000"):
        optim.pyomo_model(optim.RepairCycle(parts=parts))
