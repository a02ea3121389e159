"""Optuna's tree-structured Parzen estimator, as a peer to compare with."""

import importlib
import importlib.util
import logging
import threading
from typing import TYPE_CHECKING

from pydantic import Field

from formulations.core.fields import Count
from formulations.core.space import Integer, Real
from formulations.problem import Problem
from solvers.protocol import BuiltInSolver
from solvers.run import Run

if TYPE_CHECKING:
    import optuna

_STUDY_NAME = "optim's own study"
_creating = threading.Lock()


class OptunaTpe(BuiltInSolver):
    """Optuna's TPE sampler at its defaults, as a peer to compare with."""

    name = "optuna"

    startup: Count = Field(10, description="Random points to draw before the first model.")

    def why_not(self, problem: Problem) -> str | None:
        reason = super().why_not(problem)
        if reason is None and importlib.util.find_spec("optuna") is None:
            return 'it needs the extra `optuna`: run pip install ".[optuna]" in optim\'s checkout'
        return reason

    def prepare(self) -> None:
        importlib.import_module("optuna")

    def solve(self, run: Run) -> None:
        from optuna.samplers import TPESampler

        study = _quiet_study(TPESampler(n_startup_trials=self.startup, seed=int(run.rng.integers(2**32))))
        distributions = {variable.name: _distribution(variable) for variable in run.space}
        for _ in range(run.plan(100 if run.problem.simulated else 300)):
            trial = study.ask(distributions)
            drawn = trial.params
            point = {
                variable.name: drawn[variable.name]
                if _is_native(variable)
                else variable.from_unit(drawn[variable.name])
                for variable in run.space
            }
            study.tell(trial, float(run.score([point]).values[0]))


def _is_native(variable: Integer | Real) -> bool:
    """Optuna is told of whole numbers, which it models better, while a float can still count them."""
    return isinstance(variable, Integer) and variable.scale != "probit" and max(-variable.low, variable.high) < 2**50


def _distribution(variable: Integer | Real) -> "optuna.distributions.BaseDistribution":
    """Real variables are drawn as shares of their own scale, since Optuna has no probit scale."""
    from optuna.distributions import FloatDistribution, IntDistribution

    if _is_native(variable):
        return IntDistribution(int(variable.low), int(variable.high), log=variable.scale == "log")
    return FloatDistribution(0.0, 1.0 if variable.low < variable.high else 0.0)


def _quiet_study(sampler: "optuna.samplers.BaseSampler") -> "optuna.Study":
    """Optuna announces each new study. Dropping that one record leaves the verbosity of a host's own studies alone."""
    import optuna

    def is_not_ours(record: logging.LogRecord) -> bool:
        return _STUDY_NAME not in record.getMessage()

    announcer = logging.getLogger(optuna.storages.InMemoryStorage.__module__)
    with _creating:
        announcer.addFilter(is_not_ours)
        try:
            return optuna.create_study(study_name=_STUDY_NAME, sampler=sampler)
        finally:
            announcer.removeFilter(is_not_ours)
