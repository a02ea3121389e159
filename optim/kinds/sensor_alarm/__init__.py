"""What users see of the sensor-alarm kind."""

from formulations.sensor_alarm import SensorAlarm
from optim.kinds.kind import Charts, Kind
from optim.kinds.sensor_alarm import text, watch
from solvers.result import Result


def _charts(problem: SensorAlarm, result: Result) -> Charts:
    from optim.kinds.sensor_alarm.plots import charts

    return charts(problem, result)


KIND = Kind(problem=SensorAlarm, describe=text.describe, charts=_charts, monitor=watch.monitor)
