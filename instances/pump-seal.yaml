# Invented data. The 60 seals were drawn from a Weibull life with shape 2.6 and scale 9,000 hours; those marked
# "running" had not failed when the log was closed.
kind: age-replacement
name: pump-seal
description: When to replace a pump's seal, from a log of failures and two costs
units: {time: hours, cost: EUR}
life: {fit: pump-seal-records.csv, dist: weibull}
costs: {preventive: 900, failure: 6500}
current: {age: 8000}
