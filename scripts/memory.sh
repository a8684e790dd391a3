#!/usr/bin/env bash
# Measures the figures of docs/scripting.md. Name parts to run only those:
#   scripts/memory.sh [model check]
# model holds the estimates of internal/scenario/footprint against the peak resident memory of real runs.
# check times gridmoot check on the largest scenarios that the limits allow.
# It needs jq and GNU time.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
gridmoot=${GRIDMOOT:-$work/gridmoot}
[ -x "$gridmoot" ] || go build -o "$gridmoot" ./cmd/gridmoot
scenario=$work/scenario.yaml

# listed COUNT DEVICE writes so many members that each have the device.
listed() {
  echo members:
  seq "$1" | sed "s/.*/  - {name: m&, devices: [$2]}/"
}

fleet() {
  echo "fleets: [{count: $1, template: $2}]"
}

# community KIND COUNT STEP DAYS writes a scenario with the weather and prices of examples/minergie.yaml.
community() {
  sed "/^fleets:/,\$d; s/^days: .*/days: $4/; s/^step: .*/step: $3/; s/0.0078125/$(jq -n "0.0625 / $2")/" \
    examples/minergie.yaml | if [ "$1" = keys ]; then grep -v quadratic; else cat; fi
  local job='type: deferrable, profile_kw: [2], profile_step: 1h, earliest_start: "18:00", latest_end: "20:00"'
  case $1 in
    minergie) fleet "$2" 'minergie, pv_share: 0.5, ev_share: 0.5, base_load: true' ;;
    equipped) fleet "$2" 'household, heat_pump_share: 0.5, tank_share: 0.5, pv_share: 0.5, ev_share: 0.5' ;;
    batteries) fleet "$2" 'household, battery_share: 1' ;;
    cars) fleet "$2" 'household, ev_share: 1' ;;
    street) fleet "$2" 'household, heat_pump_share: 0.3, ev_share: 0.5' && echo 'network: {}' ;;
    keys) fleet "$2" household && echo 'billing: keys' ;;
    jobs) listed "$2" "{name: a, $job}, {name: b, $job}" ;;
    loads) listed "$2" '{name: a, type: load, power_kw: {value: 1, except: [{days: weekends, value: 2}]}}' ;;
    *) fleet "$2" "$1" ;;
  esac
}

# hold COMMAND KIND COUNT STEP DAYS
hold() {
  community "${@:2}" >"$scenario"
  /usr/bin/time -o "$work/time" -f %M "$gridmoot" "$1" "$scenario" --out "$work/out" >/dev/null 2>&1
  rm -r "$work/out"
  "$gridmoot" check "$scenario" --json | jq -r --arg case "$*" --arg key "$1_bytes" --argjson kib "$(cat "$work/time")" \
    '(.memory[$key] / 1e6) as $estimate | ($kib * 1024 / 1e6) as $peak
     | "\($case): \($peak | round) MB, estimated \($estimate | round), \(100 * ($estimate / $peak - 1) | round)%"'
}

part_model() {
  hold plan minergie 1 15m 1
  hold plan minergie 1000 15m 1
  hold plan minergie 100 5m 1
  hold plan minergie 400 1h 2
  hold plan equipped 2000 15m 1
  hold plan batteries 1000 15m 1
  hold plan cars 2000 15m 1
  hold plan jobs 3000 15m 1
  hold plan street 1000 30m 1
  hold plan retail 2000 15m 1
  hold plan household 20000 15m 1
  hold plan keys 10000 15m 1
  hold plan household 200 15m 100
  hold plan loads 200 5m 100
  hold plan wind_farm 20000 1h 1
  hold plan solar_farm 2000 5m 1
  hold plan wind_farm 1 5m 1000
  hold simulate minergie 100 15m 1
  hold simulate equipped 600 30m 1
  hold simulate household 3000 15m 1
  hold simulate school 400 15m 1
  hold run minergie 2 15m 1
  hold run minergie 100 15m 1
  hold run equipped 100 1h 2
  hold run household 400 15m 1
  hold run wind_farm 4 1h 60
}

# answer KIND COUNT STEP DAYS
answer() {
  community "$@" >"$scenario"
  /usr/bin/time -o "$work/time" -f '%e s, %M KiB, exit %x' "$gridmoot" check "$scenario" >/dev/null 2>&1 || true
  echo "check $*: $(tail -n 1 "$work/time")"
}

part_check() {
  for kind in minergie household equipped retail school wind_farm solar_farm; do
    answer $kind 200000 15m 1
    answer $kind 8 5m 3700
    answer $kind 200000 5m 3700
  done
  answer street 1000 5m 3700
  for members in 10000 50000 200000; do
    answer jobs $members 5m 3700
    answer loads $members 5m 3700
  done
}

[ $# -gt 0 ] || set -- model check
for part in "$@"; do
  "part_$part"
done
