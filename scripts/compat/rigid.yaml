# A community with nothing to decide, so that every figure must be the release's to the last digit.
version: 1
start: 2025-03-29
timezone: Europe/Zurich
days: 2
step: 1h
weather:
  temperature_c: 8
  irradiance_w_m2:
    daily: [0, 0, 0, 0, 0, 0, 20, 120, 280, 430, 560, 640, 660, 610, 500, 350, 190, 50, 0, 0, 0, 0, 0, 0]
  wind_m_s: 6
tariff:
  import_per_kwh:
    daily: [0.2, 0.3, 0.25, 0.35]
  export_per_kwh: 0.05
  quadratic_per_kw2h: 0.002
billing: per_slot
members:
  - name: bakery
    devices:
      - {name: ovens, type: load, power_kw: {daily: [9, 4, 2, 1]}}
  - name: school
    devices:
      - {name: rooms, type: load, power_kw: {daily: [1, 6, 5, 2]}}
      - {name: roof, type: pv, peak_kw: 25, curtailable: false}
