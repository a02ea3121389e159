import math
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import integrate, stats

import optim
from formulations.reliability.fault_tree import diagram
from formulations.reliability.fault_tree.chances import failed_in_order
from formulations.reliability.lifetimes import Exponential, Gamma, Lognormal, Weibull
from formulations.risk_schedule.top_event import Renewed


def exponential(mean):
    return {"dist": "exponential", "mean": mean}


def tangle(size):
    """A tree whose diagram is huge in any order: pairs of events joined at random."""
    pairs = np.random.default_rng(0).integers(size, size=(4 * size, 2))
    gates = {f"g{i}": {"and": [f"e{a}", f"e{b}"]} for i, (a, b) in enumerate(pairs)}
    return {"gates": {**gates, "top": {"or": list(gates)}}, "events": {f"e{i}": 0.01 for i in range(size)}}


def test_an_event_under_two_gates_is_one_event():
    gates = {"top": {"and": ["x", "y"]}, "x": {"or": ["A", "B"]}, "y": {"or": ["A", "C"]}}
    result = optim.fault_tree({"gates": gates, "events": dict.fromkeys("ABC", 0.1)})
    assert result.probability == pytest.approx(0.109, rel=1e-14)
    assert [row["events"] for row in result.cut_sets] == [["A"], ["B", "C"]]
    assert pickle.loads(pickle.dumps(result)) == result


def test_unbounded_reduction_worth_is_said_and_is_not_zero():
    result = optim.fault_tree({"gates": {"top": {"and": ["a", "b"]}}, "events": {"a": 0.1, "b": 0.2}})
    assert result.importance["a"]["risk_reduction_worth"] is None
    assert "unbounded for a, b" in result.warnings[0]


def test_negation_marks_the_cut_sets_as_conservative():
    result = optim.fault_tree({"gates": {"top": {"xor": ["a", "b"]}}, "events": {"a": 0.1, "b": 0.2}})
    assert [row["events"] for row in result.cut_sets] == [["b"], ["a"]]
    assert result.to_dict()["conservative"] is True
    assert "conservative" in result.warnings[0]


def test_cut_sets_too_tangled_to_find_do_not_cost_the_rest(monkeypatch):
    monkeypatch.setattr(diagram, "_MOST_NODES_WITHOUT_NEGATION", 1)
    result = optim.fault_tree({"gates": {"top": {"xor": ["a", "b"]}}, "events": {"a": 0.1, "b": 0.2}})
    assert (result.cut_sets, result.importance["a"]["birnbaum"]) == (None, pytest.approx(0.6))
    assert "too large" in result.warnings[0]


@pytest.mark.parametrize("probability_only", [True, False])
def test_a_near_certain_failure_keeps_its_digits_under_negation(probability_only):
    gates = {"top": {"not": "any"}, "any": {"or": ["a", "b"]}}
    tree = {"gates": gates, "events": {"a": exponential(1), "b": exponential(2)}}
    found = optim.fault_tree(tree, 40, probability_only=probability_only).probability
    assert found == pytest.approx(math.exp(-60), rel=1e-12, abs=0)


@pytest.mark.parametrize("shared", [False, True])
def test_a_chain_of_5000_gates(shared):
    """With `shared`, every or-gate also has the event s, so that the chain is one module."""
    gates, expected = {}, 0.5
    for i in range(5000):
        below = [f"g{i - 1}" if i else "end", f"e{i}"]
        gates[f"g{i}"] = {"and": below} if i % 2 else {"or": below + ["s"] * shared}
        expected = expected * 0.5 if i % 2 else 1 - 0.5 * (1 - expected)
    events = {"end": 0.5, "s": 0.25} | {f"e{i}": 0.5 for i in range(5000)}
    result = optim.fault_tree({"gates": gates, "events": events}, max_cut_sets=2)
    assert result.probability == pytest.approx(0.25 * 0.5 + 0.75 * expected if shared else expected)
    assert result.cut_set_count == 2501 + shared


def test_a_wide_vote_is_binomial_from_any_thread():
    events = {f"e{i}": 0.01 for i in range(200)}
    tree = {"gates": {"top": {"atleast": 30, "of": list(events)}}, "events": events}
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(optim.fault_tree, [tree, tree])
    assert first == second
    assert first.probability == pytest.approx(stats.binom.sf(29, 200, 0.01), rel=1e-10, abs=0)
    assert first.cut_set_count == math.comb(200, 30)
    assert first.importance["e7"]["birnbaum"] == pytest.approx(stats.binom.pmf(29, 199, 0.01), rel=1e-9, abs=0)


def test_a_count_too_long_for_json_is_given_in_words():
    gates = {f"g{i}": {"or": [f"e{i} {j}" for j in range(10)]} for i in range(310)}
    events = {name: 0.5 for gate in gates.values() for name in gate["or"]}
    result = optim.fault_tree({"gates": {**gates, "top": {"and": list(gates)}}, "events": events}, max_cut_sets=1)
    assert result.cut_set_count is None
    assert "about 10^310 minimal" in result.warnings[0]


