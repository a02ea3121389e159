import csv
import math

import pytest

import optim

TOP = '<define-gate name="top"><basic-event name="a"/></define-gate>'
TIME = "<system-mission-time/>"


def number(value):
    return f'<float value="{value}"/>'


def event(name, expression):
    return f'<define-basic-event name="{name}">{expression}</define-basic-event>'


def parameter(name, expression, unit=""):
    return f'<define-parameter name="{name}" unit="{unit}">{expression}</define-parameter>'


@pytest.fixture
def analyse(tmp_path):
    def of(*lines, prologue="", encoding="utf-8", **settings):
        body = "\n".join(lines)
        text = f'{prologue}<opsa-mef><define-fault-tree name="t">\n{body}</define-fault-tree></opsa-mef>'
        (tmp_path / "tree.xml").write_text(text, encoding=encoding)
        return optim.fault_tree(tmp_path / "tree.xml", **settings)

    return of


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("<and>{a}<not>{b}</not></and>", 0.1 * 0.8),
        ("<or><and>{a}{b}</and><and>{a}{c}</and></or>", 0.1 * (1 - 0.8 * 0.7)),
        ('<atleast min="2">{a}{b}{c}</atleast>', 0.02 + 0.03 + 0.06 - 2 * 0.006),
        ("<xor>{a}{b}</xor>", 0.26),
        ("<iff>{a}{b}</iff>", 0.74),
        ("<xor>{a}{b}{c}</xor>", 0.26 * 0.7 + 0.74 * 0.3),
        ("<iff>{a}{b}{c}</iff>", 0.74 * 0.3 + 0.26 * 0.7),
        ("<imply>{a}{b}</imply>", 0.92),
        ('<cardinality min="1" max="2">{a}{b}{c}</cardinality>', 1 - 0.504 - 0.006),
        ('<cardinality min="0" max="0">{a}{b}{c}</cardinality>', 0.504),
        ('<cardinality min="3" max="5">{a}{b}{c}</cardinality>', 0.006),
        ('<cardinality min="0" max="2">{a}{b}</cardinality>', 1),
        ("<nand>{a}{b}</nand>", 0.98),
        ("<nor>{a}{b}</nor>", 0.72),
        ('<and>{a}<house-event name="on"/></and>', 0.1),
        ('<or>{a}<and>{b}<house-event name="unset"/></and></or>', 0.1),
        ('<or>{a}<constant value="true"/></or>', 1),
        ("<label>only a</label>{a}", 0.1),
    ],
)
def test_formulas(analyse, formula, expected):
    references = {name: f'<event name="{name}"/>' for name in "abc"}
    result = analyse(
        f'<define-gate name="top">{formula.format(**references)}</define-gate>',
        '<define-house-event name="on"><constant value="true"/></define-house-event><define-house-event name="unset"/>',
        event("a", '<attributes><attribute name="room" value="7"/></attributes>' + number(0.1)),
        event("b", number(0.2)),
        event("c", number(0.3)),
    )
    assert result.probability == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("expression", "hazard"),
    [
        (f'<exponential><parameter name="rate"/>{TIME}</exponential>', 1e-15),
        (f'<exponential>{number(0.01)}<int value="20"/></exponential>', 0.2),
        (f"<Weibull>{number(400)}{number(2)}{number(20)}{TIME}</Weibull>", 0.04),
        (f"<Weibull>{number(400)}{number(2)}{number(150)}{TIME}</Weibull>", 0),
    ],
)
def test_laws_and_parameters(analyse, expression, hazard):
    parameters = parameter("rate", '<parameter name="base"/>', "hours-1"), parameter("base", number(1e-17))
    result = analyse(TOP, event("a", expression), *parameters, time=100)
    assert result.probability == pytest.approx(-math.expm1(-hazard), rel=1e-12, abs=0)


