#!/usr/bin/env bash
# Runs a testnet in network namespaces, and breaks it in one way on each day.
# It exits 0 only if every day settles, no member loses a hold, and the audit agrees.
# It needs iproute2, nftables and jq.
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=scripts/testnet-lib.sh
source scripts/testnet-lib.sh
only=${1:-}

# 20 members make a tree with an inner node: the one after the lead.
members=20
faults=$((3 * 3 * 2 + 8))
spare_days=3
found faults $((members + 1)) $((faults + spare_days)) --speed 0 --patience 2s --tracking none
for n in $(seq $members); do start_agent "$n"; done
await "the agents" "[.members[] | select(.announced)] | length == $members"

declare -A phases=([planning]='.phase == "rounds" and .round >= 1' [living]='.phase == "live" and .slot >= 1' [settling]='.slot == .slots or .phase == "statements"')
declare -A distances=([collector]=0 ["inner node"]=1 [member]=5)

# kill_in PHASE ROLE [restart]
kill_in() {
  hold_at "${phases[$1]}"
  local victim
  victim=$(member_after_lead "${distances[$2]}")
  stop_agent "$victim"
  release
  if [ -n "${3:-}" ]; then
    start_agent "$victim"
    settles "0"
  else
    settles "0, 1"
    start_agent "$victim"
    await_ready "$victim"
  fi
}

partition() {
  hold_at "${phases[planning]}"
  for n in 3 4 5 6 7 8; do drop "$n" 100; done
  release
  sleep 6
  for n in 3 4 5 6 7 8; do drop "$n" 0; done
  settles "0, 1, 2, 3, 4, 5, 6"
}

lossy() {
  for n in $(seq $members); do drop "$n" 10; done
  settles "range(0; $members)"
  for n in $(seq $members); do drop "$n" 0; done
}

chain_restart() {
  hold_at "${phases[planning]}"
  kill -9 "$chain" && wait "$chain" 2>/dev/null || true
  start_chain
  settles "0"
}

third_silent() {
  for n in 1 2 3 4 5 6 7; do stop_agent "$n"; done
  schedule
  settles "7"
  for n in 1 2 3 4 5 6 7; do start_agent "$n"; done
  for n in 1 2 3 4 5 6 7; do await_ready "$n"; done
}

# Nothing gets in to member 9, which relays through member 10.
behind_nat() {
  stop_agent 9
  stop_agent 10
  start_agent 10 --serve-relay
  await_ready 10
  local id
  id=$(grep -o 'endpoint="[^ ]*' "$work/agent10.log" | tail -1 | cut -d'"' -f2)
  inside 9 nft "add table ip nat_like; add chain ip nat_like in { type filter hook input priority 0; }; add rule ip nat_like in tcp dport 4001 drop"
  start_agent 9 --relay "/ip4/$(address 10)/tcp/4001/p2p/$id"
  await_ready 9
  schedule
  settles "0"
  [ "$(latest .heard)" = $members ] || fail "the member behind NAT was not heard"
}

join_and_leave() {
  gridmoot remove house2 >/dev/null
  gridmoot admit "$work/spare" >/dev/null
  mv "$work/spare" "members/house$((members + 1))"
  start_agent $((members + 1))
  await_ready $((members + 1))
  schedule
  settles "0"
  [ "$(latest .members)" = $members ] || fail "the roster did not change as it should"
  gridmoot withdraw all --dir members/house2 | grep -q "balance is 0.000000" || fail "a member that left cannot take all its money"
}

for phase in planning living settling; do
  for role in member "inner node" collector; do
    fault "SIGKILL of the $role while $phase" kill_in $phase "$role"
    fault "SIGKILL and restart of the $role while $phase" kill_in $phase "$role" restart
  done
done
fault "a partition of 6 members that heals" partition
fault "10% packet loss" eval 'schedule; lossy'
fault "SIGKILL and restart of the chain in mid-round" chain_restart
fault "a third of the members silent all day" third_silent
fault "a member behind NAT, through a relay" behind_nat
fault "one member leaves and one joins" join_and_leave
if [ "$days" -gt 0 ]; then
  signed_once
  gridmoot audit
fi
tear_down

# day_of_six SPEED starts a testnet's only day.
day_of_six() {
  rm -rf "$work/six"
  found six 7 1 --speed "$1" --patience 2s --tracking none
  for n in 1 2 3 4 5 6; do start_agent "$n"; done
  await "the agents" "[.members[] | select(.announced)] | length == 6"
  schedule
}

totals() { gridmoot bills | tail -n +2 | cut -d, -f6 | jq -sc .; }

# In the day's last slot, one member is paused, and one is cut off and later killed. The day is billed
# without them. Their devices have that slot's set-points, so they use what they do on a quiet day.
down_over_the_end() {
  day_of_six 0
  settles "0"
  local quiet
  quiet=$(totals)
  tear_down

  # A slot takes three seconds.
  day_of_six 1200
  await "the last slot" '(.days[-1].slot // 0) >= 23'
  drop 2 100
  kill -STOP "${agents[3]}"
  await "the day" '.settled_days == 1'
  late=$(latest '.late | length')
  holds '.days[-1].provisional and ([.members[] | select(.held > 0)] | length == 2)' || fail "nothing is held"
  stop_agent 2
  drop 2 0
  start_agent 2
  release
  put_right
  echo "bills on a quiet day: $quiet; after the outage: $(totals)"
  [ "$(jq -n "[$quiet, $(totals)] | transpose | all(.[1] - .[0] | fabs < 0.01)")" = true ] || fail "the bills differ"
  gridmoot audit
}
fault "a SIGSTOP, a cut link and a SIGKILL over the day's end" down_over_the_end
tear_down

crowd() {
  found crowd 201 1 --speed 0 --patience 30s --tracking none
  local folders=(members/*)
  host 1 "${folders[@]:0:100}" --listen /ip4/0.0.0.0/tcp/0
  host 2 "${folders[@]:100}" --listen /ip4/0.0.0.0/tcp/0
  await "the agents" "[.members[] | select(.announced)] | length == 200"
  schedule
  settles "0"
  [ "$(latest '.heard == 200 and .mismatch == false and .gap <= 0.005')" = true ] || fail "not all 200 took part"
}
fault "200 members in two namespaces" crowd
[ -n "$only" ] || gridmoot audit
