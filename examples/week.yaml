# A week across the autumn clock change, with every kind of store and a car that
# stays overnight. The weather and the prices are synthetic.
version: 2
start: 2025-10-23
timezone: Europe/Zurich
days: 7
step: 1h
weather:
  temperature_c: {daily: [5, 4, 6, 11, 13, 11, 8, 6]}
  irradiance_w_m2: {daily: [0, 0, 0, 0, 150, 380, 450, 300, 60, 0, 0, 0]}
tariff:
  import_per_kwh: {daily: [0.16, 0.15, 0.26, 0.22, 0.19, 0.24, 0.31, 0.2]}
  export_per_kwh: 0.06
  quadratic_per_kw2h: 0.015
  fixed_per_day: 1.2
members:
  - name: commuter
    devices:
      - {name: household, type: load, power_kw: {daily: [0.2, 0.2, 0.7, 0.3, 0.3, 0.5, 1.1, 0.5]}}
      - name: car
        type: ev
        capacity_kwh: 60
        charge_kw: 11
        min_charge_kw: 1.4
        charge_efficiency: 0.92
        arrive: "18:00"
        depart: "07:00"
        arrival_kwh: 32
        departure_kwh: 50
      - {name: dishwasher, type: deferrable, profile_kw: [2, 0.3, 1.8], profile_step: 40m, earliest_start: "20:00", latest_end: "06:00"}
  - name: barn
    devices:
      - {name: roof, type: pv, peak_kw: 18, curtailable: true}
      - {name: battery, type: battery, capacity_kwh: 20, initial_kwh: 8, charge_kw: 8, discharge_kw: 8, charge_efficiency: 0.95, discharge_efficiency: 0.95}
  - name: cottage
    devices:
      - name: heating
        type: heat_pump
        power_kw: 2.5
        cop: {supply_c: 40}
        heats: slab
        nodes:
          - {name: room, capacity_j_per_k: 4e6, initial_c: 21, min_c: 20, max_c: 24, reserve_k: 0.5, solar_m2: 2, gain_w: 150}
          - {name: slab, capacity_j_per_k: 1.2e7, initial_c: 23.5}
        links:
          - {between: [room, slab], resistance_k_per_w: 0.0015}
          - {between: [room, outside], resistance_k_per_w: 0.007}
      - name: tank
        type: water_heater
        volume_l: 250
        power_kw: 3
        loss_w_per_k: 2
        ambient_c: 18
        inlet_c: 12
        draw_l_per_h: {daily: [0, 0, 14, 3, 3, 3, 16, 4]}
        initial_c: 56
        min_c: 50
        max_c: 75
        reserve_k: 4
