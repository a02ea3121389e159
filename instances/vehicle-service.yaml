# Invented data: the paper behind this model (Hoang Giang Nam et al., 2018) withholds its own. The minor service's
# failures were drawn from a sudden rate of 1e-6 a km and a power law with shape 3 and scale 70,000 km.
kind: service-interval
name: vehicle-service
description: How often to give a fleet's vehicles a minor and a major service
units: {time: km}
horizon: 60000  # the distance between overhauls
usage_per_hour: 40
repair_time: 8
levels:
  - name: minor service
    service_time: 12
    records: {table: vehicle-service-failures.csv, periods: 4000, interval: 20000}
  - name: major service
    service_time: 24
    sudden_rate: 5.0e-7
    wear: {dist: weibull, shape: 3.5, scale: 90000}
current: {intervals: {minor service: 20000, major service: 40000}}
