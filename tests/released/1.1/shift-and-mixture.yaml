kind: age-replacement
life:
  dist: mixture
  of:
    - {weight: 0.2, life: {dist: weibull, shape: 1.1, scale: 200}}
    - {weight: 0.8, life: {dist: weibull, shape: 3, scale: 900, shift: 1000}}
costs: {preventive: 400, failure: 3000}
