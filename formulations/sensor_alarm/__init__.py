"""The alarm threshold of least cost, for a random forest that predicts faults from sensor readings."""

from formulations.sensor_alarm.problem import SensorAlarm

__all__ = ["SensorAlarm"]
