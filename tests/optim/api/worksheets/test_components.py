"""The same worksheets as the components of a risk-schedule."""

import pytest

import optim

HEADERS = "Item,Failure mode,S,O,D,Failures,Shape,Failure cost"


@pytest.fixture
def load(tmp_path):
    def of(text, **settings):
        (tmp_path / "sheet.csv").write_text(text, encoding="utf-8")
        table = {"file": tmp_path / "sheet.csv", **settings}
        return optim.load({"kind": "risk-schedule", "reliability": 0.9, "exposure": 10000, "components": table})

    return of


def warned(problem, words):
    return any(words in text for text in problem.origin.warnings)


@pytest.mark.parametrize("again", ["valve", ""])
def test_an_items_modes_are_combined(load, again):
    problem = load(f"{HEADERS}\nvalve,sticks,8,3,5,3,2,900\n{again},weeps,9,6,7,1,4,100\nhose,splits,6,5,2,6,3,200\n")
    valve, hose = problem.components
    assert (valve.ratings.rpn, valve.failures, valve.shape, valve.failure_cost) == (378, 4, 2.5, 700)
    assert (valve.modes, hose.modes, hose.failures) == (("sticks", "weeps"), ("splits",), 6)
    assert warned(problem, "worst mode; the sum of their failures; their mean `shape` and `failure_cost`, weighted")


@pytest.mark.parametrize(("second", "doubt"), [("4,2,900", True), (",,", False)])
def test_figures_of_the_whole_item_count_once(load, second, doubt):
    problem = load(f"{HEADERS}\nvalve,sticks,8,3,5,4,2,900\n,weeps,9,6,7,{second}\n")
    assert (problem.components[0].failures, problem.components[0].failure_cost) == (4, 900)
    assert warned(problem, "write their sum (8)") == doubt


@pytest.mark.parametrize(
    ("extra", "first", "second"),
    [("Equipment", "pump", "pump"), ("Element", "steel", "rubber"), ("Severity class", 2, 3)],
)
def test_a_plain_table_is_not_changed_by_a_further_column(load, extra, first, second):
    text = "Item,{}S,O,D,Failures,Shape,Failure cost\nP-1,{}8,3,5,4,2,900\nP-2,{}6,5,2,6,3,200\n"
    assert load(text.format(f"{extra},", f"{first},", f"{second},")).sha256 == load(text.format("", "", "")).sha256


def test_line_numbers_do_not_part_an_items_modes(load):
    rows = "1.1,valve,sticks,8,3,5,3,2,900\n1.2,valve,weeps,9,6,7,1,2,900\n"
    assert list(load(f"{HEADERS.replace('Item', 'Item,Equipment')}\n{rows}").parts) == ["valve"]


def test_one_name_in_two_machines_is_two_components(load):
    rows = "pump,bearing,wears,8,3,5,4,2,900\n,seal,weeps,2,3,5,4,2,900\nfan,bearing,seizes,6,5,2,6,3,200\n"
    assert list(load(f"Equipment,{HEADERS}\n{rows}").parts) == ["pump / bearing", "seal", "fan / bearing"]


@pytest.mark.parametrize("header", ["Alpha (mode ratio)", "α (failure mode share)", "Alpha (Anteil)", "α (频数比)"])
def test_a_mode_ratio_is_not_the_rules_alpha(load, header):
    text = f"{HEADERS},{header}\nvalve,sticks,8,3,5,4,2,900,0.85\n"
    assert load(text).components[0].alpha == 0
    assert warned(load(text), "share of the failures")
    assert load(text, columns={"alpha": header}).components[0].alpha == 0.85


@pytest.mark.parametrize(("first", "second", "alpha"), [(0.7, 0.2, 0), (0.5, 0.5, 0), (0.3, 0.3, 0.3)])
def test_a_bare_alpha_is_told_by_its_values(load, first, second, alpha):
    problem = load(f"{HEADERS},α\nvalve,sticks,8,3,5,4,2,900,{first}\n,weeps,9,6,7,,,,{second}\n")
    assert problem.components[0].alpha == alpha


def test_revised_ratings_are_not_todays(load):
    problem = load(
        "Item,Mode,Initial S,Initial O,Initial D,Severity (revised),Occurrence (revised),Detection (revised),"
        "Failures,Shape,Failure cost\nvalve,sticks,8,3,5,8,1,2,4,2,900\n"
    )
    assert problem.components[0].ratings.rpn == 120


