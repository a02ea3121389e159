# Invented readings.
kind: sensor-alarm
readings: pumps.csv
time: t
label: fault
asset: pump
costs: {false_alarm: 1, missed: 5, call_out: 10, missed_fault: 40}
max_persistence: 3
