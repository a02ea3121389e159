import csv
import dataclasses
import json
import math
import os
import shutil
import sys
import threading

import pytest

import optim
from optim.api.generating import generate
from optim.comparison.comparison_text import summarise_comparison
from solvers.table import SOLVERS as TABLE
from solvers.table import fitting_solvers
from tests.optim.comparison.toys import SPACE, Guess, answers, bowl, seal, toy

SOLVERS = ["exhaustive", "random", "random:scale=linear", "dp", Guess(), Guess(a=9)]


def compare_toy(out, **changes):
    return optim.compare(toy(), SOLVERS, **{"seeds": 8, "max_evaluations": 400, "workers": 1, "out": out} | changes)


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    folder = tmp_path_factory.mktemp("first")
    return compare_toy(folder), folder


@pytest.fixture
def folder(first, tmp_path):
    return shutil.copytree(first[1], tmp_path / "copy")


def test_each_run_is_what_solve_gives(first):
    for run in (run for run in first[0].runs if run.solver == "random"):
        alone = optim.solve(toy(), "random", seed=run.seed, max_evaluations=400)
        assert (run.result.decision, run.result.objective) == (alone.decision, alone.objective)
        assert optim.Result.from_json((first[1] / run.file).read_text()) == run.result


def test_standings_are_measured_from_the_optimum(first):
    rows = {row.solver: row for row in first[0].standings}
    runs = {"exhaustive": 1, "random": 8, "random:scale=linear": 8, "guess:a=7": 1, "guess:a=9": 1}
    assert {name: row.runs for name, row in rows.items()} == runs
    assert (rows["random"].best_known, rows["random"].optimal) == (10, True)
    assert (rows["guess:a=9"].median_gap, rows["guess:a=9"].hit_rate) == (0.4, 0)
    found = [run.result.objective for run in first[0].runs if run.solver == "random"]
    assert rows["random"].hit_rate == found.count(10) / 8
    assert rows["random"].worst_gap == pytest.approx(max(found) / 10 - 1)
    assert "guess:a=9" in rows["random"].beats
    assert [(skip.solver, "repair-cycle" in skip.reason) for skip in first[0].skipped] == [("dp", True)]


def test_the_answer_is_frozen_strict_json_and_a_data_frame(first, monkeypatch):
    comparison, folder = first
    with pytest.raises(dataclasses.FrozenInstanceError):
        comparison.seeds = ()
    assert json.loads(json.dumps(comparison.to_dict(), allow_nan=False)) == json.loads(
        (folder / "summary.json").read_text()
    )
    assert list(comparison.to_frame()["runs"]) == [1, 8, 8, 1, 1]
    assert comparison.to_frame("runs")["objective"].min() == 10
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        comparison.to_frame()


def test_a_second_time_starts_no_worker(first, folder, monkeypatch):
    monkeypatch.setattr(sys, "executable", "no such program")
    again = compare_toy(folder)
    assert (again.tally.done, again.tally.reused, again.standings) == (19, 19, first[0].standings)


def test_only_missing_damaged_and_new_runs_are_done(first, folder):
    files = [folder / run.file for run in first[0].runs]
    files[1].unlink()
    files[2].write_text(files[2].read_text()[:100])
    files[3].write_text('{"format": 1}')
    shutil.copy(files[5], files[4])
    (folder / "runs" / ".0123.tmp").write_text("{")
    again = compare_toy(folder, seeds=9)
    assert (again.tally.done, again.tally.reused) == (21, 15)
    assert [answer for answer in answers(again) if answer[2] < 8] == answers(first[0])


def test_another_budget_or_version_is_not_served_old_runs(folder, monkeypatch):
    def reused(**changes):
        return compare_toy(folder, callback=lambda done, total: True, **changes).tally.reused

    assert (reused(), reused(max_evaluations=399), reused(time_limit=50)) == (19, 0, 0)
    monkeypatch.setattr("optim.comparison.tasks.VERSION", "9")
    assert reused() == 0


def test_a_newer_folder_is_refused_by_name(folder):
    assert json.loads((folder / "format.json").read_text()) == {"format": 1}
    (folder / "format.json").write_text('{"format": 2}')
    with pytest.raises(optim.InputError, match=r"format\.json: format 2 is newer"):
        compare_toy(folder)


def test_a_folder_that_cannot_be_written_costs_no_answer(first, folder):
    (folder / "summary.csv").unlink()
    (folder / "summary.csv").mkdir()
    again = compare_toy(folder)
    assert "summary.csv: cannot be written" in again.tally.unsaved
    assert again.standings == first[0].standings


