# The buses, their parts, and all costs and lives are invented.
kind: fleet
name: bus-depot
description: Half a year of renewals on twelve buses that share a workshop (invented data)
units: {time: days, cost: EUR}
horizon: 26     # periods
period: 7       # days in each
parts:
  - {name: brake pads, preventive_cost: 380, hours: 3, life: {dist: weibull, shape: 3.4, scale: 150}, failure_cost: 2600}
  - {name: air dryer, preventive_cost: 240, hours: 2, life: {dist: weibull, shape: 2.6, scale: 260}, failure_cost: 1900}
  - {name: door drive, preventive_cost: 620, hours: 4, life: {dist: weibull, shape: 2.8, scale: 210}, failure_cost: 900,
     repair: minimal}
  - {name: engine oil, preventive_cost: 160, hours: 1, max_age: 90}
assets:         # a usage of 1.2 ages the parts by 1.2 days a day
  - {name: bus 101, visit_cost: 250, visit_hours: 1, usage: 1.2}
  - {name: bus 102, visit_cost: 250, visit_hours: 1, usage: 1.2}
  - {name: bus 103, visit_cost: 250, visit_hours: 1, usage: 1.1}
  - {name: bus 104, visit_cost: 250, visit_hours: 1, usage: 1.1, unavailable: [4, 5, 6]}
  - {name: bus 105, visit_cost: 250, visit_hours: 1}
  - {name: bus 106, visit_cost: 250, visit_hours: 1}
  - {name: bus 107, visit_cost: 250, visit_hours: 1}
  - {name: bus 108, visit_cost: 250, visit_hours: 1, usage: 0.9}
  - {name: bus 201, visit_cost: 400, visit_hours: 2, usage: 1.3}
  - {name: bus 202, visit_cost: 400, visit_hours: 2, usage: 1.3}
  - {name: bus 203, visit_cost: 400, visit_hours: 2, usage: 0.8, unavailable: [18, 19, 20, 21]}
  - {name: bus 204, visit_cost: 400, visit_hours: 2, usage: 0.7}
installed: bus-depot-installed.csv
limits:
  visits: 2
  # The workshop is closed in period 12.
  hours: [14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 8, 0, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14]
