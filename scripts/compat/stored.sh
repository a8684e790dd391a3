# shellcheck shell=bash disable=SC2154
# The parts of compat.sh that check what users have stored. The release writes it, and
# today's code must carry on from it.

check_results() {
  quietly "$old" run --keep-chain --out kept
  quietly "$new" audit kept || broken "the results of $release do not pass the audit"

  # An audit that agreed with any bills would prove nothing.
  sed '2s/,[^,]*$/,123.45/' kept/bills.csv >wrong.csv
  if "$new" audit kept --bills wrong.csv >audit.txt 2>&1 || ! grep -q 'wrong.csv:2: .*123.45' audit.txt; then
    broken "the audit of old results does not name a wrong bill"
  fi

  # Results hold the scenario as it was understood, so that they can be made again.
  same_figures plan/built-in plan kept/scenario.resolved.yaml

  # The same community, which is now an example, lived and billed by today's code.
  cat "$repo/examples/minergie.yaml" - <<<"billing: per_slot" >same.yaml
  quietly "$new" run same.yaml --out again
  compare_figures run/built-in kept again
}

check_shards() {
  local study=(study "$(old_built_in)" --sizes "1,2,4" --seeds 2)
  quietly "$old" "${study[@]}" --shard 1/2 --out first
  quietly "$old" "${study[@]}" --shard 2/2 --out second
  quietly "$old" merge first second --out old
  if quietly "$new" merge first second --out new; then
    compare_figures merge old new
  else
    broken "the study shards of $release do not merge"
  fi

  # A study that was cut off goes on in its folder.
  if quietly "$new" "${study[@]}" --out first; then
    # It gains the rows of peak_aware, and its thermostats are corrected.
    sed -i '/,thermostat,\|,peak_aware,/d' old/study.csv first/study.csv
    compare_figures study old first
  else
    broken "a study of $release cannot be resumed"
  fi
}

# The testnet has 4 houses and 2 days. The release is killed in the middle of the first
# day, and today's code takes over the chain, the operator and 3 of the houses. The
# fourth starts the release again, so old and new agents must also understand each other.
check_testnet() {
  create_testnet
  start_chain "$old"
  quietly "$old" deploy
  start_agents "$old" members/*
  start_operator "$old"
  hold_in_the_middle_of_the_day
  kill -KILL "${agents[@]}" "$operator"
  stop_chain

  start_chain "$new"
  start_agents "$new" members/house[123]
  start_agents "$old" members/house4
  start_operator "$new"
  if await_status '.settled_days == 2'; then
    check_carried_on
  else
    broken "the testnet of $release does not settle"
    tail -n 10 ./*.log
  fi
  kill -KILL "${agents[@]}" "$operator" 2>/dev/null || true
  leave_old_testnet
  stop_chain
  check_new_testnet
}

# This and check_new_testnet are the steps of "Moving from version 1" in docs/operations.md.
leave_old_testnet() {
  local folder
  for folder in members/*; do
    quietly "$new" remove "$(basename "$folder")" || broken "$folder cannot be removed from the old testnet"
    quietly "$new" withdraw all --dir "$folder" || broken "$folder cannot withdraw from the old testnet"
  done
  quietly "$new" withdraw all || broken "the operator cannot withdraw from the old testnet"
  status_holds "$new" '.operator_balance == 0 and all(.members[]; .balance == 0)' ||
    broken "money is left in the old testnet"
}

check_new_testnet() {
  cd .. || exit
  quietly "$new" testnet init scenario.yaml --out moved --start 2025-01-17 --days 1 \
    --rpc "http://127.0.0.1:$port" --speed 0 --patience 60s
  cd moved || exit
  start_chain "$new"
  quietly "$new" deploy
  start_agents "$new" members/*
  start_operator "$new"
  await_status '.contracts == 2 and .settled_days == 1 and .days[0].day == "2025-01-17"' ||
    broken "the scenario of the old testnet does not go on under new contracts"
  quietly "$new" audit || broken "the new testnet does not pass the audit"
  kill -KILL "${agents[@]}" "$operator" 2>/dev/null || true
  stop_chain
}

check_carried_on() {
  status_holds "$new" 'all(.days[]; .late == [] and .mismatch == false and .challenges == 0)' ||
    broken "a member of the old testnet is late or in dispute"
  # An agent that could not read its state.db would sign again. Each signs a baseline and a statement a day.
  local documents=$((4 * 2 * 2))
  grep -o 'msg="signed the .*' agents.log >signed.txt || true
  if [ "$(wc -l <signed.txt)" != $documents ] || [ "$(sort -u signed.txt | wc -l)" != $documents ]; then
    broken "the agents of the old testnet did not sign each of $documents documents once"
  fi

  # A new block may come between the two looks.
  "$old" status --json | jq '.block = 0' >old-status.json
  "$new" status --json | jq '.block = 0' >new-status.json
  [ -z "$(changed_keys old-status.json new-status.json)" ] || broken "status --json has lost or changed keys"
  quietly "$new" audit || broken "the old testnet does not pass the audit"
}

create_testnet() {
  port=$(free_port)
  quietly "$old" init scenario.yaml
  sed -i 's/count: 8/count: 4/; /template: wind_farm/,$d' scenario.yaml
  # With no clock and much patience, a restart makes nobody late.
  quietly "$old" testnet init scenario.yaml --out testnet --days 2 \
    --rpc "http://127.0.0.1:$port" --speed 0 --patience 60s
  cd testnet || exit
  agents=()
}

is_listening() {
  (: <"/dev/tcp/127.0.0.1/$1") 2>/dev/null
}

# free_port lies below the ports that the system hands out.
free_port() {
  local candidate=$((20000 + RANDOM % 10000))
  while is_listening $candidate; do
    candidate=$((candidate + 1))
  done
  echo $candidate
}

start_chain() {
  "$1" chain 2>>chain.log &
  chain=$!
  until is_listening "$port"; do
    kill -0 $chain || give_up "the chain does not start: $(tail -n 3 chain.log)"
    sleep 0.1
  done
}

# stop_chain also waits for the processes that were killed.
stop_chain() {
  kill -TERM "$chain"
  wait 2>/dev/null
  agents=()
}

start_agents() {
  "$1" agent "${@:2}" 2>>agents.log &
  agents+=($!)
}

start_operator() {
  "$1" operate 2>>operator.log &
  operator=$!
}

# status_holds BINARY CONDITION tests the output of status --json with jq.
status_holds() {
  "$1" status --json 2>/dev/null | jq -e "$2" >/dev/null
}

await_status() {
  local deadline=$((SECONDS + 300))
  until status_holds "$new" "$1"; do
    [ $SECONDS -lt $deadline ] || return 1
    sleep 0.5
  done
}

# hold_in_the_middle_of_the_day lets the agents run in short bursts, as a day with no
# clock would otherwise pass between two looks. It leaves them stopped.
hold_in_the_middle_of_the_day() {
  local deadline=$((SECONDS + 300))
  while [ $SECONDS -lt $deadline ]; do
    kill -STOP "${agents[@]}"
    if status_holds "$old" '.settled_days > 0 or any(.days[]; .slot >= .slots / 3)'; then
      status_holds "$old" '.settled_days == 0 and .days[0].slot < .days[0].slots' ||
        give_up "the day was over before it could be stopped"
      return
    fi
    kill -CONT "${agents[@]}"
    sleep 0.1
  done
  give_up "the testnet of $release never reached the middle of a day"
}
