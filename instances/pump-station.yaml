# What `optim plan` makes of pump-station-log.csv and pump-station-costs.csv, with the options below. All is invented.
# --start 2027-01-04 --weeks 13 --hours-per-week 16 --visit-cost 150
kind: fleet
name: pump-station
description: Twelve pumps, with the log that `optim plan` starts from (invented data)
units: {time: days, cost: EUR}
horizon: 13
period: 7
parts:
  - {name: bearing, preventive_cost: 650, life: {dist: weibull, shape: 2.680646392230424, scale: 590.1291145934118, covariance: [[0.017830851323608433, 0.000164732479998242], [0.000164732479998242, 0.0036636779562661506]]}, failure_cost: 4200, hours: 4}
  - {name: coupling, preventive_cost: 180, life: {dist: weibull, shape: 2.6778309125585444, scale: 498.97595317912885, covariance: [[0.017431336193108805, 0.0010572912384725704], [0.0010572912384725704, 0.0038331743179038655]]}, failure_cost: 900, hours: 1}
  - {name: oil, preventive_cost: 90, max_age: 180, hours: 1}
  - {name: seal, preventive_cost: 400, life: {dist: weibull, shape: 3.01767035744126, scale: 325.4850326400897, covariance: [[0.011324066329380381, -0.00030396450691351766], [-0.00030396450691351766, 0.0016975981285960963]]}, failure_cost: 3000, hours: 3}
  - {name: sensor, preventive_cost: 150, life: {dist: weibull, shape: 0.8030364455881828, scale: 651.0375115023601, covariance: [[0.017312438880470526, 0.002248499811707662], [0.002248499811707662, 0.04220297160109137]]}, failure_cost: 600, hours: 1}
assets:
  - {name: P01, visit_cost: 150}
  - {name: P02, visit_cost: 150}
  - {name: P03, visit_cost: 150}
  - {name: P04, visit_cost: 150}
  - {name: P05, visit_cost: 150}
  - {name: P06, visit_cost: 150}
  - {name: P07, visit_cost: 150}
  - {name: P08, visit_cost: 150}
  - {name: P09, visit_cost: 150}
  - {name: P10, visit_cost: 150}
  - {name: P11, visit_cost: 150}
  - {name: P12, visit_cost: 150}
installed:
  - {asset: P01, part: bearing, age: 8}
  - {asset: P01, part: coupling, age: 451}
  - {asset: P01, part: oil, age: 53}
  - {asset: P01, part: seal, age: 106}
  - {asset: P01, part: sensor, age: 690}
  - {asset: P02, part: bearing, age: 145}
  - {asset: P02, part: coupling, age: 325}
  - {asset: P02, part: oil, age: 37}
  - {asset: P02, part: seal, age: 21}
  - {asset: P02, part: sensor, age: 148}
  - {asset: P03, part: bearing, age: 322}
  - {asset: P03, part: coupling, age: 436}
  - {asset: P03, part: oil, age: 40}
  - {asset: P03, part: seal, age: 297}
  - {asset: P03, part: sensor, age: 30}
  - {asset: P04, part: bearing, age: 166}
  - {asset: P04, part: coupling, age: 502}
  - {asset: P04, part: oil, age: 30}
  - {asset: P04, part: seal, age: 136}
  - {asset: P04, part: sensor, age: 412}
  - {asset: P05, part: bearing, age: 355}
  - {asset: P05, part: coupling, age: 352}
  - {asset: P05, part: oil, age: 144}
  - {asset: P05, part: seal, age: 121}
  - {asset: P05, part: sensor, age: 39}
  - {asset: P06, part: bearing, age: 16}
  - {asset: P06, part: coupling, age: 544}
  - {asset: P06, part: oil, age: 157}
  - {asset: P06, part: seal, age: 163}
  - {asset: P06, part: sensor, age: 535}
  - {asset: P07, part: bearing, age: 187}
  - {asset: P07, part: coupling, age: 554}
  - {asset: P07, part: oil, age: 147}
  - {asset: P07, part: seal, age: 51}
  - {asset: P07, part: sensor, age: 542}
  - {asset: P08, part: bearing, age: 217}
  - {asset: P08, part: coupling, age: 612}
  - {asset: P08, part: oil, age: 100}
  - {asset: P08, part: seal, age: 133}
  - {asset: P08, part: sensor, age: 1225}
  - {asset: P09, part: bearing, age: 44}
  - {asset: P09, part: coupling, age: 423}
  - {asset: P09, part: oil, age: 125}
  - {asset: P09, part: seal, age: 114}
  - {asset: P09, part: sensor, age: 1376}
  - {asset: P10, part: bearing, age: 105}
  - {asset: P10, part: oil, age: 104}
  - {asset: P10, part: seal, age: 8}
  - {asset: P10, part: sensor, age: 301}
  - {asset: P11, part: bearing, age: 272}
  - {asset: P11, part: oil, age: 99}
  - {asset: P11, part: seal, age: 50}
  - {asset: P11, part: sensor, age: 2037}
  - {asset: P12, part: bearing, age: 68}
  - {asset: P12, part: oil, age: 76}
  - {asset: P12, part: seal, age: 121}
  - {asset: P12, part: sensor, age: 513}
limits: {hours: 16}
