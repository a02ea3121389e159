# Invented data, as in every file of this folder.
kind: repair-cycle
format: 1
units: {time: days, cost: EUR}
stop_cost: 50
step: 5
max_levels: 3
reliability: 0.9
parts: parts.csv
current: {intervals: {filter: 60, seals: 120, pump: 360}}
