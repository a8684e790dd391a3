# shellcheck shell=bash disable=SC2154
# The parts of bench.sh that run the first release and today's code side by side. Both get the same file, which is the
# release's built-in community at some size. They take turns, so that a busy neighbour slows both alike.

first_release=3e8ab83

# build_release does nothing the second time.
build_release() {
  [ ! -x "$work/release" ] || return 0
  mkdir "$work/source"
  git archive $first_release | tar -x -C "$work/source"
  go build -C "$work/source" -o "$work/release" ./cmd/gridmoot
}

# released_community HOUSES SHARE PROGRAMME
released_community() {
  build_release
  community "$@" "$work/source/internal/scenario/builtin.yaml"
}

# add_run NAME BINARY ARGUMENTS... adds a run's time, memory and summary to the file NAME.runs.
add_run() {
  timed "${@:2}"
  jq -c --argjson s "$seconds" --argjson kib "$kilobytes" '{$s, mb: ($kib / 1024), cost, gap, rounds}' \
    "$work/out/summary.json" >>"$work/$1.runs"
}

# side_by_side LABEL RUNS COMMAND FLAGS... prints the medians. today_flags are for today's code alone.
side_by_side() {
  rm -f "$work/release.runs" "$work/today.runs"
  for _ in $(seq "$2"); do
    add_run release release "$3" "$work/community.yaml" "${@:4}"
    add_run today gridmoot "$3" "$work/community.yaml" "${@:4}" "${today_flags[@]}"
  done

  jq -rn --arg head "$1" --slurpfile release "$work/release.runs" --slurpfile today "$work/today.runs" '
    def median(f): map(f) | sort | .[length / 2 | floor];
    def show(digits): . * pow(10; digits) | round / pow(10; digits);
    def figures: "\(median(.s)) s, \(median(.mb) | round) MB, " + (.[0]
      | "cost \(.cost | show(2)), gap \(100 * .gap | show(3))%, \(.rounds) rounds");
    "\($head): \(($release | median(.s)) / ($today | median(.s)) | show(2)) times as fast",
    "  release: \($release | figures)",
    "  today:   \($today | figures)"'
}
today_flags=()

part_town() {
  released_community 1000 0.5 grid
  side_by_side "plan, 1000 houses" 5 plan
}

part_city() {
  released_community 10000 0.5 grid
  side_by_side "plan, 10000 houses" 1 plan
}

part_days() {
  released_community 8 0.5 grid
  side_by_side "plan, 8 houses, 60 days" 3 plan --days 60
  side_by_side "plan, 8 houses, 365 days" 1 plan --days 365
}

# The release lives only the cooperative day. Today's default also lives three rivals, two of them with tracking.
part_chain() {
  released_community 200 0.5 grid
  side_by_side "run, 200 houses, with today's rivals" 3 run
  local today_flags=(--strategies cooperative)
  side_by_side "run, 200 houses, cooperative only" 3 run
}
