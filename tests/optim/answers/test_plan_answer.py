import dataclasses

import pytest

import optim
from optim.answers.summary import KeyFigure
from optim.kinds.summary import answer_of
from optim.reports import result_page

PROBLEM = {
    "kind": "repair-cycle",
    "units": {"time": "days", "cost": "EUR: (net)"},
    "parts": [{"name": f"p{n}", "cost": 10, "life": 10} for n in range(12)],
    "current": {"intervals": {f"p{n}": 5 for n in range(12)}},
}


@pytest.fixture(scope="module")
def solved():
    problem = optim.load(PROBLEM)
    return problem, optim.solve(problem)


def with_details(result, **details):
    return dataclasses.replace(result, details=result.details | details)


def test_the_page_and_the_terminal_give_the_same_figures_whatever_the_names_hold(solved):
    problem, result = solved
    answer = answer_of(problem, with_details(result, baseline=result.details["baseline"] | {"name": "rule (A): old"}))
    unit = "EUR: (net) per day"
    assert answer.figures() == [
        KeyFigure("Cost", "12", unit, "proved optimal by dp"),
        KeyFigure("Against rule (A): old", "no difference", note=f"from 12 {unit}"),
        KeyFigure("Against the current plan", "saves 50%", note=f"from 24 {unit}"),
    ]
    assert answer.summary().facts == [
        f"Cost: 12 {unit} (proved optimal by dp).",
        "Against rule (A): old (12): no difference.",
        "Against the current plan (24): saves 50%.",
    ]


@pytest.mark.parametrize(("agrees", "word"), [(True, "agrees"), (False, "DISAGREES")])
def test_a_cross_check_is_a_fault_only_if_it_disagrees(solved, agrees, word):
    problem, result = solved
    result = with_details(result, cross_check={"method": "milp", "agrees": agrees, "objective": 11, "bound": 11})
    answer, sentence = answer_of(problem, result), f"Cross-check by milp: {word} (11)."
    assert (answer.faults(), answer.remainder().facts) == (([], [sentence]) if agrees else ([sentence], []))
    assert sentence in answer.summary().facts
    assert ("Why this plan cannot be used" in result_page(problem, result)) is not agrees


def test_the_first_violations_are_faults_and_the_rest_are_counted(solved):
    problem, _ = solved
    result = optim.evaluate(problem, {"intervals": {f"p{n}": 20 for n in range(12)}})
    violations, answer = result.details["violations"], answer_of(problem, result)
    assert answer.faults() == [*violations[:10], f"Infeasible in {len(violations) - 10} more ways."]
    assert answer.summary().facts[1] == f"Infeasible: {violations[0]}"
