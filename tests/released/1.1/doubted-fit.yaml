kind: age-replacement
units: {time: hours, cost: EUR}
life: {fit: belts.csv}
costs: {preventive: 400, failure: 3000}
