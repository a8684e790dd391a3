#!/usr/bin/env bash
# Measures the figures of docs/performance.md. Name parts to run only those:
#   scripts/bench.sh [town city days chain highs year scaling profile house flatten run simulate gas protocols quality
#                     meters powerflow network learn step]
# It needs jq, GNU time and Debian's python3-scipy, and an otherwise idle machine.
# The first four parts also build the first release, and need git with the project's history.
# The part powerflow needs a python with power-grid-model, which conda-forge has. Name it in PGM_PYTHON.
# The part step needs one with gymnasium, and with citylearn for the comparison. Name it in GYM_PYTHON.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
go build -o "$work/gridmoot" ./cmd/gridmoot
python=${PYTHON:-/usr/bin/python3}

# shellcheck source=scripts/bench/release.sh
source scripts/bench/release.sh

# community HOUSES SHARE PROGRAMME [FILE] writes examples/minergie.yaml, or a file like it, at another size.
community() {
  local quadratic=0 wind
  [ "$3" = green ] || quadratic=$(jq -n "0.0625 / $1")
  wind=$(jq -n "2.5 * $1")
  sed "s/count: 8/count: $1/; s/\(pv\|ev\)_share: 0.5/\1_share: $2/; s/peak_kw: 20/peak_kw: $wind/; s/0.0078125/$quadratic/" \
    "${4:-examples/minergie.yaml}" >"$work/community.yaml"
}

# timed BINARY ARGUMENTS... sets seconds and kilobytes, and leaves the results in $work/out.
timed() {
  rm -rf "$work/out"
  /usr/bin/time -o "$work/time" -f '%e %M' "$work/$1" "${@:2}" --out "$work/out" >/dev/null 2>"$work/log" ||
    { cat "$work/log"; exit 1; }
  read -r seconds kilobytes <"$work/time"
}

# measure LABEL COMMAND SCENARIO FLAGS...
measure() {
  timed gridmoot "${@:2}"
  jq -r --arg head "$1: $seconds s, $((kilobytes / 1024)) MB" \
    '"\($head), \(.rounds) rounds, cost \(.cost * 100 | round / 100), gap \(.gap * 1e5 | round / 1e3)%"
     + if .chain then ", \(.chain.transactions) transactions, \(.chain.gas) gas, \(.chain.gas / .members | round) a member" else "" end' "$work/out/summary.json"
}

highs() {
  "$work/gridmoot" export "$work/community.yaml" --relaxed --out "$work/problem.mps" "${@:2}"
  "$python" scripts/highs-time.py "$work/problem.mps" "$1" | awk '{ print "  HiGHS: " $1 " s, optimum " $2 }'
}

part_house() {
  go test ./sim -run '^$' -bench AnswerInARound -benchtime 1000x | grep ^Benchmark
  community 8 0 green
  highs 21 --member house1
}

part_highs() {
  for houses in 64 256; do
    community $houses 0 green
    for _ in 1 2 3; do measure "plan, $houses houses" plan "$work/community.yaml"; done | sort | sed -n 2p
    highs 1
  done
}

part_year() {
  "$work/gridmoot" init "$work/households.yaml" >/dev/null
  for days in 10 30 100 365; do
    measure "simulate, 8 households, $days days" simulate "$work/households.yaml" --days $days --strategies cooperative
  done
}

part_scaling() {
  for houses in 100 300 1000 3000 10000; do
    community $houses 0.5 grid
    measure "plan, $houses houses" plan "$work/community.yaml"
  done
  community 8 0.5 grid
  for days in 10 30 100 365; do
    measure "plan, 8 houses, $days days" plan "$work/community.yaml" --days $days
  done
}

