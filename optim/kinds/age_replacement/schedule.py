"""Replacement at an age as jobs. A budget is money as it is spent, so nothing here is discounted."""

import dataclasses
import math

import numpy as np

from formulations.age_replacement import AgeReplacement
from optim.answers.programme import RENEWALS_AND_FAILURES, Programme, machine_name, renewal
from solvers.result import Result, decision_in


def programme(problem: AgeReplacement, result: Result) -> Programme:
    age, costs = decision_in(result, problem)["age"], problem.costs
    curve = dataclasses.replace(problem.curve, discount_rate=0.0)
    if age is None and curve.minimal_repair:
        return Programme(
            [],
            "It is the expected cost of mending failures as the part ages.",
            failures_by_age=lambda reached: (
                costs.failure and costs.failure * float(curve.failures(np.asarray(reached)))
            ),
        )
    failure_rate = dataclasses.replace(curve, preventive=0.0).cost_rate_at(age or math.inf)
    if age is None:
        return Programme([], "It is the long-run expected cost of failures.", failure_rate=failure_rate)
    return Programme(
        [renewal(machine_name(problem), age, costs.preventive)],
        "It is the jobs plus the long-run expected cost of failures."
        if curve.minimal_repair
        else RENEWALS_AND_FAILURES,
        failure_rate=failure_rate,
    )
