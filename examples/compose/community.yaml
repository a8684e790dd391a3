# The synthetic community of compose.yaml.
version: 2
start: 2025-01-15
timezone: Europe/Zurich
step: 1h
tariff:
  import_per_kwh: {daily: [0.15, 0.25, 0.20, 0.35]}
  export_per_kwh: 0.05
  quadratic_per_kw2h: 0.01
settlement: {deposit: 100000}
members:
  - name: ann
    devices:
      - {name: base, type: load, power_kw: {daily: [0.4, 0.9, 0.6, 1.8]}}
      - {name: store, type: battery, capacity_kwh: 8, initial_kwh: 2, charge_kw: 3, discharge_kw: 3}
  - name: ben
    devices:
      - {name: base, type: load, power_kw: 0.5}
      - {name: roof, type: generator, power_kw: {daily: [0, 0, 0, 3, 4, 1, 0, 0]}}
  # This one is behind the broker. Its meter is made up, and heeds no set-point.
  - name: cleo
    devices:
      - {name: base, type: load, power_kw: 0.6}
      - {name: balcony, type: generator, power_kw: 0.1, curtailable: true}
