kind: age-replacement
format: 1
life: {dist: weibull, shape: 2.5, scale: 1000}
costs: {preventive: 1, failure: 5}
discount_rate: 1e-4
repair: minimal
