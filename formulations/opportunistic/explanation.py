"""A long run's tally as a Score, with the details that explain it."""

from collections.abc import Sequence

from formulations.opportunistic.estimation import LongRun, lives_in_warm_up
from formulations.opportunistic.machine import Machine
from formulations.opportunistic.results import ComponentOutcome, OpportunisticDetails
from formulations.opportunistic.thresholds import WearRule
from formulations.problem import Score


def explain(machine: Machine, rule: WearRule, run: LongRun, violations: Sequence[str]) -> Score[OpportunisticDetails]:
    tally = run.tally
    time = tally.steps * rule.interval
    rates = {action: counts.mean(axis=1) / time for action, counts in tally.replacements().items()}
    components: list[ComponentOutcome] = [
        {
            "name": name,
            "preventive_wear": rule.preventive[row],
            "opportunistic_wear": min(rule.opportunistic[row], rule.preventive[row]),
            "corrective_rate": rates["corrective"][row],
            "preventive_rate": rates["preventive"][row],
            "opportunistic_rate": rates["opportunistic"][row],
        }
        for row, name in enumerate(machine.names)
    ]
    details: OpportunisticDetails = {
        "breakdown": {cause: rate.mean() for cause, rate in tally.cost_rates(machine, rule.interval).items()},
        "failure_rate": rates["corrective"].sum(),
        "stop_rate": tally.stops.mean() / time,
        "components": components,
        "simulated_inspections": tally.steps * len(tally.stops),
    }
    warnings = []
    if lives_in_warm_up(machine, rule.interval, tally.steps) < 0.5:
        warnings.append(
            f"Component {machine.names[machine.mean_life.argmax()]} lasts so many inspections that the simulation saw "
            "few of its lives, so the cost may be off by more than its standard error."
        )
    if run.memory:
        warnings.append(
            f"Wear is so steady that components stay in or out of step for longer than the {run.steps:,} inspections "
            f"of a simulated run. How they start changes the cost by {run.memory / run.cost:.2%}, and the error bar "
            "was widened to cover that."
        )
    elif run.lengthened:
        warnings.append(
            "Wear is so steady that components stay in or out of step for thousands of inspections, so each simulated "
            f"run was lengthened to {run.steps:,}. Over a machine's life, the cost depends on how they start."
        )
    return Score(run.cost, run.std_error, details, violations, warnings)
