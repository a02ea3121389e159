import math
import subprocess
import sys

import pytest

import optim
from tests.support import INSTANCES, ROOT

TREE = """\
top: outage
units: {time: hours}
gates:
  outage: {or: [007, cooling, flashover]}
  cooling: {atleast: 2, of: [fan a, fan b, fan c]}
  flashover: {inhibit: bushing, condition: storm}
  spare: {not: storm}
events: {storm: 0.02, 007: 1e-3, bushing: 0.5, fan a: {dist: exponential, mean: 9000}, fan b: 0.1, fan c: 0.1}
"""


@pytest.fixture
def tree(tmp_path):
    (tmp_path / "tree.yaml").write_text(TREE)
    return tmp_path / "tree.yaml"


def test_json_of_a_tree_file(cli, tree):
    found = cli("fault-tree", tree, "--time", 900, "--max-cut-sets", 2, "--json").json
    fan = -math.expm1(-0.1)
    assert found["probability"] == pytest.approx(1 - 0.999 * 0.99 * (1 - 0.01 - 0.18 * fan))
    assert (found["cut_set_count"], len(found["cut_sets"])) == (5, 2)
    assert found["importance"]["007"]["risk_achievement_worth"] == pytest.approx(1 / found["probability"])
    assert found["warnings"] == ["The top event does not depend on these gates: spare."]


def test_probability_only_skips_the_rest(cli, tree):
    found = cli("fault-tree", tree, "--top", "spare", "--probability-only", "--json").json
    assert found["probability"] == 0.98
    assert found["cut_sets"] is found["cut_set_count"] is found["importance"] is None


def test_words(cli, tree):
    out = cli("fault-tree", tree, "--top", "flashover", "--time", 900).out
    assert out.startswith("The top event (flashover) has probability 0.01 within 900 hours.")
    assert "bushing, storm" in out
    assert out.count("unbounded") == 3


@pytest.mark.parametrize(("years", "expected"), [(1, 0.084740), (5, 0.400494), (10, 0.673677)])
def test_an_instance_is_analysed_untouched(cli, years, expected):
    found = cli("fault-tree", INSTANCES / "transformer.yaml", "--time", 365 * years, "--json").json
    assert found["probability"] == pytest.approx(expected, abs=5e-7)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("fan c]", "fan d]", "line 5: gates.cooling: 'fan d' is not defined"),
        ("0.02", "-0.02", "line 8: events.storm: must be a probability"),
        ("top: outage", "top: outrage", "line 1: top: no gate is named 'outrage'"),
        ("top: outage", "format: 2", "format 2 is newer"),
        (TREE, "", "is not a tree"),
        (
            TREE,
            "{kind: age-replacement, life: {dist: exponential, mean: 1}, costs: {preventive: 1, failure: 2}}",
            "no fault tree",
        ),
    ],
)
def test_bad_files_name_the_place(cli, tree, old, new, words):
    tree.write_text(TREE.replace(old, new))
    outcome = cli("fault-tree", tree, "--time", 1)
    assert outcome.status == 2
    assert words in outcome.err


def test_an_event_may_be_fitted_to_records(tree):
    (tree.parent / "fans.csv").write_text("time\n4000\n8000\n15000\n")
    expected = optim.fault_tree(tree, 900).probability
    tree.write_text(TREE.replace("mean: 9000", "fit: fans.csv"))
    assert optim.fault_tree(tree, 900).probability == pytest.approx(expected)


@pytest.mark.parametrize("name", ["tree.xml", "fixed.yaml"])
def test_a_tree_without_lifetimes_loads_no_numerical_library(tmp_path, name):
    gate = '<define-gate name="g"><basic-event name="a"/></define-gate>'
    (tmp_path / "tree.xml").write_text(f"<opsa-mef>{gate}</opsa-mef>")
    (tmp_path / "fixed.yaml").write_text("{gates: {g: {or: [a]}}, events: {a: 0.1}}")
    code = "import sys; from optim.cli.main import run; assert not run(sys.argv[1:]) and 'numpy' not in sys.modules"
    subprocess.run([sys.executable, "-c", code, "fault-tree", tmp_path / name], cwd=ROOT, check=True)


@pytest.mark.skipif(sys.platform != "linux", reason="forks")
def test_a_large_tree_from_a_daemonic_worker_of_an_unguarded_script(tmp_path):
    (tmp_path / "host.py").write_text(
        f"import multiprocessing, sys; sys.path.insert(0, {str(ROOT)!r}); import optim\n"
        "events = {str(i): 0.5 for i in range(201)}\n"
        "tree = {'gates': {'top': {'atleast': 101, 'of': list(events)}}, 'events': events}\n"
        "analyse = optim.fault_tree\n"
        "with multiprocessing.get_context('fork').Pool(1) as pool:\n"
        "    print(round(pool.apply(analyse, [tree], {'probability_only': True}).probability, 9))\n"
    )
    done = subprocess.run([sys.executable, "host.py"], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert (done.stdout, done.stderr) == ("0.5\n", "")
