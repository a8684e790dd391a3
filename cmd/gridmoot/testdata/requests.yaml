# Goes into the hourly community before its fleets: requests of the grid operator, of which the last cannot
# be met, a member that runs by rule, and one with terms of its own.
grid:
  import_kw: 30
  events:
    - {name: evening, type: shed, from: "03:00", until: "05:00", power_kw: 1}
    - {name: drill, type: cap, from: "20:00", power_kw: -50}
members:
  - name: ruled
    controller: {type: surplus, batteries: true}
    devices:
      - {name: pv, type: pv, peak_kw: 9}
      - &store {name: store, type: battery, capacity_kwh: 9, initial_kwh: 2, charge_kw: 3, discharge_kw: 3}
  - name: hall
    controller: {type: mpc, replan_kw: 0}
    terms: [{name: peak, type: demand_charge, per_kw: 5}]
    devices:
      - *store
      - name: hub
        type: hub
        converters: [{name: pump, to: heat, input_kw: 3, efficiency: 3}]
        demands: [{name: water, carrier: heat, power_kw: 4}]