@pytest.mark.parametrize(
    "header",
    [
        "Failures (per million hours)",
        "Failures/yr",
        "Failures (1/h)",
        "Failure rate",
        "Failures p.a.",
        "Failures (each year)",
        "Failures (za rok)",
        "Failures (per demand)",
        "Failures (FIT)",
        "故障次数(次/年)",
    ],
)
def test_a_rate_is_not_a_count(load, header):
    text = f"{HEADERS.replace('Failures', header)}\nvalve,sticks,8,3,5,4,2,900\n"
    with pytest.raises(optim.InputError, match="is a rate per unit of time"):
        load(text)
    assert load(text, columns={"failures": header}).components[0].failures == 4


@pytest.mark.parametrize("header", ["Failures (2019/2023)", "Failures (per CMMS)", "Failures (5 years)"])
def test_a_count_with_a_label(load, header):
    assert load(f"{HEADERS.replace('Failures', header)}\nvalve,sticks,8,3,5,4,2,900\n").components[0].failures == 4


@pytest.mark.parametrize(
    ("headers", "cells", "words"),
    [
        ("Failures (whole year)", "4", "may be a rate"),
        ("Failures", "0.00004", "may be a rate"),
        ("Failures,Unit", "4,per year", "may be a rate"),
        ("Failures,Alpha (podíl)", "4,0.3", "If it is each mode's share"),
        ("Failures,α", "4,0.85", "If it is each mode's share"),
        ("Failures,α,β,λ", "4,0.3,1,12", "was read as each mode's share"),
    ],
)
def test_a_column_that_may_mean_something_else_gets_a_warning(load, headers, cells, words):
    assert warned(load(f"{HEADERS.replace('Failures', headers)}\nvalve,sticks,8,3,5,{cells},2,900\n"), words)


def test_usual_headers_and_a_usual_alpha_raise_no_doubt(load):
    problem = load("Item,Mode,S,O,D,Number of failures,Weibull shape,Failure cost,α\nvalve,sticks,8,3,5,4,2,900,0.3\n")
    (valve,) = problem.components
    assert (valve.failures, valve.shape, valve.alpha, problem.origin.warnings) == (4, 2, 0.3, ())


def test_without_detection_the_rule_goes_by_criticality(load):
    problem = load("Item,S,O,Failures,Shape,Failure cost,Alpha\nvalve,5,3,4,2,900,0.4\nhose,6,5,4,2,200,0.4\n")
    result = optim.solve(problem)
    assert result.decision["intervals"]["valve"] / result.decision["intervals"]["hose"] == pytest.approx(0.8 / 0.6)
    assert (result.details["fmeca"][0]["name"], result.details["fmeca"][0]["rpn"]) == ("hose", None)
    assert optim.plot(problem, result)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"{HEADERS}\nvalve,sticks,8,3,5,4,2,900\nvalve,sticks,8,3,5,4,2,900\n", "row 3.*'valve' is used twice"),
        (f"{HEADERS}\nvalve,sticks,8,3,5,4,2,900\nhose,splits,,,,4,2,900\n", "row 3, column 'S': is empty"),
        (f"{HEADERS}\nvalve,sticks,8,3,5,4,2,900\n,weeps,8,3,5,-1,2,900\n", "row 3, column 'Failures'"),
        (f"{HEADERS.replace('Shape', 'β (effect probability)')}\nvalve,sticks,8,3,5,4,1,900\n", "not a Weibull shape"),
    ],
)
def test_what_cannot_be_combined_is_asked(load, text, words):
    with pytest.raises(optim.InputError, match=words):
        load(text)


def test_the_rule_says_what_exact_would_save():
    seal = {
        "name": "seal",
        "severity": 5,
        "occurrence": 5,
        "detection": 5,
        "preventive_cost": 400,
        "failure_cost": 3000,
    }
    seal["life"] = {"dist": "weibull", "shape": 3, "scale": 200, "shift": 20}
    keys = {"kind": "risk-schedule", "reliability": 0, "components": [seal]}
    rule, exact = optim.solve(keys), optim.solve(keys, "exact")
    assert f"saves {1 - exact.objective / rule.objective:.1%}" in rule.warnings[0]
    close = optim.solve(keys | {"max_interval": 1.05 * exact.decision["intervals"]["seal"]})
    assert not any("exact" in text for text in (*exact.warnings, *close.warnings))
