"""Every report, written by its command and opened in a real browser."""

import json
import re
import shlex

import pytest

from optim.writing.csv_writing import csv_text
from tests.optim.reports import samples
from tests.optim.reports.conftest import LAYOUT_FAULTS
from tests.support import INSTANCES


@pytest.fixture
def report(cli, opened, tmp_path, monkeypatch):
    """Runs a command with --report. A dict among its arguments is saved as a file with an awkward name."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, status=0):
        for argument in arguments:
            if isinstance(argument, dict):
                (tmp_path / "it's $here.json").write_text(json.dumps(argument), encoding="utf-8")
        outcome = cli(*("it's $here.json" if isinstance(a, dict) else a for a in arguments), "--report", "page.html")
        assert (outcome.status, outcome.err) == (status, "Wrote page.html\n")
        return opened(tmp_path / "page.html"), outcome.out

    return run


def titles(page):
    return page.locator("figcaption h3").all_inner_texts()


def drawn(page, figure):
    return page.locator("figure").nth(figure).locator(".wide text").all_text_contents()


def command(page):
    return shlex.split(page.locator("#repeat code").text_content())


def words(text):
    return re.findall(r"\w+", text)


def test_the_page_opens_with_what_the_terminal_says_and_then_has_plots_inputs_and_the_command(report):
    page, out = report("solve", INSTANCES / "conveyor-belt.yaml")
    headline, facts = out.split("\n\n")[:2]
    assert page.locator("h1").text_content() == headline
    assert set(words(facts)) <= set(words(page.locator("#answer").inner_text()))
    cost, saving, against_current = page.locator(".figures .value").all_inner_texts()
    assert f"Cost: {cost} (proved optimal" in out
    assert f": {saving}.\nAgainst the current plan" in out
    assert f": {against_current}." in out
    sections = page.eval_on_selector_all("main > *", "all => all.map(each => each.id)")
    assert sections == ["answer", "plots", "details", "inputs", "repeat"]
    assert titles(page) == ["Cost over interval and threshold", "Cost against the interval", "How a cycle ends"]
    assert {"Inspection interval T (days)", "Cost (EUR per day)"} <= set(drawn(page, 1))
    assert "costs.failure\t26,000" in page.locator("#inputs").inner_text()
    assert "default-src 'none'" in page.locator("meta[http-equiv]").get_attribute("content")


def test_200_parts_with_awkward_names_are_all_listed_as_text_and_all_printed(report):
    page, _ = report("solve", samples.repair_cycle(200))
    listed = page.locator("#details .folded td:first-child")
    assert sorted(listed.all_text_contents()) == sorted(samples.names(200))
    assert "Shown: 20 of 200 parts" in page.locator("#plots").inner_text()
    assert not listed.last.is_visible()
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 680, "height": 1000})  # A4, less its margins
    assert listed.last.is_visible()
    assert page.evaluate(LAYOUT_FAULTS) == []
    page.emulate_media(media="screen")
    page.locator("#details label").click()
    assert listed.last.is_visible()


def test_every_name_is_drawn_whole_as_real_text(report):
    page, _ = report("solve", samples.risk_schedule(12))
    assert titles(page)[1:] == ["The ranking by risk", "The fault tree", "The top event over time"]
    for width in ("wide", "narrow"):
        for figure in (1, 2):
            letters = "".join(page.locator("figure").nth(figure).locator(f".{width} text").all_text_contents())
            for name in samples.AWKWARD:
                assert "".join(name.split()) in letters.replace(" ", "")


def test_an_evaluated_opportunistic_plan(report):
    plan = '{"interval": 10, "preventive": 0.9, "opportunistic": 0.9999999999999}'
    page, _ = report("evaluate", samples.opportunistic(12), "--decision", plan, "--seed", 3)
    assert titles(page) == ["Cost around the plan", "Where the cost goes", "Sample wear paths"]
    assert page.locator(".status").inner_text() == "The plan as given"
    assert {"Wear limit", "Preventive level", "Opportunistic level"} <= set(drawn(page, 2))
    assert command(page) == ["optim", "evaluate", "it's $here.json", "--decision", plan, "--seed", "3"]


def test_service_levels_with_long_names(report):
    page, _ = report("solve", samples.service_interval(samples.AWKWARD[9:11]))
    assert titles(page) == ["Readiness against the service interval", "The failure flow"]


def test_a_sensor_alarm(report):
    page, out = report("solve", INSTANCES / "oil-alarm.yaml", "--json")
    assert titles(page) == [
        "Cost against the threshold",
        "Precision and recall",
        "The confusion matrix",
        "Alarms on a timeline",
    ]
    matrix, cells = json.loads(out)["details"]["confusion_matrix"], drawn(page, 2)
    for key, meaning in (("true_positive", "caught"), ("false_negative", "missed"), ("false_positive", "false alarms")):
        assert cells[cells.index(meaning) - 1] == f"{matrix[key]:,}"


def test_run_to_failure_with_its_warning(report):
    page, out = report("solve", samples.age_replacement(shape=0.8))
    assert f"Warning: {page.locator('.warnings li').inner_text()}\n" in out
    assert "Run to failure (this plan)" in drawn(page, 0)


def test_the_command_on_the_page_gives_the_same_result_and_overwrites_nothing(report, cli):
    options = ["--solver", "random", "--seed", 7, "--max-evaluations", 9, "--set", "costs={preventive: 2, failure: 30}"]
    page, out = report("solve", samples.age_replacement(), *options, "--option", "scale=linear", "--json")
    program, *arguments = command(page)
    assert (program, "--report" in arguments) == ("optim", False)
    first, again = json.loads(out), cli(*arguments, "--json").json
    for key in ("decision", "objective", "options", "seed", "overrides", "budget"):
        assert again[key] == first[key]


def test_a_plan_that_breaks_a_constraint_says_so_before_its_cost(report):
    plan = json.dumps({"intervals": dict.fromkeys(samples.names(3), 500_000)})
    page, _ = report("evaluate", samples.repair_cycle(3), "--decision", plan, status=1)
    assert page.locator(".status.bad").inner_text().startswith("Infeasible")
    assert "longer than its life" in page.locator("h1 + .faults").inner_text()
    assert "Past its life" in drawn(page, 1)


def test_an_instance_with_no_feasible_plan_gives_the_reason_and_the_inputs(report):
    page, _ = report("solve", samples.repair_cycle(3) | {"step": 1e6}, status=1)
    assert page.locator("h1").inner_text() == "No plan is feasible."
    assert "The step" in page.locator(".faults").inner_text()
    assert (titles(page), page.locator("#inputs table").count()) == ([], 2)


def test_a_comparison(report):
    options = ["--solver", "random", "--solver", "exact", "--seeds", "3", "--max-evaluations", "20"]
    page, _ = report("compare", samples.age_replacement(), *options, "--workers", 1)
    assert titles(page) == ["Convergence on <i>Đầu máy 机车</i>", "Performance profiles"]
    assert {"random", "exact"} <= set(drawn(page, 1))
    assert command(page) == ["optim", "compare", "it's $here.json", *options]


def test_a_sweep(report):
    page, _ = report("sweep", samples.age_replacement(), "--vary", "costs.failure=0.5,5,10", "--workers", 1)
    assert titles(page) == ["Cost against costs.failure", "The plan against costs.failure"]
    assert {"costs.failure (<b>元</b>)", "Age (giờ $h^$)"} <= set(drawn(page, 1))


def test_lives_fitted_by_group(report, tmp_path):
    records = samples.lives(60, samples.AWKWARD[6:8])
    rows = zip(records["time"].tolist(), records["failed"].tolist(), records["group"], strict=True)
    (tmp_path / "-lives.csv").write_text(csv_text(list(records), rows), encoding="utf-8")
    page, _ = report("fit", "life", "./-lives.csv", "--by", "group")
    assert sorted(titles(page)[1:]) == [f"Probability plot: {name}" for name in samples.AWKWARD[6:8]]
    assert command(page) == ["optim", "fit", "life", "./-lives.csv", "--by", "group"]


def test_a_wear_fit(report, tmp_path):
    readings = samples.wear(5, 10)
    rows = zip(readings["asset"], readings["time"].tolist(), readings["wear"].tolist(), strict=True)
    (tmp_path / "wear.csv").write_text(csv_text(list(readings), rows), encoding="utf-8")
    page, _ = report("fit", "wear", "wear.csv")
    assert titles(page) == ["Wear paths", "Probability plot"]
    assert page.locator(".figures dt").all_inner_texts() == ["Drift", "Volatility"]


def test_a_fault_tree_too_large_to_draw_says_what_was_left_out(report):
    page, _ = report("fault-tree", samples.tree(260), "--probability-only")
    assert "of 260 gates and 520 events" in page.locator("figcaption").inner_text()
    assert "Shown: the first 500 of 520 rows." in page.locator("#inputs").inner_text()
    assert command(page)[-1] == "--probability-only"


def test_a_small_fault_tree_with_its_cut_sets_and_importance(report):
    gates = {"outage": {"or": ["轴承", "cooling"]}, "cooling": {"atleast": 2, "of": ["_a", "$b$", "quạt"]}}
    page, _ = report("fault-tree", {"gates": gates, "events": dict.fromkeys(["轴承", "_a", "$b$", "quạt"], 0.1)})
    assert {"outage", "OR", "2 of 3", "轴承", "$b$"} <= set(drawn(page, 0))
    assert "$b$ + _a" in drawn(page, 1)
    assert len(titles(page)) == 3


def test_the_layout_check_finds_each_fault(tab):
    texts = '<text x="0" y="20" font-size="12">a</text><text x="1" y="21" font-size="12">b</text>'
    texts += '<text x="95" y="50" font-size="12">long</text><text x="0" y="80" font-size="5">tiny</text>'
    tab.set_content(f'<svg width="100" viewBox="0 0 100 100">{texts}</svg><h1>{"W" * 200}</h1>')
    found = {fault.partition(":")[0] for fault in tab.evaluate(LAYOUT_FAULTS)}
    assert found == {"overlap", "cut off", "too small", "too wide", "the page scrolls sideways"}


@pytest.mark.parametrize("arguments", [["fault-tree"], ["fit", "life"], ["fit", "wear"], ["sweep"], ["compare"]])
def test_a_report_never_replaces_the_input(cli, tmp_path, arguments):
    (path := tmp_path / "input.yaml").write_text("mine")
    outcome = cli(*arguments, path, "--report", path)
    assert (outcome.status, "would overwrite" in outcome.err, path.read_text()) == (2, True, "mine")
