"""What a plan of any kind comes to by the records' own curves, where the records contradict their fitted lives."""

import dataclasses
import math

from formulations.core.errors import InputError
from formulations.problem import Problem
from formulations.reliability.evidence import VERY_DIFFERENT, four_digits
from formulations.reliability.fitted import by_own_records
from solvers.result import Result


def with_records_price(problem: Problem, result: Result) -> Result:
    """A kind that prices by the records itself has given `by_records` already."""
    if result.decision is None or result.objective is None or "by_records" in result.details:
        return result
    try:
        if (own := by_own_records(problem)) is problem:
            return result
        score = own.rough_score(result.decision, result.seed)
    except InputError:  # such as a γ-percent life of 0, which only the curve has
        return result
    if not math.isfinite(score.objective):
        return result
    warnings, prices = [], (score.objective, result.objective)
    if abs(prices[0] - prices[1]) > max(VERY_DIFFERENT * min(prices), 3 * score.std_error):
        verb = "costs" if result.sense == "minimize" else "achieves"
        first, second = map(four_digits, prices)
        warnings.append(f"By the records' own survival curve this plan {verb} {first}, and by the fit {second}.")
    if score.violations and result.status != "infeasible":
        warnings.append(f"By the records' own survival curve this plan breaks a constraint. {score.violations[0]}")
    details = {**result.details, "by_records": {"objective": score.objective}}
    return dataclasses.replace(result, details=details, warnings=[*result.warnings, *warnings])
