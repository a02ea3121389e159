import pickle
import runpy

import numpy as np
import pytest
from sklearn import metrics

import optim
from formulations.sensor_alarm.alarms import Alarms
from formulations.sensor_alarm.blocks import memory
from formulations.sensor_alarm.forest import Forest
from tests.formulations.sensor_alarm.records import COSTS, columns, drifting, instance
from tests.support import INSTANCES


def test_unrelated_labels_do_no_better_than_the_baseline_though_a_shuffled_split_looks_excellent():
    ratios = []
    for seed in range(4):
        problem = optim.load(instance(columns(seed, 3000, persistence=0.99, signal=False)))
        result = optim.solve(problem)
        baseline = result.details["baseline"]["objective"]
        assert result.objective > baseline - 2 * result.std_error
        ratios.append(result.objective / baseline)

        values, positive = problem.record.values, problem.record.positive
        test = np.random.default_rng(seed).random(len(values)) < 0.2
        alarm = Forest(values[~test], positive[~test]).probabilities(values[test]) >= 0.3
        shuffled = np.mean((alarm != positive[test]) * np.where(positive[test], 3, 1))
        assert shuffled < 0.35 * 0.75  # never and always alarming both cost 0.75 on the whole record
    assert np.mean(ratios) > 0.95


def test_a_lucky_likeness_between_slow_sensors_and_long_faults_is_within_the_error():
    problem = optim.load(instance(columns(21, 3000, persistence=0.998, signal=False)))
    result, report = optim.solve(problem), problem.validation.report
    saved = result.details["baseline"]["objective"] - result.objective
    between_blocks = Alarms(problem.record, report).std_error(result.decision["threshold"], problem.costs)
    assert 4 * between_blocks < saved < 2.5 * result.std_error
    alarms, weights = report.probabilities >= result.decision["threshold"], np.where(report.positive, 3, 1)
    slid = [np.mean((np.roll(alarms, shift) != report.positive) * weights) for shift in range(len(alarms))]
    assert result.std_error == pytest.approx(np.std(slid))


def test_a_real_signal_does_far_better_than_the_baseline():
    result = optim.solve(instance(columns()))
    assert (result.status, result.solver, result.bound) == ("feasible", "exhaustive", None)
    assert result.details["baseline"]["saving"] > 0.75
    assert 0 < result.std_error < result.objective
    assert next(iter(result.details["feature_importance"])) == "a"


def test_the_labels_of_report_blocks_do_not_steer_the_search():
    table = columns()
    problem = optim.load(instance(table, lead=3))
    rng = np.random.default_rng(1)
    for block in problem.split.blocks:
        if not block.searched and block.positives:
            table["fault"][block.rows] = rng.random(len(block.rows)) < 0.3
    scrambled = optim.load(instance(table, lead=3))
    first, second = optim.solve(problem), optim.solve(scrambled)
    assert np.array_equal(problem.curves().search_cost, scrambled.curves().search_cost)
    assert np.array_equal(problem.validation.report.probabilities, scrambled.validation.report.probabilities)
    assert first.decision == second.decision
    assert first.objective != second.objective


def test_the_gap_covers_the_lead_and_the_autocorrelation():
    table = columns(count=4000, persistence=0.9)
    problem = optim.load(instance(table | {"t": table["t"] * 0.1}, lead=0.7))
    assert 15 <= problem.split.gap <= 25  # 0.9 ** 15 = 0.2, and the gap is the longest of six estimates
    for before, after in zip(problem.split.blocks, problem.split.blocks[1:], strict=False):
        assert after.rows[0] - before.rows[-1] - 1 == problem.split.gap + 7


