#!/usr/bin/env bash
# Compares an energy hub's stochastic plan with deterministic ones, for docs/hub.md.
# It lives examples/hub-stochastic.yaml for 20 days with each of 5 seeds.
#
#   scripts/hub.sh [rivals] [errors] [rates]
#
# With no argument it measures all three. It needs jq, and about 3 minutes of CPU time.
# DAYS, SEEDS and the CONTROLS of rivals change the runs, and GRIDMOOT names a program that is already built.
set -euo pipefail
shopt -s inherit_errexit
cd "$(dirname "$0")/.."
export LC_ALL=C

days=${DAYS:-20}
read -ra seeds <<<"${SEEDS:-1 2 3 4 5}"
read -ra controls <<<"${CONTROLS:-none local mpc}"
example=examples/hub-stochastic.yaml
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
gridmoot=${GRIDMOOT:-$work/gridmoot}

calculate() {
  jq -n "$1"
}

# stochastic PROBABILITY writes the example with that probability.
stochastic() {
  sed "s/probability: .*/probability: $1/" "$example"
}

# narrow MARGIN moves each comfort limit of the scenario on its input in by so many kelvins.
narrow() {
  sed -e "/min: {value: 17/s/17\(.*\)21/$(calculate "17 + $1")\1$(calculate "21 + $1")/" \
    -e "s/^\( *\)max: 24$/\1max: $(calculate "24 - $1")/" \
    -e "s/^\( *\)min: 20$/\1min: $(calculate "20 + $1")/" \
    -e "s/^\( *\)max: 22$/\1max: $(calculate "22 - $1")/"
}

# deterministic MARGIN writes the example with no probability, and with a fixed margin.
deterministic() {
  sed '/probability:/d' "$example" | narrow "$1"
}

# ruled MARGIN keeps the stochastic plan's rule, but a fixed margin takes the place of its own.
ruled() {
  stochastic 0.5 | narrow "$1"
}

# live CONTROL ERROR lives the scenario on its input with every seed, and names the folder of the results.
# CONTROL is a mode of tracking, or mpc to plan again for cost in each slot.
live() {
  local tracking=$1 folder seed
  folder=$(mktemp -d -p "$work")
  if [[ $1 == mpc ]]; then
    tracking=local
    sed 's/^  - name: campus$/&\n    controller: {type: mpc, replan_kw: 0}/' >"$folder/scenario.yaml"
  else
    cat >"$folder/scenario.yaml"
  fi

  for seed in "${seeds[@]}"; do
    "$gridmoot" simulate "$folder/scenario.yaml" --days "$days" --seed "$seed" --tracking "$tracking" \
      --forecast-error "$2" --strategies cooperative --out "$folder/$seed" >"$folder/log" 2>&1 ||
      { cat "$folder/log" >&2 && exit 1; }
  done
  jq -es 'all(.failed_solves // 0 | . == 0)' "$folder"/*/summary.json >/dev/null || echo "a solve failed" >&2
  echo "$folder"
}

daily_cost() {
  jq -s "map(.lived.cooperative.cost) | add / length / $days" "$1"/*/summary.json
}

# This sets missK for each hour of a room, against the example's own limits, whatever margin was planned with.
# A miss counts from 0.0001 K, which is above the solver's error.
# shellcheck disable=SC2016
misses='
  $4 ~ /air\.value$/ {
    hour = substr($1, 12, 2) + 0
    low = 20; high = 22
    if ($4 ~ /^office/) { low = (hour >= 7 && hour < 19) ? 21 : 17; high = 24 }
    missK = low - $6 > $6 - high ? low - $6 : $6 - high
    if (missK <= 0.0001) missK = 0
    missed[FILENAME, $1, substr($4, 1, index($4, "."))] = missK
  }
  $4 ~ /air\.risk$/ { risk[FILENAME, $1, substr($4, 1, index($4, "."))] = $6 }
'

