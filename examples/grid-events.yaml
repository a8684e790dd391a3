# Twelve houses behind a transformer, and one request from the grid operator each
# day. The last cannot be met. The weather and prices are synthetic. See docs/grid.md.
version: 2
start: 2025-03-10
timezone: Europe/Zurich
days: 5
weather:
  temperature_c: {daily: [2, 1, 2, 6, 9, 8, 5, 3]}
  irradiance_w_m2: {daily: [0, 0, 0, 30, 280, 560, 600, 420, 130, 0, 0, 0]}
tariff:
  import_per_kwh: {daily: [0.16, 0.15, 0.25, 0.23, 0.2, 0.24, 0.28, 0.19]}
  export_per_kwh: 0.08

grid:
  import_kw: 45
  export_kw: 10
  events:
    - {name: night cap, type: cap, dates: [2025-03-10], from: "03:00", until: "06:00", power_kw: 25}
    - {name: evening shed, type: shed, dates: [2025-03-11], from: "21:00", until: "23:00", power_kw: 6}
    - {name: shift to the morning, type: shift, dates: [2025-03-12], from: "04:00", until: "06:00", into_from: "07:00", into_until: "09:00", power_kw: 10}
    - name: follow the wind
      type: follow
      dates: [2025-03-13]
      from: "02:00"
      until: "16:00"
      power_kw: {daily: [0, 18, 24, 20, 12, 6, 2, 8, 0, 0, 0, 0]}
    - {name: blackout drill, type: cap, dates: [2025-03-14], from: "18:00", until: "20:00", power_kw: -12}

fleets:
  - {template: minergie, count: 12, pv_share: 0.75, ev_share: 0.3, battery_share: 0.25, base_load: true}
