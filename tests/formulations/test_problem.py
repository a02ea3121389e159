"""Users' own subclasses of Problem, which need declare no types."""

import pickle
from typing import Generic, TypeVar

import pytest

import optim
from formulations.problem import Problem, Score

T = TypeVar("T")


class Parabola(Problem):
    kind: str = "parabola"

    @property
    def default_solver(self):
        return "exhaustive"

    def space(self):
        return optim.Space([optim.Integer("x", 0, 9)])

    def read_decision(self, decision):
        return dict(decision)

    def score(self, decision, seed=0, effort=1.0):
        return Score((decision["x"] - 4.0) ** 2, details={"side": decision["x"] - 4})


def test_a_subclass_without_types_is_solved():
    result = optim.solve(pickle.loads(pickle.dumps(Parabola())))
    assert (result.decision, result.details) == ({"x": 4}, {"side": 0})


def test_a_subclass_may_have_type_parameters_of_its_own():
    class Tagged(Parabola, Generic[T]):
        tag: T

    assert optim.solve(Tagged[int](tag=3)).decision == {"x": 4}


@pytest.mark.parametrize("name", ["outline", "brief_score"])
def test_a_brief_score_is_used_under_either_name(name):
    def doubled(self, decision, seed=0):
        return Score(2 * getattr(super(quick, self), name)(decision, seed).objective)

    quick = type("Quick", (Parabola,), {name: doubled, "__module__": __name__})
    assert quick().objectives([{"x": 1}]).tolist() == [18]
    assert quick().outline({"x": 1}).objective == 18
