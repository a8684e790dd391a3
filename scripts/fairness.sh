#!/usr/bin/env bash
# Measures how often a member pays more than alone, for docs/settlement.md:
#   scripts/fairness.sh [SEEDS]
# Each billing rule gets the same communities: three examples, on one day with each seed.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
go build -o "$work/gridmoot" ./cmd/gridmoot
seeds=${1:-10}

# savings COMMAND EXAMPLE RULE prints each community's rows of savings.csv, after its seed.
savings() {
  local seed strategies=()
  [ "$1" = plan ] || strategies=(--strategies "peak_aware,cooperative")
  cat "examples/$2.yaml" - <<<"billing: $3" >"$work/scenario.yaml"
  for seed in $(seq "$seeds"); do
    "$work/gridmoot" "$1" "$work/scenario.yaml" --seed "$seed" --days 1 "${strategies[@]}" --out "$work/out" >/dev/null 2>&1
    tail -n +2 "$work/out/savings.csv" | sed "s/^/$seed,/"
  done
}

# A loss under half a cent is not counted, as in the commands' own summaries.
count_losses() {
  awk -F, -v label="$1" -v seeds="$seeds" '
    { members++; saved += $5 }
    $5 < -0.005 { losers++; communities[$1] = 1; if ($5 < worst) worst = $5 }
    END {
      for (seed in communities) count++
      printf "%-32s somebody loses in %2d of %d; %3d of %d members; worst %5.2f; mean saving %5.2f\n",
        label, count, seeds, losers, members, worst, saved / members
    }'
}

for command in plan simulate; do
  for example in minergie green households; do
    for rule in market per_slot daily; do
      savings $command $example $rule | count_losses "$command $example $rule"
    done
  done
done
