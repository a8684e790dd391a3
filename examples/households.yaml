# Households that pay for their joint peak, on a winter day: the community of docs/study.md.
# The homes, the weather and the prices are synthetic.
version: 2
start: 2025-01-15
timezone: Europe/Zurich
step: 30m
weather:
  temperature_c:
    daily: [-0.6, -1.1, -1.5, -1.8, -2, -2, -1.8, -1.3, -0.5, 0.6, 1.7, 2.7, 3.5, 4, 4.2, 3.9, 3.2, 2.4, 1.7, 1.2, 0.8, 0.4, 0.1, -0.3]
  irradiance_w_m2:
    daily: [0, 0, 0, 0, 0, 0, 0, 0, 50, 170, 280, 350, 370, 340, 260, 150, 35, 0, 0, 0, 0, 0, 0, 0]
tariff:
  import_per_kwh:
    daily: [0.17, 0.16, 0.155, 0.15, 0.16, 0.18, 0.22, 0.26, 0.27, 0.25, 0.23, 0.21, 0.2, 0.195, 0.205, 0.225, 0.26, 0.3, 0.31, 0.28, 0.245, 0.215, 0.19, 0.175]
  export_per_kwh: 0.05
  peak_per_kw: 0.5
fleets:
  - template: household
    count: 16
    heat_pump_share: 0.5
    tank_share: 0.5
    pv_share: 0.5
    ev_share: 0.5
    battery_share: 0.25