def test_instances_that_share_a_name_or_a_content(tmp_path):
    instances = [seal(name="=1+1"), seal(9, name="=1+1"), seal(name="máy, bơm"), seal(name="=1+1")]
    comparison = optim.compare(instances, "exact", out=tmp_path, workers=1)
    assert comparison.tally.done == 2
    assert [run.result.instance for run in comparison.runs] == ["=1+1", "=1+1", "máy, bơm"]
    assert comparison.ranking[0].instances == 2
    assert "same problem as =1+1" in comparison.warnings[0]
    with (tmp_path / "summary.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["instance"] for row in rows] == ["'=1+1", "'=1+1 #2", "máy, bơm"]
    assert float(rows[0]["best_known"]) == float(rows[2]["best_known"]) < float(rows[1]["best_known"])


def test_maximising_and_finding_no_plan():
    hill = optim.Formulation(SPACE, lambda points: [-cost for cost in bowl(points)], sense="maximize", name="hill")
    void = optim.Formulation(SPACE, lambda points: [math.nan] * len(points), name="void")
    threads = optim.Formulation(SPACE, lambda points: [int(os.environ["OPTIM_THREADS"])] * len(points))
    comparison = optim.compare([hill, void, threads], [Guess(), Guess(a=9)], workers=1)
    assert [row.median_gap for row in comparison.standings] == [0, 0.4, math.inf, math.inf, 0, 0]
    assert [reference.objective for reference in comparison.instances] == [-10, None, 1]
    assert comparison.to_dict()["standings"][2]["median_gap"] is None
    assert "no plan" in summarise_comparison(comparison).tables[2].rows[0]


def test_simulated_plans_are_scored_on_the_same_long_fresh_runs():
    problem = optim.load(generate("opportunistic", 3))
    comparison = optim.compare(problem, "random", seeds=[3, 4], max_evaluations=3, scoring_effort=0.5, workers=1)
    assert len(comparison.runs) == 2
    for run in comparison.runs:
        assert run.result.objective == problem.score(run.result.decision, 0, 0.5).objective
        assert run.result.evaluations == 3


def test_with_no_solver_named_each_one_runs_or_says_why_not():
    comparison = optim.compare(toy(), seeds=1, callback=lambda done, total: True)
    running, skipped = [row.solver for row in comparison.standings], [skip.solver for skip in comparison.skipped]
    assert running == fitting_solvers(toy())
    assert sorted(running + skipped) == sorted(TABLE)


def test_the_callback_counts_and_stops():
    seen = []
    comparison = optim.compare(
        toy(), "random", workers=1, callback=lambda *counts: seen.append(counts) or counts[0] == 2
    )
    assert seen == [(0, 10), (1, 10), (2, 10)]
    assert (comparison.tally.pending, comparison.tally.stopped_by, len(comparison.runs)) == (8, "callback", 2)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"seeds": 0}, "seeds: must be 1 or more"),
        ({"seeds": []}, "seeds: must hold"),
        ({"seeds": [-1]}, "seed: must be a whole number"),
        ({"seeds": 30_000, "solvers": ["random", "ga"]}, "60,000 runs, more than the limit"),
        ({"workers": 0}, "workers: must be 1 or more"),
        ({"workers": 2, "scheduler": "tcp://127.0.0.1:1"}, "not both"),
        ({"scoring_effort": 0}, "scoring_effort: must be greater than 0"),
        ({"solvers": "randon"}, "did you mean 'random'"),
        ({"solvers": "random:scale"}, "expected NAME:KEY=VALUE"),
        ({"solvers": ("random", {"scael": "own"})}, "did you mean 'scale'"),
        ({"solvers": [Guess]}, "a solver is a name"),
        ({"solvers": []}, "no solvers"),
        ({"solvers": "dp"}, "none of dp fits any instance"),
        ({"solvers": Guess(a=threading.Lock())}, "guess on bowl cannot be sent to a worker"),
        ({"instances": []}, "no instances"),
        ({"out": __file__}, "a file is in the way"),
    ],
)
def test_bad_input(changes, message):
    with pytest.raises(optim.InputError, match=message):
        optim.compare(**{"instances": toy(), "solvers": "random"} | changes)


def test_the_command_reads_a_folder_and_notices_a_changed_file(cli, tmp_path):
    fleet, out = tmp_path / "fleet", tmp_path / "out"
    fleet.mkdir()
    assert "holds no instance" in cli("compare", fleet).err
    (fleet / "a.json").write_text(json.dumps(seal()))
    (fleet / "b.json").write_text(json.dumps(seal(7)))
    (fleet / "plan.json").write_text(optim.solve(seal()).to_json())
    command = ("compare", fleet, "--solver", "exact", "--solver", "dp", "--out", out, "--workers", 1)
    shown = cli(*command)
    assert shown.status == 0
    for words in ("2 runs finished", "a: optimum", "only repair-cycle", "plan.json was left out, as it is a result"):
        assert words in shown.out
    (fleet / "b.json").write_text(json.dumps(seal(8)))
    again = cli(*command, "--json").json
    assert again["tally"]["reused"] == 1
    assert again["instances"][1]["objective"] == optim.solve(seal(8)).objective
    (fleet / "b.json").write_text(json.dumps(seal(-1)))
    broken = cli("compare", fleet)
    assert (broken.status, "b.json" in broken.err) == (2, True)
