import optim
from optim.kinds.summary import summarise
from tests.formulations.repair_cycle.reference import instance
from tests.support import INSTANCES


def test_the_locomotive_plan_reads_as_levels_and_survives_its_cross_check(cli):
    outcome = cli("solve", INSTANCES / "locomotive.yaml", "--cross-check")
    words = " ".join(outcome.out.split())
    assert outcome.status == 0
    assert "Stop every 31,000 km, with 6 levels of repair in a cycle of 1,488,000 km." in words
    assert "Greedy is the rule of thumb" in words
    assert "48 stops: 1 2 1 3 1 2 1 4" in words
    assert "Cross-check by milp: agrees" in words
    assert "fuel injectors 63,357 km 90%" in words


def test_one_level_is_one_sentence():
    problem = optim.load(instance([10, 11], [1, 1], units={"time": "days"}))
    assert summarise(problem, optim.solve(problem)).headline == "Restore every part at one stop, every 10 days."


def test_a_plan_that_does_not_nest_has_no_cycle_and_a_short_table():
    problem = optim.load(instance(list(range(1, 101)), [1] * 100))
    summary = summarise(problem, optim.evaluate(problem, {"intervals": {f"p{i}": i + 1 for i in range(100)}}))
    assert "do not nest" in summary.headline
    assert len(summary.tables[0].rows) == 25
