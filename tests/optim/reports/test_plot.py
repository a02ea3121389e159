"""`optim.plot`: figures that show the right numbers, and leave the host alone."""

import io
import math
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text

import optim
from formulations.opportunistic.paths import sample_paths
from optim.answers.drawing import lettering
from optim.reports import answer_page, result_page
from tests.optim.reports import samples
from tests.support import INSTANCES

pytestmark = pytest.mark.filterwarnings("error")


def solved(instance, **options):
    problem = optim.load(instance)
    return problem, optim.solve(problem, **options)


def texts(figure):
    return [text.get_text() for text in figure.findobj(Text)]


def longest_line(axes):
    return max((line.get_xydata() for line in axes.lines), key=len)


def test_the_cost_curve_is_the_textbook_one_and_the_plan_is_marked_at_its_lowest_point():
    problem, result = solved(samples.age_replacement(repair="minimal"))
    cost, flow = optim.plot(problem, result)
    assert isinstance(cost, Figure)
    ages, rates = longest_line(cost.axes[0]).T
    assert rates[5:] == pytest.approx(((1 + 5 * (ages / 1000) ** 2.5) / ages)[5:])
    assert cost.axes[0].lines[0].get_xydata()[0] == pytest.approx([ages[rates.argmin()], rates.min()])
    ages, hazards = longest_line(flow.axes[0]).T
    assert flow.axes[0].get_ylabel().startswith("Failures per 1,000 ")
    assert hazards == pytest.approx(1000 * 2.5 / 1000 * (ages / 1000) ** 1.5)


def test_the_timeline_marks_every_stop_and_the_bars_are_interval_over_life():
    parts = [{"name": name, "cost": 1, "life": life} for name, life in (("c", 80), ("a", 10), ("b", 25))]
    timeline, shares = optim.plot({"kind": "repair-cycle", "parts": parts}, {"intervals": {"a": 10, "b": 20, "c": 60}})
    stops = [line.get_xdata().tolist() for line in timeline.axes[0].lines]
    assert stops == [[10, 20, 30, 40, 50, 60], [20, 40, 60], [60]]
    assert [path.vertices[:, 0].max() for path in shares.axes[0].collections[-1].get_paths()] == [1, 0.8, 0.75]
    assert [text.get_text() for text in shares.axes[0].texts] == ["a", "b", "c", "100%", "80%", "75%"]


def test_a_probability_plot_has_hazens_positions_on_weibull_paper():
    ages = [120.0, 340.0, 410.0, 560.0, 900.0]
    fit = optim.fit_life({"time": ages})
    points, line = (line.get_xydata() for line in optim.plot(fit)[0].axes[0].lines)
    assert points[:, 0].tolist() == ages
    assert points[:, 1] == pytest.approx([math.log(-math.log(1 - (rank + 0.5) / 5)) for rank in range(5)])
    assert line[:, 1] == pytest.approx(fit.life["shape"] * np.log(line[:, 0] / fit.life["scale"]))


def test_sample_paths_are_replaced_as_often_as_the_simulator_finds():
    problem = optim.load(INSTANCES / "gearbox-heavy.yaml", {"policy": "any-stop"})
    plan = {"interval": 33, "preventive": 0.5, "opportunistic": 0.999}
    rows = optim.evaluate(problem, plan).details["components"]
    paths = sample_paths(problem.machine, problem.wear_rule(plan), 3000, 2, np.random.default_rng(0))
    for action in ("corrective", "preventive", "opportunistic"):
        expected = 3000 * 33 * sum(row[f"{action}_rate"] for row in rows)
        assert (paths.actions == action).sum() == pytest.approx(expected, abs=4 * math.sqrt(expected))


def test_awkward_names_are_drawn_without_warnings_and_an_underscore_stays_in_the_legend(caplog):
    instance = samples.risk_schedule(8)
    instance["components"] = instance["components"][2:]
    survival = optim.plot(*solved(instance))[0]
    survival.savefig(io.BytesIO(), format="png")  # a missing glyph would warn, and mathtext would raise
    legend = [text.get_text().rpartition(":")[0] for text in survival.legends[0].get_texts()]
    assert {"$x^$", "_spare", "two lines, one comma", "Ổ bi trục khuỷu động cơ"} <= set(legend)
    assert caplog.records == []


def test_chinese_is_drawn_in_an_installed_font_that_has_it():
    if not any("CJK" in font.name for font in matplotlib.font_manager.fontManager.ttflist):
        pytest.skip("no CJK font is installed")
    figure = optim.plot(optim.fault_tree({"gates": {"轴承": {"or": ["a"]}}, "events": {"a": 0.1}}))[0]
    figure.savefig(io.BytesIO(), format="png")
    assert "轴承" in texts(figure)


