kind: risk-schedule
format: 1
reliability: 0.9
max_interval: 2000
exposure: 36500
components:
  - {name: seal, severity: 7, occurrence: 8, detection: 4, alpha: 0.3, failures: 42, shape: 2.4, failure_cost: 2400, preventive_cost: 300, modes: [leak]}
  - {name: bearing, severity: 8, occurrence: 5, detection: 5, life: {dist: gamma, shape: 3, scale: 700}, failure_cost: 5200, preventive_cost: 650}
tree:
  top: outage
  gates: {outage: {or: [seal, overload]}, overload: {inhibit: bearing, condition: surge}}
  events: {surge: 0.2}
scenarios: {better: {seal: 0.5}}
