kind: delay-time
format: 1
stages:
  normal: {dist: weibull, shape: 1.8, rate: 0.02}
  minor: {dist: lognormal, mu: 3.7, sigma: 0.4}
  severe: {dist: exponential, mean: 9}
costs: {inspection: 40, minor: 600, severe: 1500, failure: 8000}
bounds: {interval: [10, 45], threshold: [1, 4]}
step: 5
