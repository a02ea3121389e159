# The lathe of Liu, Li and Ye, "Preventive maintenance plan of equipment based on three-stage time delay model",
# Control and Decision 35(7), 2020: the stages of its Table 1 and the costs of its section 4. The bounds are ours.
kind: delay-time
name: lathe
description: How often to inspect a lathe that fails in three stages
units: {time: days, cost: CNY}
stages:
  normal: {dist: weibull, rate: 0.009, shape: 1.78}
  minor: {dist: weibull, rate: 0.012, shape: 0.65}
  severe: {dist: weibull, rate: 0.010, shape: 2.41}
costs: {inspection: 800, minor: 4000, severe: 7000, failure: 15000}
bounds: {interval: [1, 365], threshold: [1, 60]}
current: {interval: 10, threshold: 3}  # the plan that the paper recommends
