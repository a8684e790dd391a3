#!/usr/bin/env bash
# Measures the figures of docs/study.md, in about 75 minutes on 2 cores:
#   scripts/study.sh OUT WEATHER LOADS [year owners seasons shares tariffs edges lived measured]
# WEATHER is a typical year. LOADS has a column of Wh for each of 64 homes or more, for all of 2013.
# OUT gets a study for each table. Run it again to resume.
set -euo pipefail
[ $# -ge 3 ] || { sed -n 's/^# \?//; 2,5p' "$0" >&2; exit 2; }
mkdir -p "$1"
out=$(realpath "$1")
weather=$(realpath "$2")
loads=$(realpath "$3")
shift 3
cd "$(dirname "$0")/.."
go build -o "$out/gridmoot" ./cmd/gridmoot

# Twelve days, one in each month, that go through the days of the week.
year=(--start 2013-01-15 --days 340 --every 30)
some_sizes=(--sizes "2,4,16,64,1024" --seeds 3 --min-homes 128)
small_sizes=(--sizes "2,4,16,64" --seeds 3 --min-homes 128)

# study NAME CHANGE FLAGS... studies examples/households.yaml on the weather file, after a change by sed.
# London's clocks suit the measured loads. Under per_slot, lived days pay fines.
study() {
  {
    sed '/^weather:/,/^tariff:/{/^tariff:/!d}; s|Europe/Zurich|Europe/London|' examples/households.yaml | sed "$2"
    echo "billing: per_slot"
    echo "weather: {file: \"$weather\"}"
  } >"$out/$1.yaml"
  printf '\n== %s\n' "$1"
  "$out/gridmoot" study "$out/$1.yaml" --out "$out/$1" "${@:3}" 2>"$out/log" || { cat "$out/log"; exit 1; }
}

part_year() {
  study year "" "${year[@]}" --sizes 1,2,4,8,16,32,64,128,256,512,1024 --seeds 3 --min-homes 256
}

part_seasons() {
  for month in 01 04 07 10; do
    study "month-$month" "" --start "2013-$month-03" --days 28 --every 9 "${some_sizes[@]}"
  done
}

# Half as many homes have a battery as have each of the other devices.
part_shares() {
  for share in 0.1 0.25 1; do
    study "share-$share" "s/battery_share: .*/battery_share: $(awk "BEGIN { print $share / 2 }")/" \
      --heat-pump-share $share --tank-share $share --pv-share $share --ev-share $share "${year[@]}" "${some_sizes[@]}"
  done
}

part_tariffs() {
  study peak-0.1 "s/peak_per_kw: .*/peak_per_kw: 0.1/" "${year[@]}" "${small_sizes[@]}"
  study peak-2 "s/peak_per_kw: .*/peak_per_kw: 2/" "${year[@]}" "${small_sizes[@]}"
  study flat-price "s/daily: .*/value: 0.215/" "${year[@]}" "${small_sizes[@]}"
  study quadratic "s/peak_per_kw: .*/quadratic_per_kw2h: 0.00390625/" "${year[@]}" "${small_sizes[@]}"
}

# A fleet spreads its owners evenly. In 64 fleets of one home each, chance decides who owns what.
part_owners() {
  local copies
  copies=$(printf ', *home%.0s' {2..64})
  local shares="heat_pump_share: 0.5, tank_share: 0.5, pv_share: 0.5, ev_share: 0.5, battery_share: 0.25"
  study owners "/^fleets:/,\$c\\fleets: [&home {template: household, $shares}$copies]" \
    "${year[@]}" --sizes 2,4,8,16,32,64 --seeds 3 --min-homes 256
}

# A sampled day starts and ends a run. These are the days of part_seasons and all those between them, in one run.
part_edges() {
  for month in 01 07; do
    study "whole-month-$month" "" --start "2013-$month-03" --days 28 --sizes 4,64 --seeds 3 --min-homes 128
  done
}

part_lived() {
  study lived-local "" "${year[@]}" "${small_sizes[@]}" --lived --tracking local
  study lived "" "${year[@]}" --sizes 2,4,16,64,1024 --seeds 2 --min-homes 128 --lived --tracking community
}

part_measured() {
  local known="\$a\\    loads: {file: \"$loads\", unit: Wh}"
  local forecast="\$a\\    loads: {file: \"$loads\", unit: Wh, forecast: history}"
  study measured "$known" "${year[@]}" --sizes 1,2,4,8,16,32,64 --seeds 3 --min-homes 128
  study measured-lived "$forecast" "${year[@]}" "${small_sizes[@]}" --lived --tracking community
}

[ $# -gt 0 ] || set -- year owners seasons shares tariffs edges lived measured
for part in "$@"; do
  "part_$part"
done
