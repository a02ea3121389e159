"""Solves the instances on standard input with each installed peer. It runs in the peers' own interpreter."""

import importlib
import importlib.metadata
import json
import math
import sys
import time
import warnings


def repyability(shape: float, scale: float, preventive: float, failure: float) -> float:
    life = importlib.import_module("surpyval").Weibull.from_params([scale, shape])
    unit = importlib.import_module("repyability").NonRepairable(life)
    unit.set_costs_planned_and_unplanned(cp=preventive, cu=failure)
    return float(unit.find_optimal_replacement())


def relife(shape: float, scale: float, preventive: float, failure: float) -> float:
    life = importlib.import_module("relife.lifetime_models").Weibull(shape, 1 / scale)
    policy = importlib.import_module("relife.policies").AgeReplacementPolicy(life)
    return float(policy.compute_optimal_ar(cf=failure, cp=preventive))


def reliability(shape: float, scale: float, preventive: float, failure: float) -> float:
    solve = importlib.import_module("reliability.Repairable_systems").optimal_replacement_time
    quiet = {"show_time_plot": False, "show_ratio_plot": False, "print_results": False}
    return float(solve(preventive, failure, scale, shape, **quiet).ORT)


def main() -> None:
    warnings.simplefilter("ignore")
    job = json.load(sys.stdin)
    solve = {"RePyability": repyability, "ReLife": relife, "reliability": reliability}[job["peer"]]
    try:
        solve(2.5, 1000.0, 1.0, 5.0)  # imports stay outside the clock
    except ImportError:
        print("null")
        return
    ages, started = [], time.process_time()
    for instance in job["instances"]:
        try:
            ages.append(solve(*instance))
        except Exception:
            ages.append(math.nan)
    seconds = time.process_time() - started
    print(json.dumps({"version": importlib.metadata.version(job["peer"]), "ages": ages, "seconds": seconds}))


if __name__ == "__main__":
    main()
