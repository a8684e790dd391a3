# Yamashita's car park: planned as one battery, and shared out by each car's slack.
# The courier stays too briefly to be charged in full. The building, the weather and
# the prices are synthetic. See docs/systems.md.
version: 2
start: 2025-06-02
timezone: Europe/Paris
days: 3
weather:
  temperature_c: {daily: [14, 13, 15, 20, 24, 24, 20, 16]}
  irradiance_w_m2: {daily: [0, 0, 20, 220, 520, 740, 780, 640, 370, 90, 0, 0]}
tariff:
  import_per_kwh: {daily: [0.13, 0.12, 0.22, 0.2, 0.16, 0.18, 0.27, 0.17]}
  export_per_kwh: 0.04

members:
  - name: town hall
    devices:
      - {name: building, type: load, power_kw: {value: 6, except: [{from: "08:00", until: "18:00", value: 18}]}}
      - {name: roof, type: pv, peak_kw: 50}
  - name: car park
    devices:
      - name: cars
        type: car_park
        capacity_kwh: 52
        min_kwh: 10.4
        charge_kw: 7
        discharge_kw: 7
        charge_efficiency: 0.92
        discharge_efficiency: 0.92
        wear_per_kwh: 0.02
        cars: # from 40 to 80%
          - &car {name: early, arrive: "07:00", depart: "13:00", arrival_kwh: 20.8, departure_kwh: 41.6}
          - {<<: *car, name: all day, arrive: "08:00", depart: "18:00"}
          - {<<: *car, name: late, arrive: "11:00", depart: "20:00"}
          - {<<: *car, name: van, arrive: "17:00", depart: "07:00"}
          - {<<: *car, name: courier, arrive: "12:00", depart: "14:00"}