part_profile() {
  go test ./planner/internal/qp -run '^$' -bench Iteration | grep ^Benchmark
  go test ./sim -run '^$' -bench 'Plan$/^1000$' -benchtime 5x -cpuprofile "$work/cpu" -o "$work/sim.test" | grep ^Benchmark
  go tool pprof -top -nodecount 12 "$work/sim.test" "$work/cpu"
  go tool pprof -top -cum -show 'Solver\).(solve|iterate|load)$|ForecastDay$|buildProblem$|Replay$|gcBgMarkWorker$' \
    "$work/sim.test" "$work/cpu"
}

part_flatten() {
  for _ in 1 2 3 4 5; do measure "plan, flatten-100" plan ../shared/cases/flatten-100.json; done | sort | sed -n 3p
}

part_run() {
  community 1000 0.5 grid
  measure "run, 1000 houses" run "$work/community.yaml" --tracking local
}

part_simulate() {
  community 100 0.5 grid
  measure "simulate, 100 houses" simulate "$work/community.yaml" --tracking local --strategies cooperative
}

part_gas() {
  community 99 0.5 grid
  measure "run, 100 members" run "$work/community.yaml"
}

part_protocols() {
  for houses in 8 32 64 256; do
    community $houses 0 green
    for protocol in rounds turns; do
      measure "$protocol, $houses houses" run "$work/community.yaml" --protocol $protocol --tracking none
    done
  done
}

part_quality() {
  for houses in 2 4 8; do
    for wind in 2 3 4; do
      community $houses 0 green
      sed -i "s/base_load: true/reserve: 0/; s/^    peak_kw: .*/    peak_kw: $((houses * wind))/" "$work/community.yaml"
      measure "plan, $houses houses, $wind kW of wind each" plan "$work/community.yaml"
    done
  done
}

# A year of quarter-hours for 100 meters, from the folder to the statements.
part_meters() {
  go run ./examples/meters -homes 100 -out "$work/exports"
  /usr/bin/time -o "$work/time" -f '%e %M' "$work/gridmoot" import meters "$work/exports" \
    --timezone Europe/Brussels --out "$work/meters" >/dev/null
  read -r seconds kilobytes <"$work/time"
  echo "import, 100 meters: $seconds s, $((kilobytes / 1024)) MB"
  for change in 's/rule: pro_rata/rule: pro_rata/' 's/rule: pro_rata/rule: repeated/' 's/^billing: keys/billing: market/'; do
    sed "$change" "$work/meters/scenario.yaml" >"$work/meters/changed.yaml"
    for command in plan simulate; do
      measure "$command, $(cut -d/ -f3 <<<"$change")" $command "$work/meters/changed.yaml"
    done
  done
}

part_powerflow() {
  local pgm_python=${PGM_PYTHON:-$python}
  go test -c -o "$work/flows.test" ./internal/scenario/pandapower
  "$work/flows.test" -test.run '^$' -test.bench 'NewSolver|ReducedFlow' -test.cpu 1 | grep ^Benchmark
  if ! "$pgm_python" -c 'import power_grid_model' 2>/dev/null; then
    echo "no comparison: set PGM_PYTHON to a python that has power-grid-model"
    return
  fi
  "$pgm_python" scripts/powerflow-time.py "$work/flows.test" ../shared/data/networks/*.json
}

part_network() {
  go test ./sim -run '^$' -bench PlanOnANetwork -benchtime 10x | grep ^Benchmark
}

part_learn() {
  go test -p 1 ./internal/learn/... -run '^$' -bench LearnMonth -benchtime 3x | grep -E '^(pkg|Benchmark)'
}

part_step() {
  go test ./internal/step -run '^$' -bench Step | grep ^Benchmark
  "${GYM_PYTHON:-scripts/.conda/bin/python}" scripts/step-time.py "$work/gridmoot" \
    ../shared/data/community/citylearn_challenge_2022_phase_1
}

echo "$(nproc) cores,$(grep -m1 'model name' /proc/cpuinfo | cut -d: -f2), $(go env GOVERSION)"
[ $# -gt 0 ] || set -- town city days chain highs year scaling profile house flatten run simulate gas protocols quality \
  meters powerflow network learn step
for part in "$@"; do "part_$part"; done
