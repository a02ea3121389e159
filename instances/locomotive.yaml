# The model is Vo Trong Cang's (2014), whose paper gives no data. These parts, costs and lives are invented.
kind: repair-cycle
name: locomotive
description: Nested repair levels for twelve parts of a diesel locomotive (invented data)
units: {time: km, cost: EUR}
stop_cost: 1500     # taking the locomotive out of service, whatever is done
step: 1000          # the shortest interval is a whole number of thousands of km
reliability: 0.9    # where a life is uncertain, 90% of such parts must reach the interval
parts:
  - {name: brake blocks, cost: 900, life: 34000}
  - {name: oil and air filters, cost: 650, life: 41000}
  - {name: fuel injectors, cost: 3800, life: {dist: weibull, shape: 3.2, scale: 128000}}
  - {name: motor brushes, cost: 1400, life: 66000}
  # Flange wear, in mm: its mean rate per km, its spread per √km, and the limit.
  - {name: wheel profiles, cost: 7200, life: {drift: 4.5e-5, volatility: 0.002, limit: 7}}
  - {name: air compressor, cost: 5200, life: 190000}
  - {name: turbocharger, cost: 16500, life: {dist: weibull, shape: 4, scale: 440000}}
  - {name: cylinder heads, cost: 21000, life: 275000}
  - {name: axle bearings, cost: 12000, life: 520000}
  - {name: traction motors, cost: 48000, life: 750000}
  - {name: bogie frames, cost: 39000, life: 810000}
  - {name: diesel engine, cost: 145000, life: 1500000}
