# The street of street.yaml on a clear June day, with PV on nine roofs in ten. Its far end rises over the voltage limit.
# The homes, the street, the weather and the prices are synthetic. See docs/network.md.
version: 2
start: 2025-06-15
timezone: Europe/Zurich
step: 30m
weather:
  temperature_c:
    daily: [15, 14, 14, 17, 20, 23, 25, 25, 24, 21, 18, 16]
  irradiance_w_m2:
    daily: [0, 0, 50, 300, 620, 850, 880, 720, 420, 120, 0, 0]
tariff:
  import_per_kwh: 0.22
  export_per_kwh: 0.05
network:
  street: {transformer_kva: 160, feeders: 2, spacing_m: 45, cable: NAYY 4x50}
  min_pu: 0.95
  max_pu: 1.03
fleets:
  - template: household
    count: 30
    tank_share: 0.3
    pv_share: 0.9
    battery_share: 0.25
    curtailable: true
