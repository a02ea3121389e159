import importlib
import sys
import threading

import pytest

import optim
from optim.comparison.fingerprints import code_fingerprint
from solvers.table import make_solver
from tests.optim.comparison.toys import Guess, seal, toy

NOTEBOOK = """
import dataclasses, enum, functools, re
import numpy as np
from scipy import stats

TABLE = np.array([1.0, 2.0])
LIFE = stats.weibull_min(2.5)
WORDS = re.compile("a+")

class Mode(enum.Enum):
    FAST = 10

@functools.cache
def helper(x, power=3):
    return x**power if x < 4 else helper(x - 1)

def scaled(factor):
    return lambda x: factor * x

class Base:
    @staticmethod
    def step(): return 5
    @property
    def size(self): return 6

@dataclasses.dataclass(frozen=True)
class Mine(Base):
    name: str = "mine"
    inner: object = scaled(7)
    part: object = functools.partial(max, 8)
    def solve(self, run):
        return [helper(x) + np.sin(TABLE[0]) for x in {9, "b"}], LIFE.sf(1), WORDS, Mode.FAST

solver = Mine()
"""


def of_notebook(source):
    namespace = {"__name__": "__main__"}
    exec(source, namespace)  # noqa: S102
    return code_fingerprint(namespace["solver"])


def test_the_same_code_moved_about_is_the_same():
    assert of_notebook(NOTEBOOK) == of_notebook("# a remark\nunused = 1\n" + NOTEBOOK)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("2.0]", "2.1]"),
        ("(2.5)", "(2.6)"),
        ("a+", "a*"),
        ("= 10", "= 11"),
        ("power=3", "power=2"),
        ("x < 4", "x > 4"),
        ("return 5", "return 50"),
        ("return 6", "return 60"),
        ("scaled(7)", "scaled(70)"),
        ("max, 8", "min, 8"),
        ("{9,", "{90,"),
        ("np.sin", "np.cos"),
    ],
)
def test_any_change_that_it_reaches_shows(old, new):
    assert of_notebook(NOTEBOOK) != of_notebook(NOTEBOOK.replace(old, new))


def test_an_imported_file_counts_as_do_those_that_it_imports(tmp_path, monkeypatch):
    (tmp_path / "my_outer.py").write_text("def cost(points):\n    import my_middle\n")
    (tmp_path / "my_middle.py").write_text("from my_package.outer import RATE\n")
    (tmp_path / "my_package").mkdir()
    (tmp_path / "my_package" / "outer.py").write_text("from . import inner\n")
    (tmp_path / "my_package" / "inner.py").write_text("RATE = 1\n")
    monkeypatch.syspath_prepend(tmp_path)
    problem = optim.Formulation(toy().space(), importlib.import_module("my_outer").cost)
    del sys.modules["my_outer"]
    before = code_fingerprint(problem)
    (tmp_path / "my_package" / "unused.py").write_text("RATE = 3\n")
    assert code_fingerprint(problem) == before
    (tmp_path / "my_package" / "inner.py").write_text("RATE = 2\n")
    assert code_fingerprint(problem) != before


def test_what_cannot_be_read_is_never_the_same():
    solver = Guess(a=threading.Lock())
    assert code_fingerprint(solver) != code_fingerprint(solver)


def test_our_own_code_is_left_to_the_version():
    assert code_fingerprint(make_solver("random")) == code_fingerprint(optim.load(seal())) == ""
