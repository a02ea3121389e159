"""The monitor that `optim watch` runs."""

import numpy as np

from formulations.sensor_alarm import SensorAlarm
from formulations.sensor_alarm.forest import Forest
from formulations.sensor_alarm.results import AlarmDecision
from optim.answers.monitor import Monitor


def monitor(problem: SensorAlarm, decision: AlarmDecision) -> Monitor:
    """With nothing left to estimate, the forest learns from every reading."""
    record = problem.record
    forest = Forest(record.values, record.positive)
    return Monitor(
        name=problem.name or problem.label,
        time=problem.time,
        sensors=record.sensors,
        threshold=decision["threshold"],
        probabilities=lambda rows: forest.probabilities(np.array(rows, dtype=float)).tolist(),
        asset=problem.asset or None,
        persistence=decision.get("persistence", 1),
    )
