#!/usr/bin/env bash
# Measures what buildings gain by learning their thermal models, for docs/learning-online.md.
# It lives examples/learning.yaml with 10 seeds, for models that are badly wrong, a little wrong and right.
# It needs jq, and takes about a minute on 2 cores.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
go build -o "$work/gridmoot" ./cmd/gridmoot
cp -r examples/data "$work"

# The rows come in pairs: a seed's run with learning, and that of houses with no "learns".
row='
  def show: . * 10 | round / 10;
  def mean(f): map(f) | add / length;
  def both(f): (mean(f | .total) | show), (mean(f | .discomfort_kh) | show);
  def seeds(f): map(select(.learning.cooperative[f] < .learning.without_learning[f])) | length;
  [_nwise(2) | {learning: .[0].lived, plain: .[1].lived}]
  | [$errors, $tracking, both(.plain.cooperative), both(.learning.without_learning), both(.learning.cooperative),
     seeds("total"), seeds("discomfort_kh")]
  | "| " + (map(tostring) | join(" | ")) + " |"
'

echo "| Error | Tracking | True states: total | K·h | Without learning | K·h | Learning | K·h | Cheaper | Warmer |"
for errors in 0.5 0.1 0; do
  sed "s/thermal: 0.5/thermal: $errors/" examples/learning.yaml >"$work/learning.yaml"
  sed '/learns:/d' "$work/learning.yaml" >"$work/plain.yaml"
  for tracking in local community; do
    for seed in $(seq 10); do
      for kind in learning plain; do
        "$work/gridmoot" simulate "$work/$kind.yaml" --tracking $tracking --seed "$seed" --strategies cooperative \
          --out "$work/out" >/dev/null 2>&1
        cat "$work/out/summary.json"
      done
    done | jq -rs --arg errors $errors --arg tracking $tracking "$row"
  done
done

# A house with a wrong model can also buy comfort with a larger reserve. Minergie houses have a key for that.
rival_row='
  def show: . * 10 | round / 10;
  def mean(f): map(.lived.cooperative | f) | add / length | show;
  "| \($keys) | \(mean(.total)) | \(mean(.discomfort_kh)) |"
'
echo "| Minergie houses with | Total | K·h |"
for keys in 'learns: false' 'reserve: 2' 'learns: true'; do
  sed "s/household/minergie/; /heat_pump_share/d; s/learns: true/$keys/" examples/learning.yaml >"$work/minergie.yaml"
  for seed in $(seq 5); do
    "$work/gridmoot" simulate "$work/minergie.yaml" --seed "$seed" --strategies cooperative \
      --out "$work/out" >/dev/null 2>&1
    cat "$work/out/summary.json"
  done | jq -rs --arg keys "$keys" "$rival_row"
done
