# Two members with nothing to decide, so that their figures can be worked out by hand.
# Together they import 2 kW all day: 48 kWh at 0.25, which is 12.00.
# Alone, the bakery pays 72 kWh at 0.25, or 18.00, and the mill earns 24 kWh at 0.05, or 1.20.
version: 1
start: 2025-01-15
timezone: UTC
step: 1h
billing: per_slot
tariff:
  import_per_kwh: 0.25
  export_per_kwh: 0.05
members:
  - {name: bakery, devices: [{name: ovens, type: load, power_kw: 3}]}
  - {name: mill, devices: [{name: wheel, type: generator, power_kw: 1}]}