def test_swept_words_on_an_axis_stay_text():
    sweep = optim.sweep(samples.age_replacement(), {"name": ["$x^$", "轴承"]}, workers=1)
    figure = optim.plot(sweep)[0]
    figure.savefig(io.BytesIO(), format="png")
    assert figure.axes[0].get_xticklabels()[0].get_text() == "$x^$"


def test_a_letter_that_no_font_has_is_spelt_out_and_not_a_box():
    figure = optim.plot(optim.fault_tree({"gates": {"g\U0010fffd": {"or": ["a"]}}, "events": {"a": 0.1}}))[0]
    assert figure._repr_png_().startswith(b"\x89PNG")
    assert "g\\U0010fffd" in texts(figure)


def test_threads_make_the_same_page_and_the_hosts_settings_stay_as_they_were():
    problem, result = solved(samples.repair_cycle(3))
    alone = result_page(problem, result)
    with matplotlib.rc_context({"svg.fonttype": "path", "svg.hashsalt": "host", "font.family": "serif"}):
        before = dict(dict.items(matplotlib.rcParams))
        with ThreadPoolExecutor(2) as pool:
            pages = list(pool.map(lambda _: result_page(problem, result), range(2)))
        assert dict(dict.items(matplotlib.rcParams)) == before
    assert pages == [alone] * 2


def test_a_host_that_uses_tex_still_gets_plain_text():
    with matplotlib.rc_context({"text.usetex": True}):
        figure = optim.plot(*solved(samples.age_replacement()))[0]
        figure.savefig(io.BytesIO(), format="png")
        assert not any(text.get_usetex() for text in figure.findobj(Text))


def test_plotting_prints_nothing_loads_no_pyplot_and_chooses_no_backend():
    program = f"""
import sys, optim
assert len(optim.plot({samples.age_replacement()!a}, {{"age": 400}})) == 2
import matplotlib
assert "matplotlib.pyplot" not in sys.modules
assert not isinstance(matplotlib.rcParams._get("backend"), str)
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")


def test_a_users_own_formulation_is_plotted_without_calling_it_again():
    calls = []
    space = optim.Space([optim.Integer("_n", 1, 9)])
    problem = optim.Formulation(space, lambda points: calls.append(1) or [abs(point["_n"] - 7) for point in points])
    result, before = optim.solve(problem), len(calls)
    assert [figure.get_label() for figure in optim.plot(problem, result)] == ["The decision", "The search"]
    assert len(calls) == before


def test_a_result_with_no_plan_gives_a_figure_and_a_page_that_say_so():
    problem = optim.Formulation(optim.Space([optim.Real("x", 0, 1)]), lambda points: [math.nan] * len(points))
    result = optim.solve(problem, "random", max_evaluations=3)
    assert result.status == "unknown"
    assert [figure.get_label() for figure in optim.plot(problem, result)] == ["No plan was found."]
    assert "<h1>No plan was found.</h1>" in result_page(problem, result)


def test_a_saved_result_is_plotted_and_one_for_another_instance_is_scored_again(tmp_path):
    problem, result = solved(samples.age_replacement())
    (path := tmp_path / "result.json").write_text(result.to_json())
    assert optim.plot(problem, path)[0].get_label() == "Cost against the age at replacement"
    dearer = problem.replace(costs={"preventive": 1, "failure": 50})
    for plan in (result, path):
        figure = optim.plot(dearer, plan)[0]
        assert "different instance" in figure.get_label()
        assert figure.axes[0].lines[0].get_ydata()[0] == optim.evaluate(dearer, result).objective


def test_wrong_arguments_are_bad_input():
    problem, result = solved(samples.age_replacement())
    for arguments in ([problem], [result]):
        with pytest.raises(optim.InputError, match="give an instance and its result"):
            optim.plot(*arguments)
    with pytest.raises(optim.InputError, match="but the instance is repair-cycle"):
        optim.plot(samples.repair_cycle(2), result)


def test_huge_inputs_give_a_small_page_that_says_what_was_left_out():
    page = result_page(*solved(samples.repair_cycle(5000)))
    assert len(page.encode()) < 500_000
    assert page.count("Shown: the first 500 of 5,000 rows.") == 2
    page = answer_page(optim.fit_life(samples.lives(20_000)))
    assert len(page.encode()) < 200_000
    assert "points, evenly spread." in page


@pytest.mark.parametrize("name", [*samples.AWKWARD, "pump " * 100 + "17"])
def test_wrapped_text_fits_and_keeps_both_ends_of_a_name(name):
    name = lettering.one_line(name)
    lines = lettering.wrapped(name, 120, 3)
    assert len(lines) <= 3
    assert max(map(lettering.text_width, lines)) <= 120
    assert (lines[0][:2], lines[-1][-1]) == (name[:2], name[-1])


def test_a_result_is_a_table_in_a_notebook_with_names_as_text():
    table = solved(samples.repair_cycle(3))[1]._repr_html_()
    assert table.startswith("<table")
    assert "&lt;script&gt;" in table
    assert "<script" not in table
