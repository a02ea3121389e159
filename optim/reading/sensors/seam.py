"""What a sensor-alarm problem asks of reading."""

from optim.reading.sensors.joining import read_log
from optim.reading.sensors.lead import read_lead

__all__ = ["read_lead", "read_log"]
