#!/usr/bin/env bash
# Compares the ways to track a plan over 5 seeds, for docs/settlement.md. Needs jq.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
go build -o "$work/gridmoot" ./cmd/gridmoot
echo "| Tracking | RMS error, kW, by seed | Mean | Discomfort, K·h, mean | Slots out of band, mean |"
for mode in none local community; do
  for seed in 1 2 3 4 5; do
    "$work/gridmoot" run "${1:-examples/tracking-32.yaml}" --tracking $mode --seed $seed --out "$work/$mode/$seed" >/dev/null 2>&1
  done
  jq -rs 'def show: . * 100 | round / 100; def mean(f): map(f) | add / length | show;
    "| \(.[0].tracking.mode) | \(map(.tracking.rms_error_kw | show) | join(", ")) | \(mean(.tracking.rms_error_kw)) | \(mean(.actual.discomfort_kh)) | \(mean(.tracking.slots_out_of_band)) |"' \
    "$work/$mode"/*/summary.json
done
