kind: opportunistic
description: Invented figures
policy: best
step: 7
units: {time: days, cost: EUR}
costs: {inspection: 40, setup: 600, downtime: 90, failed: 400}
components:
  - {name: seal, drift: 0.9, volatility: 1.6, limit: 100, preventive_cost: 120, corrective_cost: 500, removal_time: 1}
  - {name: bearing, drift: 0.4, volatility: 1.1, limit: 100, preventive_cost: 260, corrective_cost: 1400, removal_time: 3, removes: [seal]}
