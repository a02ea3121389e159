kind: service-interval
format: 1
horizon: 40000
repair_time: 12
usage_per_hour: 30
levels:
  - {name: minor, service_time: 40, sudden_rate: 1e-6, wear: {dist: weibull, shape: 3, scale: 40000}}
  - {name: major, service_time: 90, sudden_rate: 5e-7, wear: {dist: normal, mean: 70000, sd: 20000}}
