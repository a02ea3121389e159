"""A long run's tally as a Score, with the details that explain it."""

from collections.abc import Sequence

from formulations.opportunistic.estimation import lives_in_warm_up
from formulations.opportunistic.machine import Machine
from formulations.opportunistic.results import ComponentOutcome, OpportunisticDetails
from formulations.opportunistic.simulator import Tally
from formulations.opportunistic.thresholds import WearRule
from formulations.problem import Score


def explain(machine: Machine, rule: WearRule, tally: Tally, violations: Sequence[str]) -> Score[OpportunisticDetails]:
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
    return Score(*tally.cost_rate(machine, rule.interval), details, violations, warnings)
