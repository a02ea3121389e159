kind: sensor-alarm
format: 1
readings: readings.csv
time: hour
label: fault
features: [heat]
costs: {false_alarm: 1, missed: 5}
