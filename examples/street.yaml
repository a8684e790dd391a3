# Thirty households on a long rural street, whose far end falls under its voltage limit in the cheap hours.
# The homes, the street, the weather and the prices are synthetic. See docs/network.md.
version: 2
start: 2025-01-15
timezone: Europe/Zurich
step: 30m
weather:
  temperature_c:
    daily: [-1, -2, -2, -1, 1, 3, 4, 3, 2, 1, 0, 0]
  irradiance_w_m2:
    daily: [0, 0, 0, 0, 110, 315, 355, 205, 20, 0, 0, 0]
tariff:
  import_per_kwh:
    daily: [0.17, 0.15, 0.17, 0.24, 0.26, 0.22, 0.2, 0.21, 0.28, 0.3, 0.23, 0.18]
  export_per_kwh: 0.05
network:
  street: {transformer_kva: 160, feeders: 2, spacing_m: 45, cable: NAYY 4x50}
  min_pu: 0.95
  max_pu: 1.03
fleets:
  - template: household
    count: 30
    heat_pump_share: 0.3
    tank_share: 0.3
    pv_share: 0.3
    ev_share: 0.5
    curtailable: true
