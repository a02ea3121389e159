kind: opportunistic
format: 1
policy: any-stop
costs: {inspection: 40, setup: 600, downtime: 90, failed: 400}
bounds: {interval: [5, 60]}
components:
  - {name: seal, drift: 0.9, volatility: 1.6, limit: 100, preventive_cost: 120, corrective_cost: 500, removal_time: 1, repair_time: 1}
  - {name: bearing, drift: 0.4, volatility: 1.1, limit: 100, preventive_cost: 260, corrective_cost: 1400, removal_time: 3, repair_time: 2, removes: [seal]}