# row LABEL FOLDER
row() {
  awk -F, -v label="$1" -v cost="$(daily_cost "$2")" "$misses"'
    END {
      for (key in missed) {
        split(key, parts, SUBSEP)
        hours++; sumK += missed[key]; seedHours[parts[1]]++
        if (missed[key] > 0) { count++; seedCount[parts[1]]++ }
        if (missed[key] > worstK) worstK = missed[key]
      }
      least = 1
      for (seed in seedHours) {
        rate = seedCount[seed] / seedHours[seed]
        if (rate < least) least = rate
        if (rate > most) most = rate
      }
      printf "| %s | %.2f | %.1f (%.1f to %.1f) | %.3f | %.2f |\n",
        label, cost, 100 * count / hours, 100 * least, 100 * most, sumK / (hours / 48), worstK
    }' "$2"/*/details.csv
}

heading() {
  printf '\n%s\n| Plan | Cost a day | Hours missed, %% (seeds) | K·h a day | Worst, K |\n|---|---|---|---|---|\n' "$1"
}

# same_cost CONTROL COST COST_WITH_NO_MARGIN PLAN LABEL finds the fixed margin that costs as much, by the secant method.
# PLAN is deterministic or ruled.
same_cost() {
  local last_margin=0 last_cost=$3 margin=0.1 tries_left=6 folder cost next
  while :; do
    folder=$("$4" "$margin" | live "$1" 1)
    cost=$(daily_cost "$folder")
    tries_left=$((tries_left - 1))
    # The laboratory's limits meet at a margin of 1 K.
    next=$(calculate "$margin + ($2 - $cost) * ($margin - $last_margin) / ($cost - $last_cost)
      | [., 0.001] | max | [., 1] | min | . * 1000 | round / 1000")
    if [[ $next == "$margin" || $tries_left == 0 || $(calculate "$cost - $2 | fabs < 0.005") == true ]]; then
      break
    fi
    last_margin=$margin
    last_cost=$cost
    margin=$next
  done
  row "$5, margin of $margin K" "$folder"
}

rivals() {
  local control plain chance rule
  for control in "${controls[@]}"; do
    heading "With $control:"
    plain=$(deterministic 0 | live "$control" 1)
    chance=$(live "$control" 1 <"$example")
    row Deterministic "$plain"
    same_cost "$control" "$(daily_cost "$chance")" "$(daily_cost "$plain")" deterministic Deterministic
    if [[ $control == none ]]; then
      rule=$(ruled 0 | live none 1)
      row "The rule, no margin" "$rule"
      same_cost none "$(daily_cost "$chance")" "$(daily_cost "$rule")" ruled "The rule"
    fi
    row Stochastic "$chance"
  done
}

errors() {
  local error folder
  for error in 0 2; do
    heading "With local, and --forecast-error $error:"
    folder=$(deterministic 0 | live local "$error")
    row Deterministic "$folder"
    folder=$(live local "$error" <"$example")
    row Stochastic "$folder"
  done
}

# A room is at its limit in an hour if the risk that it reports is within a tenth of the most that is allowed.
rates() {
  local control probability folder
  printf '\n| Tracking | Allowed, %% | Hours at a limit | Missed of those, %% | Missed of all, %% | Misses | Foretold |\n'
  echo "|---|---|---|---|---|---|---|"
  for control in none local; do
    for probability in 0.8 0.95 0.99; do
      folder=$(stochastic "$probability" | live "$control" 1)
      awk -F, -v control="$control" -v allowed="$(calculate "1 - $probability")" "$misses"'
        END {
          for (key in missed) {
            hours++; foretold += risk[key]; count += missed[key] > 0
            if (risk[key] >= 0.9 * allowed) { atLimit++; missedThere += missed[key] > 0 }
          }
          printf "| %s | %.0f | %d | %.1f | %.1f | %d | %.0f |\n",
            control, 100 * allowed, atLimit, 100 * missedThere / atLimit, 100 * count / hours, count, foretold
        }' "$folder"/*/details.csv
    done
  done
}

parts=("$@")
((${#parts[@]} > 0)) || parts=(rivals errors rates)
[[ -n ${GRIDMOOT:-} ]] || go build -o "$gridmoot" ./cmd/gridmoot
for part in "${parts[@]}"; do
  case $part in
  rivals) rivals ;;
  errors) errors ;;
  rates) rates ;;
  *) echo "usage: $0 [rivals] [errors] [rates]" >&2 && exit 2 ;;
  esac
done