def test_a_long_memory_doubles_the_blocks_unless_that_puts_every_fault_in_one():
    table = columns() | {"age": np.arange(1000)}
    split = optim.load(instance(table)).split
    assert (len(split.blocks), split.gap) == (10, 50)
    split = optim.load(instance(table | {"fault": (table["t"] // 100 == 3).astype(int)})).split
    assert (len(split.blocks), split.gap) == (20, 25)


def test_memory_is_that_of_theory_whatever_the_spikes_and_empty_cells():
    rng = np.random.default_rng(0)
    series = drifting(rng, 50_000, 0.95)
    series[::1000], series[rng.random(len(series)) < 0.3] = -9999, np.nan
    assert memory(series) == pytest.approx(np.log(0.2) / np.log(0.95), rel=0.15)
    assert memory(rng.normal(size=1000)) == memory(np.ones(10)) == memory(np.full(10, np.nan)) == 0


def test_the_score_is_that_of_a_plain_count():
    problem = optim.load(instance(columns()))
    result, report = optim.evaluate(problem, {"threshold": 0.2}), problem.validation.report
    alarm = report.probabilities >= 0.2
    (tn, fp), (fn, tp) = metrics.confusion_matrix(report.positive, alarm)
    assert list(result.details["confusion_matrix"].values()) == [tp, fp, fn, tn]
    assert result.details["precision"] == pytest.approx(metrics.precision_score(report.positive, alarm))
    assert result.details["recall"] == pytest.approx(metrics.recall_score(report.positive, alarm))
    costs = (alarm & ~report.positive) + 3.0 * (~alarm & report.positive)
    by_block = [costs[report.blocks == block].mean() for block in np.unique(report.blocks)]
    assert result.objective == pytest.approx(costs.mean())
    assert result.std_error == pytest.approx(np.std(by_block, ddof=1) / np.sqrt(len(by_block)), rel=0.1)
    assert problem.curves().cost[200] == result.objective
    assert (problem.timeline().probabilities >= 0.2).sum() == tp + fp


def test_no_threshold_costs_less_on_the_search_blocks_and_the_baseline_is_the_cheaper_extreme():
    problem = optim.load(instance(columns()))
    result, search = optim.solve(problem), problem.validation.search

    def cost(threshold):
        return np.sum(((search.probabilities >= threshold) != search.positive) * np.where(search.positive, 3, 1))

    assert cost(result.decision["threshold"]) == min(map(cost, np.linspace(0, 1, 1001)))
    assert optim.evaluate(problem, result, seed=5).objective == result.objective
    share = problem.validation.report.positive.mean()
    assert optim.evaluate(problem, {"threshold": 0}).objective == pytest.approx(1 - share)
    assert optim.evaluate(problem, {"threshold": 1}).objective == pytest.approx(3 * share)
    assert result.details["baseline"]["objective"] == pytest.approx(min(1 - share, 3 * share))


@pytest.mark.parametrize("factor", [1e-6, 1e6])
def test_units_do_not_change_the_answer(factor):
    table = columns(count=600)
    plain = optim.solve(instance(table, lead=2))
    table |= {"t": table["t"] * factor, "a": table["a"] * factor**2}
    scaled = optim.solve(instance(table, lead=2 * factor, costs={key: cost * factor for key, cost in COSTS.items()}))
    assert scaled.decision == plain.decision
    assert scaled.objective == pytest.approx(plain.objective * factor)


def with_faults(*spans):
    fault = np.zeros(1000, int)
    for start, end in spans:
        fault[start:end] = 1
    table = columns(persistence=0)
    return instance(table | {"a": table["a"] + 10 * fault, "fault": fault})


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (with_faults(), "label: has one class only: no reading is a fault"),
        (with_faults((0, 1000)), "label: has one class only: every reading is a fault"),
        (with_faults((510, 530)), r"all faults \(from 510 to 529\) fall in one block of time.*estimate is impossible"),
        (with_faults((0, 510), (530, 1000)), "all normal readings .* fall in one block"),
        (with_faults((10, 20), (900, 920)) | {"lead": 60}, "lead: is longer than most of the 20 blocks"),
        (instance(columns(count=30)), "readings: has 30 usable readings, and validation needs 40"),
    ],
)
def test_a_record_that_allows_no_estimate_is_refused_with_the_cause(keys, message):
    with pytest.raises(optim.InputError, match=message):
        optim.load(keys)


def test_faults_in_two_blocks_are_enough_for_a_rough_answer():
    result = optim.solve(with_faults((110, 130), (710, 730)))
    assert result.details["recall"] > 0.8
    assert "hold one fault" in str(result.warnings)
    assert "chosen on false alarms alone" in str(result.warnings)


def test_one_long_fault_is_said_to_allow_no_fair_estimate():
    assert "A fair estimate for a new fault is impossible" in str(optim.solve(with_faults((110, 290))).warnings)


def test_a_correlation_that_outlasts_the_gap_is_reported():
    assert "may be optimistic" in str(optim.solve(instance(columns(persistence=0.995))).warnings)


def test_the_problem_survives_pickling_and_to_dict():
    problem = optim.load(INSTANCES / "oil-alarm.yaml")
    result = optim.solve(problem)
    assert result.details["baseline"]["saving"] > 0.5
    for copy in (pickle.loads(pickle.dumps(problem)), optim.load(problem.to_dict())):
        assert copy.sha256 == problem.sha256
        assert optim.solve(copy).objective == result.objective
    for change in ({"lead": 5}, {"costs.missed": 1}, {"features": ["load"]}):
        assert optim.load(problem, change).sha256 != problem.sha256


def test_the_example_is_what_its_generator_writes():
    files = runpy.run_path(str(INSTANCES / "make_oil_alarm.py"))["files"]()
    assert files == {path.name: path.read_text() for path in INSTANCES.glob("oil-alarm-*.csv")}


def test_the_answer_in_words(cli):
    out = cli("solve", INSTANCES / "oil-alarm.yaml").out
    assert out.startswith("Raise the alarm when the probability of low_oil, now or within 6 hours, is 0.")
    assert "EUR per reading" in out
    assert "Never raise" in cli("evaluate", INSTANCES / "oil-alarm.yaml", "--decision", '{"threshold": 1}').out
