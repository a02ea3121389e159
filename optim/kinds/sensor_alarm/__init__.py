"""What users see of the sensor-alarm kind."""
