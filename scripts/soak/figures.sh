# shellcheck shell=bash disable=SC2154
# The figures of soak.sh.

# Memory and state.db may end at most this many percent above their first sample. The collector's timing moves the
# one, and the other grows in steps that double it.
memory_growth=25
state_growth=100

memories=()
states=()

print_heading() {
  printf '%5s %8s %10s %12s %14s %11s\n' day block memory_MB state.db_kB checkpoint_kB restart_ms
}

largest_kb() { stat -c %s members/*/"$1" | sort -n | tail -1 | jq '. / 1024 | ceil'; }

# own_memory_kb is the median of five looks at member 1. It leaves out the program's code, which all processes share.
own_memory_kb() {
  for _ in 1 2 3 4 5; do
    awk '/^RssAnon/ {print $2}' "/proc/${agents[1]}/status"
    sleep 0.3
  done | sort -n | sed -n 3p
}

# time_restart kills member 2, and sets restart_ms to the time from its start until it is ready.
time_restart() {
  stop_agent 2
  local before
  before=$(date +%s%3N)
  start_member 2
  await_ready 2
  restart_ms=$(($(date +%s%3N -d "$(grep msg=ready "$work/agent2.log" | tail -1 | cut -d' ' -f1 | cut -d= -f2)") - before))
}

# take_sample stops the operator meanwhile, so that the community is idle for each restart alike.
take_sample() {
  memories+=("$(own_memory_kb)")
  states+=("$(largest_kb state.db)")
  kill -STOP "$operator" 2>/dev/null || true
  await "a quiet moment" 'all(.days[]; .phase == "settled")'
  sleep 1
  time_restart
  gridmoot status --json | jq -r '"\(.settled_days) \(.block)"' | {
    read -r day block
    printf '%5s %8s %10s %12s %14s %11s\n' "$day" "$block" $((memories[-1] / 1024)) "${states[-1]}" \
      "$(largest_kb checkpoint.json)" $restart_ms
  }
  kill -CONT "$operator" 2>/dev/null || true
}

check_growth() {
  [ $((100 * memories[-1])) -le $(((100 + memory_growth) * memories[0])) ] || fail "memory grows with the days"
  [ $((100 * states[-1])) -le $(((100 + state_growth) * states[0])) ] || fail "state.db grows with the days"
}

# yearly_bills FILE sums a bills.csv by member, as a JSON object.
yearly_bills() {
  tail -n +2 "$1" | jq -Rn '[inputs | split(",")] | group_by(.[1]) | map({(.[0][1]): map(.[5] | tonumber) | add}) | add'
}

# check_pockets holds each member's bills against the same days with no fault, and against going alone. An outage
# rightly costs a member what its devices would have saved meanwhile, but the community must still be worth it.
check_pockets() {
  gridmoot simulate "$work/soak.yaml" --days "$last_day" --strategies peak_aware,cooperative --tracking none \
    --forecast-error 0 --out "$work/quiet" >/dev/null 2>&1
  local rows
  rows=$(tail -n +2 "$work/quiet/savings.csv" | jq -Rnc --argjson paid "$(yearly_bills "$work/bills.csv")" '
    [inputs | split(",") | {paid: $paid[.[0]], quiet: (.[1] | tonumber), alone: (.[2] | tonumber)}]')
  jq -r 'def cents: . * 100 | round / 100;
    def span(f): map(f) | "from \(min | cents) to \(max | cents)";
    "Members pay \(span(.paid)). That is \(span(.paid - .quiet)) more than with no fault, " +
    "and \(span(.alone - .paid)) less than alone."' <<<"$rows"
  [ "$(jq 'all(.[]; .paid <= .alone)' <<<"$rows")" = true ] || { echo "FAILED: a member is out of pocket"; exit 1; }
}
