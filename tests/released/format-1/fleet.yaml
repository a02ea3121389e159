kind: fleet
units: {time: days, cost: EUR}
horizon: 6
period: 7
parts:
  - {name: belt, preventive_cost: 200, hours: 2, life: {dist: weibull, shape: 3, scale: 50}, failure_cost: 1500}
  - {name: pump, preventive_cost: 400, life: {dist: gamma, shape: 4, scale: 15}, failure_cost: 900, repair: minimal}
  - {name: oil, preventive_cost: 80, hours: 1, max_age: 30}
assets:
  - {name: north, visit_cost: 150, visit_hours: 1, unavailable: [2]}
  - {name: south, visit_cost: 100, usage: 1.2}
installed:
  - {asset: north, part: belt, age: 20}
  - {asset: north, part: oil, age: 12}
  - {asset: south, part: belt, age: 5}
  - {asset: south, part: pump, age: 60}
  - {asset: south, part: oil}
limits: {hours: [4, 4, 4, 0, 4, 4], visits: 1}
end: charge
