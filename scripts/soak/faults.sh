# shellcheck shell=bash disable=SC2154
# The faults of soak.sh. The seed picks their kinds, victims and lengths; the machine's pace decides where in a day
# they fall. Member 1 is never killed, so that its memory shows any leak.
kinds=(kill_members pause_member cut_members restart_chain restart_broker kill_real_house restart_operator)

inject_fault() {
  local kind=${kinds[RANDOM % ${#kinds[@]}]}
  length=$((RANDOM % 8)).5
  is_long=$((RANDOM % 3 == 0))
  victims=()
  local first=$((2 + RANDOM % (members - 4))) count=$((1 + RANDOM % 3)) i
  for ((i = 0; i < count; i++)); do victims+=($((first + i))); done

  sleep "$((RANDOM % 2)).$((RANDOM % 10))"
  echo "$kind" >>"$work/faults.txt"
  $kind
}

# stay_away lasts from half a second to 8 s, or in one fault of three until a day has been billed without the victims.
stay_away() {
  local until=$((SECONDS + 300))
  sleep "$length"
  while [ "$is_long" = 1 ] && ! holds "any(.days[]; .provisional) or .settled_days == $last_day"; do
    [ $SECONDS -lt $until ] || fail "no day is billed without members ${victims[*]}"
    sleep 1
  done
}

kill_members() {
  local n
  for n in "${victims[@]}"; do stop_agent "$n"; done
  stay_away
  for n in "${victims[@]}"; do start_member "$n"; done
  for n in "${victims[@]}"; do await_ready "$n"; done
}

kill_real_house() {
  victims=("$real")
  kill_members
}

pause_member() {
  kill -STOP "${agents[${victims[0]}]}"
  stay_away
  release
}

cut_members() {
  local n
  for n in "${victims[@]}"; do drop "$n" 100; done
  stay_away
  for n in "${victims[@]}"; do drop "$n" 0; done
}

# kill_and_wait PID keeps the process down for the fault's length.
kill_and_wait() {
  kill -9 "$1" 2>/dev/null || true
  wait "$1" 2>/dev/null || true
  sleep "$length"
}

restart_chain() {
  kill_and_wait "$chain"
  start_chain
}

restart_broker() {
  kill_and_wait "$broker"
  start_broker
}

restart_operator() {
  kill_and_wait "$operator"
  start_operator
}
