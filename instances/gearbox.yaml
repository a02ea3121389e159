# The eleven-component mechanical drive of Dinh et al. (2023), with the wear, costs, times and order of removal
# published there.
kind: opportunistic
name: gearbox
description: Inspect eleven wearing components, and replace some early while the gearbox is apart
units: {time: days, cost: USD}
costs: {inspection: 4, setup: 8, downtime: 4, failed: 15}
components:
  - {name: "1", drift: 1.2, volatility: 1.5, limit: 180, preventive_cost: 15, corrective_cost: 45, removal_time: 2, repair_time: 2, removes: ["2", "3", "11"]}
  - {name: "2", drift: 2.2, volatility: 2, limit: 100, preventive_cost: 4, corrective_cost: 12, removal_time: 1, repair_time: 1, removes: ["11"]}
  - {name: "3", drift: 1.5, volatility: 1.8, limit: 120, preventive_cost: 10, corrective_cost: 30, removal_time: 2, repair_time: 2, removes: ["11"]}
  - {name: "4", drift: 1.1, volatility: 1.5, limit: 180, preventive_cost: 16, corrective_cost: 50, removal_time: 2, repair_time: 2, removes: ["5", "6", "7", "11"]}
  - {name: "5", drift: 1.8, volatility: 2, limit: 100, preventive_cost: 4.5, corrective_cost: 15, removal_time: 1, repair_time: 1, removes: ["11"]}
  - {name: "6", drift: 1.6, volatility: 1.6, limit: 120, preventive_cost: 20, corrective_cost: 60, removal_time: 2, repair_time: 2, removes: ["5", "11"]}
  - {name: "7", drift: 1.4, volatility: 1.5, limit: 120, preventive_cost: 10, corrective_cost: 30, removal_time: 2, repair_time: 2, removes: ["5", "11"]}
  - {name: "8", drift: 1, volatility: 1.4, limit: 180, preventive_cost: 18, corrective_cost: 52, removal_time: 2, repair_time: 2, removes: ["9", "10", "11"]}
  - {name: "9", drift: 1.6, volatility: 1.8, limit: 100, preventive_cost: 5, corrective_cost: 16, removal_time: 1, repair_time: 1, removes: ["11"]}
  - {name: "10", drift: 1.2, volatility: 1.5, limit: 120, preventive_cost: 18, corrective_cost: 58, removal_time: 2, repair_time: 2, removes: ["9", "11"]}
  - {name: "11", drift: 0.4, volatility: 0.6, limit: 200, preventive_cost: 25, corrective_cost: 68, removal_time: 5, repair_time: 5}
