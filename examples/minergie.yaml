# Eight Minergie houses of the thesis and a windmill, on a winter day.
# The weather and the prices are synthetic.
version: 2
start: 2025-01-15
timezone: Europe/Zurich
days: 1
step: 15m
seed: 1 # draws the houses and the forecast errors

weather:
  temperature_c:
    daily: [-0.6, -1.1, -1.5, -1.8, -2, -2, -1.8, -1.3, -0.5, 0.6, 1.7, 2.7, 3.5, 4, 4.2, 3.9, 3.2, 2.4, 1.7, 1.2, 0.8, 0.4, 0.1, -0.3]
  irradiance_w_m2:
    daily: [0, 0, 0, 0, 0, 0, 0, 0, 50, 170, 280, 350, 370, 340, 260, 150, 35, 0, 0, 0, 0, 0, 0, 0]
  wind_m_s:
    daily: [6.2, 6.6, 7, 7.3, 7.4, 7.2, 6.7, 6.1, 5.6, 5.3, 5.4, 5.9, 6.5, 7.1, 7.7, 8.1, 8.2, 7.9, 7.3, 6.6, 6, 5.7, 5.7, 5.9]

tariff:
  import_per_kwh:
    daily: [0.17, 0.16, 0.155, 0.15, 0.16, 0.18, 0.22, 0.26, 0.27, 0.25, 0.23, 0.21, 0.2, 0.195, 0.205, 0.225, 0.26, 0.3, 0.31, 0.28, 0.245, 0.215, 0.19, 0.175]
  export_per_kwh: 0.05
  quadratic_per_kw2h: 0.0078125 # makes peaks dear; 0 is the green programme

fleets:
  - template: minergie
    count: 8
    pv_share: 0.5
    ev_share: 0.5
    battery_share: 0
    base_load: true
  - template: wind_farm
    name: windmill
    peak_kw: 20
