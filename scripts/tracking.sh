#!/usr/bin/env bash
# Compares the ways to track a plan, and the strategies under each, for docs/tracking.md.
# It lives examples/minergie.yaml for ten days with 5 seeds, with and without its windmill.
# It needs jq, and takes about 3 minutes on 2 cores.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
go build -o "$work/gridmoot" ./cmd/gridmoot

cp examples/minergie.yaml "$work/with.yaml"
sed '/template: wind_farm/,/peak_kw/d' examples/minergie.yaml >"$work/without.yaml"

helpers='
  def show(digits): . * pow(10; digits) | round / pow(10; digits);
  def mean(f): map(f) | add / length;
  def money(strategy): .lived[strategy].cost;
  def of(mode): map(select(.tracking.mode == mode));
  def row: "| " + (map(tostring) | join(" | ")) + " |";
'

tracking_table='
  (of("none") | mean(money("cooperative"))) as $none
  | mean(money("foresight")) as $foresight
  | (("none", "local", "community") as $mode | of($mode)
    | [$mode, (mean(.lived.cooperative.cost) | show(1)),
       (100 * ($none - mean(money("cooperative"))) / ($none - $foresight) | round),
       (mean(.lived.cooperative.peak_kw), mean(.lived.cooperative.discomfort_kh), mean(.tracking.rms_error_kw) | show(1)),
       (mean(.lived.peak_aware.total), 100 * mean(.saving.share) | show(1))] | row),
    (["foresight", ($foresight | show(1)), 100,
      (mean(.lived.foresight.peak_kw), mean(.lived.foresight.discomfort_kh) | show(1))] | row)
'

seeds_table='
  group_by(.seed)[] | [.[0].seed, (("none", "local", "community") as $mode | of($mode)[0]
    | "\(money("cooperative") | show(1)), \(.lived.cooperative | "\(.peak_kw | show(1)) kW, \(.discomfort_kh | show(2)) K·h")")]
  | row
'

for windmill in with without; do
  for mode in none local community; do
    for seed in 1 2 3 4 5; do
      "$work/gridmoot" simulate "$work/$windmill.yaml" --days 10 --tracking $mode --seed $seed \
        --strategies thermostat,peak_aware,cooperative,foresight --out "$work/$windmill/$mode-$seed" >/dev/null 2>&1
    done
  done

  echo "Means $windmill the windmill:"
  echo "| Tracking | Cost | Distance closed, % | Peak, kW | Discomfort, K·h | RMS error, kW | peak_aware | Saving, % |"
  jq -rs "$helpers $tracking_table" "$work/$windmill"/*/summary.json
  echo "| Seed | none | local | community |"
  jq -rs "$helpers $seeds_table" "$work/$windmill"/*/summary.json
done
