# shellcheck shell=bash disable=SC2154,SC2034
# The community of soak.sh: 19 simulated houses, and one behind a real broker. All are synthetic.
members=20
real=$members
meter_w=500

write_scenario() {
  cat <<YAML
version: 2
start: 2025-01-15
timezone: Europe/Zurich
step: 1h
tariff:
  import_per_kwh: {daily: [0.18, 0.26, 0.22, 0.32]}
  export_per_kwh: 0.06
  quadratic_per_kw2h: 0.002
settlement: {deposit: 10000}
members:
YAML
  local n
  for n in $(seq $((members - 1))); do
    echo "- name: house$n"
    echo "  devices:"
    echo "  - {name: base, type: load, power_kw: {daily: [0.3, 0.8, 0.6, 1.4], scale: 1.$n}}"
    echo "  - {name: store, type: battery, capacity_kwh: $((3 + n % 5)), initial_kwh: 2, charge_kw: 2, discharge_kw: 2}"
    [ $((n % 3)) != 0 ] || echo "  - {name: roof, type: generator, power_kw: {daily: [0, 0, 0, 2, 3, 1, 0, 0]}}"
  done
  # Its meter is made up and heeds no set-point, so its only controllable device is tiny.
  echo "- name: house$real"
  echo "  devices:"
  echo "  - {name: base, type: load, power_kw: $(jq -n "$meter_w / 1000")}"
  echo "  - {name: roof, type: generator, power_kw: 0.001, curtailable: true}"
}

start_broker() {
  mosquitto -c "$work/mosquitto.conf" 2>>"$work/broker.log" &
  broker=$!
}

# run_meter publishes the real house's power, and comes back after each outage of the broker.
run_meter() {
  while true; do
    mosquitto_pub -h 10.77.0.1 -t "gridmoot/house$real/meter/power_w" -m $meter_w \
      --repeat 1000000 --repeat-delay 0.2 2>/dev/null || sleep 0.2
  done
}

# write_meter_record is what that meter has stored, for its owner's corrections.
write_meter_record() {
  jq -nr --argjson hours $((24 * (last_day + 2))) \
    "\"time,power\", (range(\$hours) | \"\(1736812800 + . * 3600 | todate),$meter_w\")" >"$work/meter.csv"
}

start_member() {
  if [ "$1" = $real ]; then
    start_agent "$1" --mqtt tcp://10.77.0.1:1883
  else
    start_agent "$1"
  fi
}

start_operator() {
  "$work/gridmoot" operate 2>>"$work/operator.log" &
  operator=$!
}

# found_community DAYS starts all processes.
found_community() {
  cd "$work" || exit
  write_scenario >soak.yaml
  write_meter_record
  printf 'listener 1883 10.77.0.1\nallow_anonymous true\nuser root\n' >mosquitto.conf
  gridmoot testnet init soak.yaml --out soak --days "$1" --speed 0 --patience 2s --tracking none \
    --forecast-error 0 --rpc http://10.77.0.1:8545 --listen /ip4/0.0.0.0/tcp/4001 >/dev/null
  cd soak || exit

  start_chain
  gridmoot deploy >/dev/null
  start_broker
  run_meter &
  helpers=($!)
  local n
  for n in $(seq $members); do start_member "$n"; done
  await "the agents" "[.members[] | select(.announced)] | length == $members"
  start_operator
}

settled_days() { gridmoot status --json | jq .settled_days; }

# await_day N waits until so many days are settled. It reads the operator's log, which costs less than the status.
await_day() {
  local date until=$((SECONDS + 900))
  date=$(date -d "2025-01-15 + $(($1 - 1)) days" +%F)
  until grep -q "msg=settled day=$date" "$work/operator.log"; do
    [ $SECONDS -lt $until ] || fail "day $1 does not settle"
    # A day that settles while the operator is down is not in its log.
    if [ $((SECONDS % 10)) = 0 ] && holds ".settled_days >= $1"; then break; fi
    sleep 0.5
  done
  correct_real_house
}

# correct_real_house does what its owner would. A correction can lose a race with the agent's own, and is tried again.
correct_real_house() {
  local date
  for date in $(gridmoot status --json |
    jq -r ".days[] | select(.provisional and any(.estimated[]; .member == \"house$real\")) | .day"); do
    gridmoot correct "$date" "$work/meter.csv" --unit W --dir "members/house$real" >>"$work/corrections.log" 2>&1 || true
  done
}

await_corrections() {
  local until=$((SECONDS + 300))
  until holds 'all(.days[]; .provisional | not)' || [ $SECONDS -gt $until ]; do
    correct_real_house
    sleep 1
  done
  put_right
  holds ".settled_days == $last_day" || fail "not every day is settled"
}
