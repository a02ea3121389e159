"""Every figure against the truth table, in exact fractions."""

import itertools
import math
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import optim
from formulations.reliability.fault_tree import building, ordering

CHANCES = [0.0, 1e-18, 1e-9, 0.001, 0.1, 0.3, 0.5, 0.9, 1 - 1e-9, 1.0]


@st.composite
def trees(draw, kinds):
    events = {f"e{i}": draw(st.sampled_from(CHANCES)) for i in range(draw(st.integers(2, 7)))}
    if draw(st.integers(0, 3)) == 0:
        events["house"] = draw(st.booleans())
    gates = {}
    for number in range(draw(st.integers(1, 7))):
        kind = draw(st.sampled_from(kinds))
        inputs = draw(st.lists(st.sampled_from([*gates, *events]), min_size=2, max_size=4, unique=True))
        if gates and draw(st.integers(0, 3)) and f"g{number - 1}" not in inputs:
            inputs[0] = f"g{number - 1}"
        gates[f"g{number}"] = {
            "atleast": {"atleast": draw(st.integers(1, len(inputs))), "of": inputs},
            "inhibit": {"inhibit": inputs[0], "condition": inputs[1]},
            "not": {"not": inputs[0]},
            "xor": {"xor": inputs[:2]},
        }.get(kind, {kind: inputs})
    return {"top": f"g{number}", "gates": gates, "events": events}


def occurs(tree, failed):
    state = {name: event if isinstance(event, bool) else name in failed for name, event in tree["events"].items()}
    for name, gate in tree["gates"].items():
        if "not" in gate:
            state[name] = not state[gate["not"]]
        elif "inhibit" in gate:
            state[name] = state[gate["inhibit"]] and state[gate["condition"]]
        elif "atleast" in gate:
            state[name] = sum(state[source] for source in gate["of"]) >= gate["atleast"]
        else:
            ((kind, inputs),) = gate.items()
            count = sum(state[source] for source in inputs)
            state[name] = {"and": count == len(inputs), "or": count > 0, "xor": count == 1}[kind]
    return state[tree["top"]]


def truth_table(tree):
    chances = {name: Fraction(event) for name, event in tree["events"].items() if not isinstance(event, bool)}
    subsets = (frozenset(s) for size in range(len(chances) + 1) for s in itertools.combinations(chances, size))
    return chances, {failed for failed in subsets if occurs(tree, failed)}


def probability(chances, failing):
    return sum(math.prod(p if name in failed else 1 - p for name, p in chances.items()) for failed in failing)


def close(found, exact, slack=0):
    return found is None if exact is None else found == pytest.approx(float(exact), rel=1e-9, abs=float(slack))


def check_measures(tree, result, coherent):
    chances, failing = truth_table(tree)
    top = probability(chances, failing)
    assert close(result.probability, top)
    for name, found in result.importance.items():
        certain, impossible = (probability(chances | {name: value}, failing) for value in (1, 0))
        # With negation an event helps on some paths and harms on others, and the net effect can itself cancel.
        slack = 0 if coherent else 1e-14 * float(max(certain, impossible))
        assert close(found["birnbaum"], certain - impossible, slack)
        assert close(
            found["fussell_vesely"], 1 - impossible / top if top else None, top and slack * chances[name] / top
        )
        assert close(found["risk_achievement_worth"], certain / top if top else None)
        assert close(found["risk_reduction_worth"], top / impossible if impossible else None)


def check_coherent(tree):
    result = optim.fault_tree(tree)
    check_measures(tree, result, coherent=True)
    chances, failing = truth_table(tree)
    minimal = {failed for failed in failing if not any(failed - {name} in failing for name in failed)}
    assert result.cut_set_count == len(minimal) == len(result.cut_sets)
    assert {frozenset(row["events"]) for row in result.cut_sets} == minimal
    best = sorted((float(math.prod(chances[name] for name in failed)) for failed in minimal), reverse=True)[:3]
    found = [row["probability"] for row in optim.fault_tree(tree, max_cut_sets=3).cut_sets]
    assert found == pytest.approx(best, rel=1e-9, abs=0)


COHERENT = trees(["and", "or", "or", "atleast", "inhibit"])


@settings(max_examples=100)
@given(COHERENT)
def test_coherent_trees(tree):
    check_coherent(tree)


@settings(max_examples=100)
@given(trees(["and", "or", "atleast", "not", "xor"]))
def test_trees_with_negation(tree):
    result = optim.fault_tree(tree)
    check_measures(tree, result, coherent=False)
    failing = truth_table(tree)[1]
    minimal = {failed for failed in failing if not any(other < failed for other in failing)}
    assert {frozenset(row["events"]) for row in result.cut_sets} == minimal
    assert result.cut_set_count == len(minimal)
    assert close(optim.fault_tree(tree, probability_only=True).probability, probability(*truth_table(tree)))


@pytest.mark.parametrize("order", [ordering.heaviest_first, ordering.shallowest_first])
@settings(max_examples=20)
@given(tree=COHERENT)
def test_the_orders_kept_for_large_trees(order, tree):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(building, "orders_for", lambda circuit: [order])
        check_coherent(tree)


def test_an_event_that_adds_next_to_nothing_keeps_its_importance():
    gates = {
        "top": {"or": ["x", "y", "z"]},
        "x": {"and": ["a", "b"]},
        "y": {"and": ["b", "c"]},
        "z": {"and": ["c", "d"]},
    }
    for chances in itertools.permutations([1e-20, 1e-15, 0.3, 0.4]):
        check_coherent(
            {"top": "top", "gates": dict(reversed(gates.items())), "events": dict(zip("abcd", chances, strict=True))}
        )