def call(tag, *values):
    return f"<{tag}>{''.join(value if isinstance(value, str) else number(value) for value in values)}</{tag}>"


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        (call("sub", 1, 0.2, 0.3), 0.5),
        (call("div", 1, 2, 4), 0.125),
        (call("sub", 1, call("exp", call("mul", call("neg", 0.002), TIME))), 1 - math.exp(-0.2)),
        (call("mean", call("pow", 0.5, 2), call("mod", 7, 2), call("sin", call("div", call("pi"), 6))), 1.75 / 3),
        (call("ite", call("and", call("leq", 1, 1), call("df", 1, 2)), 0.1, call("log", 0)), 0.1),
        (call("switch", call("case", call("gt", TIME, 200), 0.1), call("case", call("not", 0), 0.2), 0.3), 0.2),
        (call("uniform-deviate", 0.1, 0.4), 0.25),
        (call("normal-deviate", 0.1, 0.01), 0.1),
        (call("lognormal-deviate", 0.02, 3, 0.95), 0.02),
        (call("lognormal-deviate", -5, 2), math.exp(-3)),
        (call("gamma-deviate", 3, 0.01), 0.03),
        (call("beta-deviate", 1, 4), 0.2),
        (call("histogram", 100, call("bin", 170, 0.1), call("bin", 200, 0.5)), 0.22),
        (call("GLM", 0.1, 0.01, 0.03, TIME), 0.25 - 0.15 * math.exp(-4)),
        (call("periodic-test", 0.001, 30, 15, TIME), 1 - math.exp(-0.025)),
        (call("periodic-test", 0.001, 1e9, 30, 15, TIME), 1 - math.exp(-0.025)),
        (call("periodic-test", 0.001, 0, 1, 30, 9, 0, 2, '<bool value="false"/>', 1, 0, TIME), 1),
    ],
)
def test_expressions(analyse, expression, expected):
    result = analyse(TOP, event("a", expression), time=100)
    assert result.probability == pytest.approx(expected, rel=1e-9)
    assert any("at their mean" in text for text in result.warnings) == ("deviate" in expression or "bin" in expression)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings_and_a_plain_doctype(analyse, encoding):
    prologue = f'<?xml version="1.0" encoding="{encoding.removesuffix("-sig")}"?><!DOCTYPE opsa-mef>'
    result = analyse(TOP.replace('"a"', '"é"'), event("é", number(0.5)), prologue=prologue, encoding=encoding)
    assert result.cut_sets == [{"events": ["é"], "probability": 0.5}]


def test_entities_are_not_expanded(analyse):
    with pytest.raises(optim.InputError, match="entities are not expanded"):
        analyse(TOP, event("a", number("&p;")), prologue='<!DOCTYPE opsa-mef [<!ENTITY p "0.5">]>')


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('<define-CCF-group name="pumps"/>', "line 3: <define-CCF-group> has no <members>"),
        ("<define-markov-chain/>", "line 3: <define-markov-chain> is not supported"),
        (event("a", '<extern-function name="f"/>'), "<extern-function> is not supported"),
        (event("a", f"<div>{number(1)}{number(0)}</div>"), "<div> has no finite value for 1, 0"),
        (event("a", f"<GLM>{number(2) * 4}</GLM>"), "chance of failing on demand of 2"),
        (event("a", f"<periodic-test>{number(2) * 6}</periodic-test>"), "takes 4 or 5 or 11 values, not 6"),
        ('<include file="nowhere.xml"/>', "'nowhere.xml', which is not a file"),
        ('<include file="tree.xml"/>', "includes itself"),
        (event("a", "<lognormal-deviate/>"), "<lognormal-deviate> takes 2 or 3 values"),
        ('<define-gate name="a"><imply/></define-gate>', "<imply> takes two inputs"),
        (event("a", number(1.2)), "gives 'a' the probability 1.2"),
        (event("a", number("0,1")), "finite number, not '0,1'"),
        (event("a", number(0.1) * 2), "'a' needs one probability, but has <float>, <float>"),
        (event("b", number(0.1)), r"tree.xml, line 2: gates.top: 'a' is not defined"),
        (event("top", number(0.1)), "'top' is defined twice, first on line 2"),
        (event("a", '<parameter name="p"/>'), "'p' is not defined"),
        (event("a", '<parameter name="p"/>') + parameter("p", '<parameter name="p"/>'), "cycle of parameters"),
        (event("a", '<parameter name="p"/>') + parameter("p", number(0.1), "fit"), "unit fit"),
        (event("a", f"<exponential>{number(1)}{TIME}</exponential>"), "needs a time"),
        (event("a", f"<exponential>{number(-1)}{number(1)}</exponential>"), "failure rate of -1"),
        (event("a", f"<Weibull>{number(1)}</Weibull>"), "takes 4 values"),
        ('<define-gate name="a"><gate name="top"/></define-gate>', "cycle: top → a → top"),
        ("<not>" * 300, "nested deeper"),
        ("<or>", "not valid XML"),
    ],
)
def test_what_could_change_the_answer_is_refused_by_name(analyse, line, message):
    with pytest.raises(optim.InputError, match=message):
        analyse(TOP, line)


def test_several_tops_need_a_choice(analyse):
    lines = TOP, '<define-gate name="other"><not><event name="a"/></not></define-gate>', event("a", number(0.25))
    with pytest.raises(optim.InputError, match="top event: top, other"):
        analyse(*lines)
    assert analyse(*lines, top="other").probability == 0.75


def test_aralia_probabilities(public_data):
    folder = public_data / "fault-trees"
    rows = [row for row in csv.DictReader((folder / "expected.csv").read_text().splitlines()) if row["probability"]]
    assert len(rows) == 41
    for row in rows:
        found = optim.fault_tree(folder / row["file"], probability_only=True).probability
        assert float(f"{found:.6g}") == float(row["probability"]), row["file"]


@pytest.mark.parametrize(
    ("name", "count"),
    [("chinese", 392), ("baobab1", 46_188), ("baobab2", 4_805), ("das9201", 14_217), ("das9209", 82 * 10**9)],
)
def test_aralia_cut_set_counts(public_data, name, count):
    assert optim.fault_tree(public_data / "fault-trees" / f"{name}.xml").cut_set_count == count
