# Invented ratings.
kind: risk-schedule
reliability: 0.9
exposure: 10000
components: worksheet.csv
