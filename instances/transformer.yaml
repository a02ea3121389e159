# From Phan Hữu Anh Minh and Nguyễn Hoàng Giang's thesis on oil-immersed transformers (University of Science and
# Technology, Da Nang, 2025): 294 failures of 348 transformers in six years, with its ratings, shapes, failure modes
# (translated), costs and scenarios. It gives no cost for a planned replacement.
kind: risk-schedule
name: transformer
description: Six parts of an oil-immersed transformer, scheduled by their FMECA risk
units: {time: days, cost: million VND}
reliability: 0.95
max_interval: 3650
exposure: 762120  # 348 transformers × 6 years × 365 days
components:
  - {name: core, severity: 9, occurrence: 5, detection: 8, failures: 14, shape: 0.8, alpha: 0.3, failure_cost: 20,
     modes: [loose core, core displacement]}
  - {name: winding, severity: 10, occurrence: 7, detection: 9, failures: 54, shape: 1, alpha: 0.4, failure_cost: 60,
     modes: [short circuit between turns, broken winding]}
  - {name: tank, severity: 7, occurrence: 5, detection: 3, failures: 9, shape: 1.2, alpha: 0.5, failure_cost: 15,
     modes: [oil leak, loss of protection]}
  - {name: insulation, severity: 9, occurrence: 9, detection: 8, failures: 145, shape: 1.2, alpha: 0.5, failure_cost: 80,
     modes: [partial discharge, breakdown]}
  - {name: oil, severity: 8, occurrence: 6, detection: 3, failures: 23, shape: 1.8, alpha: 0.5, failure_cost: 30,
     modes: [contamination, loss of insulating strength]}
  - {name: bushing, severity: 9, occurrence: 7, detection: 7, failures: 49, shape: 1.5, alpha: 0.3, failure_cost: 40,
     modes: [crack or break, surface flashover, internal short circuit]}
scenarios:  # shares of failures that the thesis assumes to be avoided
  no maintenance: {}
  FMECA alone: {winding: 0.4, insulation: 0.5, bushing: 0.3}
  FMECA with fault tree and Weibull: {core: 0.1, winding: 0.7, tank: 0.1, insulation: 0.8, oil: 0.4, bushing: 0.6}