@pytest.mark.parametrize(
    ("limits", "words"), [({"time_limit": 0.3}, "time limit of 0.3 s"), ({"memory_limit": 50}, "memory limit of 50 MB")]
)
def test_a_tree_too_large_stops_at_its_limit(limits, words):
    with pytest.raises(optim.InputError, match=f"too large .* {words}.*--probability-only"):
        optim.fault_tree(tangle(200), **{"time_limit": 120} | limits)


@pytest.mark.parametrize("time", [0, 1e-8, 0.3, 5, 1e6])
def test_priority_and_of_equal_lives_is_one_order_of_the_six(time):
    life = {"dist": "weibull", "shape": 0.5, "scale": 2}
    tree = {"gates": {"top": {"priority-and": ["a", "b", "c"]}}, "events": dict.fromkeys("abc", life)}
    result = optim.fault_tree(tree, time)
    assert result.probability == pytest.approx((-math.expm1(-math.sqrt(time / 2))) ** 3 / 6, rel=1e-9, abs=0)
    assert list(result.importance) == ["top"]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (Exponential(mean=3), Exponential(mean=0.5)),
        (Weibull(shape=0.6, scale=9), Weibull(shape=6, scale=1.5)),
        (Weibull(shape=4, scale=900), Gamma(shape=0.7, scale=0.01)),
        (Gamma(shape=3, scale=1), Lognormal(mu=0, sigma=0.4)),
    ],
)
def test_priority_and_against_quadrature(first, second):
    def integrand(age):
        return first.cdf(age) * second.pdf(age)

    expected = [integrate.quad(integrand, 0, end, epsabs=0, epsrel=1e-11, limit=200)[0] for end in (0.5, 2)]
    assert failed_in_order([first, second], np.array([0.5, 2.0])) == pytest.approx(expected, rel=1e-8, abs=0)


@pytest.mark.parametrize("shape", [0.7, 3])
def test_priority_and_of_renewed_parts_against_quadrature(shape):
    life = Weibull(shape=shape, scale=5)
    first, second = Renewed(Weibull(shape=2, scale=4), 1.3), Renewed(life, 2.0)

    def in_interval(number):
        def integrand(age):
            return -np.expm1(-first.cumulative_hazard(2 * number + age)) * life.pdf(age)

        return life.sf(2) ** number * integrate.quad(integrand, 0, 2, epsrel=1e-9, limit=200)[0]

    expected = sum(map(in_interval, range(4)))
    assert failed_in_order([first, second], np.array([8.0]))[0] == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("gates", "events", "message"),
    [
        ({"t": {"or": ["g"]}, "g": {"or": ["h"]}, "h": {"and": ["a", "g"]}}, {}, "cycle: g → h → g"),
        ({"t": {"or": ["a", "pumpp"]}}, {"pump": 0.1}, "gates.t: 'pumpp' is not defined .* did you mean 'pump'"),
        ({"t": {"or": ["a"]}, "u": {"or": ["a"]}}, {}, "several gates could be the top event: t, u"),
        ({"t": {"or": ["a"]}}, {"a": 1.5}, "events.a: must be a probability from 0 to 1.* not 1.5"),
        ({"t": {"or": ["a"]}}, {"a": math.nan}, "events.a: must be a probability"),
        ({"t": {"or": ["a"]}}, {"a ": 0.3}, "events.a: is defined twice"),
        ({"t": {"or": ["a"]}}, {"a": exponential(3)}, "'a' has a lifetime, so the tree needs a time"),
        ({"a": {"or": ["b"]}}, {}, "both a gate and an event"),
        ({"t": {"or": []}}, {}, "has no inputs"),
        ({}, {}, "no gate is defined"),
        ({"t": {"xor": ["a", "b", "a"]}}, {}, "takes two inputs, not 3"),
        ({"t": {"atleast": 3, "of": ["a", "b"]}}, {}, "at least 3 of 2"),
        ({"t": {"atleast": 2, "of": ["a", "a", "b"]}}, {}, "'a' more than once"),
        ({"t": {"inhibit": "a"}}, {}, "gates.t.condition: is required"),
        ({"t": {"or": ["a"], "and": ["b"]}}, {}, "not and and or together"),
        ({"t": {"priority_and": ["a"]}}, {}, "did you mean 'priority-and'"),
        ({"t": {"priority-and": ["a", "b"]}}, {}, "must be events with lifetimes, and 'a' is not"),
        (
            {"t": {"or": ["p", "a"]}, "p": {"priority-and": ["a", "b"]}},
            {"a": exponential(1), "b": exponential(1)},
            "'a' is an input of `priority-and`, so no other gate",
        ),
    ],
)
def test_a_faulty_tree_is_named(gates, events, message):
    with pytest.raises(optim.InputError, match=message):
        optim.fault_tree({"gates": gates, "events": {"a": 0.1, "b": 0.2} | events})
