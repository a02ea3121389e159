# Invented data: the readings come from a seeded simulation, instances/make_oil_alarm.py in the source.
# oil-alarm-live.csv holds the four days that follow, for `optim watch`.
kind: sensor-alarm
name: oil-alarm
description: When to warn of low oil in a transformer, from hourly sensor readings (invented data)
units: {time: hours, cost: EUR}
readings: oil-alarm-readings.csv
time: time
label: low_oil
lead: 6 hours
costs: {false_alarm: 40, missed: 200}
