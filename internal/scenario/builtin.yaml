# A Gridmoot scenario: eight ordinary households on a winter day.
# The homes, the weather and the prices are synthetic. docs/scenario.md explains the keys.
version: 2
start: 2025-01-15
timezone: Europe/Zurich
days: 1
step: 15m
seed: 40 # draws the homes and the forecast errors; what cooperation gains with it is typical

# A series is a number, a list, {daily: [...]} or {file: prices.csv}.
# For real weather, replace both by   file: my-town.epw
weather:
  temperature_c:
    daily: [-0.6, -1.1, -1.5, -1.8, -2, -2, -1.8, -1.3, -0.5, 0.6, 1.7, 2.7, 3.5, 4, 4.2, 3.9, 3.2, 2.4, 1.7, 1.2, 0.8, 0.4, 0.1, -0.3]
  irradiance_w_m2:
    daily: [0, 0, 0, 0, 0, 0, 0, 0, 50, 170, 280, 350, 370, 340, 260, 150, 35, 0, 0, 0, 0, 0, 0, 0]

tariff:
  import_per_kwh:
    daily: [0.17, 0.16, 0.155, 0.15, 0.16, 0.18, 0.22, 0.26, 0.27, 0.25, 0.23, 0.21, 0.2, 0.195, 0.205, 0.225, 0.26, 0.3, 0.31, 0.28, 0.245, 0.215, 0.19, 0.175]
  export_per_kwh: 0.05
  quadratic_per_kw2h: 0.0078125 # makes peaks dear; 0 is the green programme
  # peak_per_kw: 0.5 # a price on each day's highest import

# market bills each plan at the prices that the rounds end on, and each deviation at a real-time price.
billing: market

fleets:
  - template: household
    count: 8
    heat_pump_share: 0.5
    tank_share: 0.5
    pv_share: 0.5
    ev_share: 0.5
    battery_share: 0.25
    # loads: {file: meters.csv, unit: Wh} # measured loads, with a column for each home

# Members can also be written out:
# members:
#   - name: bakery
#     devices:
#       - {name: ovens, type: load, power_kw: {daily: [2, 14, 9, 3, 3, 2]}}
#       - {name: store, type: battery, capacity_kwh: 20, initial_kwh: 10, charge_kw: 8, discharge_kw: 8}
