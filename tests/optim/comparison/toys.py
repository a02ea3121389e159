"""Problems and solvers that workers can import."""

import os
import signal
import time
from dataclasses import dataclass
from pathlib import Path

import optim

SPACE = optim.Space([optim.Integer("a", 0, 19), optim.Integer("b", 0, 19)])


def bowl(points):
    return [10 + (point["a"] - 7) ** 2 + (point["b"] - 12) ** 2 for point in points]


def toy(name="bowl"):
    return optim.Formulation(SPACE, bowl, name=name)


def seal(failure=5, **keys):
    life = {"dist": "weibull", "shape": 2.5, "scale": 1000}
    return {"kind": "age-replacement", "life": life, "costs": {"preventive": 1, "failure": failure}, **keys}


@dataclass(frozen=True)
class Guess:
    """Scores one point."""

    a: int = 7
    name: str = "guess"
    deterministic = True

    def why_not(self, problem):
        return None if problem.space() else "it needs a space"

    def solve(self, run):
        print("a solver may print")
        run.score([{"a": self.a, "b": 12}])


@dataclass(frozen=True)
class Fragile:
    """Draws ten points, but with seed 1 first does what a file in its folder says, once."""

    folder: str
    name: str = "fragile"

    def why_not(self, problem):
        return None

    def solve(self, run):
        order = Path(self.folder, "order")
        if run.seed == 1 and order.exists():
            what = order.read_text()
            order.unlink()
            if what == "raise":
                raise RuntimeError("out of luck")
            if what == "die":
                os.kill(os.getpid(), signal.SIGKILL)
            Path(self.folder, "draft").write_text(f"{os.getpid()} {os.getppid()}")
            Path(self.folder, "draft").rename(Path(self.folder, "hanging"))
            time.sleep(120)
        run.score([run.space.from_unit(shares) for shares in run.rng.random((10, len(run.space)))])


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def hanging_processes(folder):
    """The ids of the process in which Fragile hangs, and of its parent."""
    wait_for((folder / "hanging").exists)
    return map(int, (folder / "hanging").read_text().split())


def answers(comparison):
    return [(run.instance, run.solver, run.seed, run.result.decision, run.result.objective) for run in comparison.runs]
