#!/usr/bin/env bash
# Compares plans with HiGHS's whole-number optimum on small green communities,
# where that is hardest, for docs/performance.md. Needs jq and npm ci --prefix scripts.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
go build -o "$work/gridmoot" ./cmd/gridmoot
echo "| Houses | Wind, kW a house | Cost | Certified gap | Above the optimum |"
for houses in 2 4 8; do
  for wind in 2 3 4; do
    sed "s/count: 8/count: $houses/; s/_share: 0.5/_share: 0/; s/base_load: true/reserve: 0/; s/0.0078125/0/; s/peak_kw: 20/peak_kw: $((houses * wind))/" \
      internal/scenario/builtin.yaml >"$work/s.yaml"
    "$work/gridmoot" plan "$work/s.yaml" --out "$work" >/dev/null 2>&1
    "$work/gridmoot" export "$work/s.yaml" --out "$work/s.mps"
    jq -r --argjson highs "$(node scripts/solve-mps.mjs "$work/s.mps")" --arg head "| $houses | $wind" 'def show: . * 100 | round / 100;
      "\($head) | \(.cost | show) | \(100 * .gap | show)% | \(if $highs[0].Status == "optimal" then "\(100 * (.cost - $highs[0].Objective) / ([.cost | fabs, 1] | max) | show)%" else "unknown" end) |"' "$work/summary.json"
  done
done
