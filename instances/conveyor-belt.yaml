# Invented data. The belt's cover is soon scuffed and then lasts a long, fairly regular time, so a repair at the first
# sign of wear wastes life: the best plan lies inside the bounds in both interval and threshold.
kind: delay-time
name: conveyor-belt
description: How often to inspect a conveyor belt, and how long to let minor damage wait
units: {time: days, cost: EUR}
stages:
  normal: {dist: weibull, shape: 1.3, scale: 40}
  minor: {dist: gamma, shape: 9, scale: 25}
  severe: {dist: lognormal, mu: 3.7, sigma: 0.35}
costs: {inspection: 60, minor: 2200, severe: 4800, failure: 26000}
bounds: {interval: [1, 120], threshold: [1, 30]}
current: {interval: 30, threshold: 1}
