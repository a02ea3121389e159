# What `optim plan` makes of pump-station-log.csv and pump-station-costs.csv, with the options below. All is invented.
# --start 2027-01-04 --weeks 13 --hours-per-week 16 --visit-cost 150
kind: fleet
name: pump-station
description: Twelve pumps, with the log that `optim plan` starts from (invented data)
units: {time: days, cost: EUR}
horizon: 13
period: 7
parts:
  - {name: bearing, preventive_cost: 650, life: {dist: weibull, shape: 2.4220853859917155, scale: 563.1619185316969, covariance: [[0.016690891666971044, 0.00023499658132940035], [0.00023499658132940035, 0.004160866094844313]]}, failure_cost: 4200, hours: 4}
  - {name: coupling, preventive_cost: 180, life: {dist: weibull, shape: 2.737745135258837, scale: 519.1348561407904, covariance: [[0.015994740707328623, 0.0017546894107470345], [0.0017546894107470343, 0.0037983792499898658]]}, failure_cost: 900, hours: 1}
  - {name: oil, preventive_cost: 90, max_age: 180, hours: 1}
  - {name: seal, preventive_cost: 400, life: {dist: weibull, shape: 3.6515599547133255, scale: 312.6099801758873, covariance: [[0.010424314996335036, 5.142805993026639e-05], [5.1428059930266393e-05, 0.0010716367099968857]]}, failure_cost: 3000, hours: 3}
  - {name: sensor, preventive_cost: 150, life: {dist: weibull, shape: 0.9073593980476641, scale: 930.9948906369299, covariance: [[0.02624123703974904, -0.001640459086214766], [-0.001640459086214766, 0.04508856389043098]]}, failure_cost: 600, hours: 1}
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
  - {asset: P01, part: bearing, age: 133}
  - {asset: P01, part: coupling, age: 211}
  - {asset: P01, part: oil, age: 46}
  - {asset: P01, part: seal, age: 55}
  - {asset: P01, part: sensor, age: 1877}
  - {asset: P02, part: bearing, age: 710}
  - {asset: P02, part: coupling, age: 190}
  - {asset: P02, part: oil, age: 28}
  - {asset: P02, part: seal, age: 276}
  - {asset: P02, part: sensor, age: 2163}
  - {asset: P03, part: bearing, age: 24}
  - {asset: P03, part: coupling, age: 188}
  - {asset: P03, part: oil, age: 28}
  - {asset: P03, part: seal, age: 265}
  - {asset: P03, part: sensor, age: 967}
  - {asset: P04, part: bearing, age: 26}
  - {asset: P04, part: coupling, age: 266}
  - {asset: P04, part: oil, age: 15}
  - {asset: P04, part: seal, age: 200}
  - {asset: P04, part: sensor, age: 250}
  - {asset: P05, part: bearing, age: 149}
  - {asset: P05, part: coupling, age: 377}
  - {asset: P05, part: oil, age: 13}
  - {asset: P05, part: seal, age: 75}
  - {asset: P05, part: sensor, age: 1004}
  - {asset: P06, part: bearing, age: 304}
  - {asset: P06, part: coupling, age: 387}
  - {asset: P06, part: oil, age: 163}
  - {asset: P06, part: seal, age: 144}
  - {asset: P06, part: sensor, age: 733}
  - {asset: P07, part: bearing, age: 19}
  - {asset: P07, part: coupling, age: 332}
  - {asset: P07, part: oil, age: 145}
  - {asset: P07, part: seal, age: 194}
  - {asset: P07, part: sensor, age: 14}
  - {asset: P08, part: bearing, age: 29}
  - {asset: P08, part: coupling, age: 470}
  - {asset: P08, part: oil, age: 131}
  - {asset: P08, part: seal, age: 90}
  - {asset: P08, part: sensor, age: 1542}
  - {asset: P09, part: bearing, age: 517}
  - {asset: P09, part: coupling, age: 118}
  - {asset: P09, part: oil, age: 78}
  - {asset: P09, part: seal, age: 146}
  - {asset: P09, part: sensor, age: 1508}
  - {asset: P10, part: bearing, age: 633}
  - {asset: P10, part: oil, age: 104}
  - {asset: P10, part: seal, age: 178}
  - {asset: P10, part: sensor, age: 354}
  - {asset: P11, part: bearing, age: 296}
  - {asset: P11, part: oil, age: 75}
  - {asset: P11, part: seal, age: 39}
  - {asset: P11, part: sensor, age: 523}
  - {asset: P12, part: bearing, age: 517}
  - {asset: P12, part: oil, age: 76}
  - {asset: P12, part: seal, age: 317}
  - {asset: P12, part: sensor, age: 955}
limits: {hours: 16}
