# shellcheck shell=bash disable=SC2154
# The set-up and the probes of the testnet scripts. Sourcing this builds the program, and runs
# the calling script again in namespaces of its own, with the chain at 10.77.0.1 and member N
# at 10.77.1.N. That needs root or user namespaces, and touches no network but its own.
if [ -z "${INSIDE:-}" ]; then
  for tool in ip nft jq unshare "${more_tools[@]}"; do
    PATH=$PATH:/usr/sbin command -v "$tool" >/dev/null || { echo "$tool is missing" >&2; exit 1; }
  done
  work=$(mktemp -d)
  trap '[ -z "${KEEP:-}" ] && rm -rf "$work" || echo "the files are in $work"' EXIT
  go build -o "$work/gridmoot" ./cmd/gridmoot
  as_root=()
  [ "$(id -u)" = 0 ] || as_root=(--map-root-user)
  INSIDE=$work PATH=$PATH:/usr/sbin unshare "${as_root[@]}" --net --mount --pid --fork --mount-proc --kill-child \
    bash "scripts/$(basename "$0")" "$@"
  exit
fi

work=$INSIDE
declare -A agents=()
mount -t tmpfs none /run
ip link set lo up
# Left alone, a bridge takes the lowest address of its ports, and each change cuts
# members off from the chain until their ARP entries expire.
ip link add switch address 02:77:00:00:00:01 type bridge
ip addr add 10.77.0.1/16 dev switch
ip link set switch up

gridmoot() { "$work/gridmoot" "$@"; }
address() { echo "10.77.1.$1"; }
inside() { ip netns exec "m$1" "${@:2}"; }

fail() {
  echo "FAILED: $*"
  gridmoot status || true
  tail -n 6 "$work"/*.log
  exit 1
}

namespace() {
  [ ! -e "/run/netns/m$1" ] || return 0
  ip netns add "m$1"
  ip link add "port$1" type veth peer name eth0 netns "m$1"
  ip link set "port$1" master switch up
  ip -n "m$1" addr add "$(address "$1")/16" dev eth0
  ip -n "m$1" link set eth0 up
  ip -n "m$1" link set lo up
}

# drop MEMBER PERCENT loses that share of the packets that reach a member.
drop() {
  inside "$1" nft "add table ip loss; flush table ip loss; add chain ip loss in { type filter hook input priority 0; }"
  [ "$2" = 0 ] || inside "$1" nft "add rule ip loss in numgen random mod 100 le $(($2 - 1)) drop"
}

start_chain() {
  "$work/gridmoot" chain 2>>"$work/chain.log" &
  chain=$!
  until (: </dev/tcp/10.77.0.1/8545) 2>/dev/null; do
    kill -0 $chain || fail "the chain does not start"
    sleep 0.1
  done
}

# found NAME HOUSES DAYS FLAGS... deploys a testnet, and keeps its last house out as a spare.
found() {
  cd "$work" || exit
  rm -rf spare ./*.log "$1.yaml"
  gridmoot init "$1.yaml" >/dev/null
  sed -i "s/count: 8/count: $2/; s/^step: 15m/step: 1h/; /template: wind_farm/,\$d" "$1.yaml"
  gridmoot testnet init "$1.yaml" --out "$1" --days "$3" --rpc http://10.77.0.1:8545 --listen /ip4/0.0.0.0/tcp/4001 "${@:4}" >/dev/null
  mv "$1/members/house$2" spare
  cd "$1" || exit
  start_chain
  gridmoot deploy >/dev/null
  days=0
}

tear_down() {
  # An operator that has not yet seen the last day settle would wait for the chain for ever.
  mapfile -t running < <(jobs -p)
  kill -9 "$chain" "${agents[@]}" "${running[@]}" 2>/dev/null || true
  wait 2>/dev/null
  agents=()
}

# host NAMESPACE ARGUMENTS... runs one agent process there.
host() {
  namespace "$1"
  echo started >>"$work/agent$1.log"
  ip netns exec "m$1" "$work/gridmoot" agent "${@:2}" 2>>"$work/agent$1.log" &
  agents[$1]=$!
}

start_agent() { host "$1" "members/house$1" "${@:2}"; }

stop_agent() {
  kill -9 "${agents[$1]}"
  wait "${agents[$1]}" 2>/dev/null || true
}

await_ready() {
  for _ in $(seq 300); do
    [[ $(grep -E '^started|msg=ready' "$work/agent$1.log" | tail -1) == started ]] || return 0
    sleep 0.1
  done
  fail "member $1 does not start"
}

holds() { [ "$(gridmoot status --json 2>/dev/null | jq "$1")" = true ]; }
latest() { gridmoot status --json | jq -r ".days[-1] | $1"; }

await() {
  local until=$((SECONDS + 600))
  until holds "$2"; do
    [ $SECONDS -lt $until ] || fail "gave up on $1"
    sleep 0.2
  done
}

schedule() {
  "$work/gridmoot" operate --days 1 2>>"$work/operator.log" &
  days=$((days + 1))
}

# hold_at CONDITION starts a day, lets the chain run in short bursts with all agents
# stopped in between, and leaves them stopped once the condition holds. A quick day can
# slip through one burst. It then tries the next, as long as there are spare_days.
hold_at() {
  schedule
  local until=$((SECONDS + 300))
  while [ $SECONDS -lt $until ]; do
    kill -STOP "${agents[@]}"
    held=$(gridmoot status --json)
    if [ "$(jq ".settled_days < $days" <<<"$held")" != true ]; then
      [ "$spare_days" -gt 0 ] || fail "the day was over before the fault"
      spare_days=$((spare_days - 1))
      release
      schedule
      continue
    fi
    [ "$(jq ".days[-1] // {} | .phase != \"settled\" and .phase != null and ($1)" <<<"$held")" != true ] || return 0
    release
    if [[ $held == *'"phase": "live"'* ]]; then sleep 0.02; else sleep 0.05; fi
  done
  fail "the day never came to: $1"
}

release() { kill -CONT "${agents[@]}" 2>/dev/null || true; }

member_after_lead() {
  local lead
  lead=$(jq -r '.days[-1].lead' <<<"$held")
  echo $(((${lead#house} - 1 + $1) % members + 1))
}

# settles COUNTS waits for the day, in which one of those numbers of members may be late.
settles() {
  release
  await "the day" ".settled_days == $days"
  late=$(latest '.late | length')
  [ "$(jq "IN($1)" <<<"$late")" = true ] || fail "late members: $(latest '.late | join(" ")')"
}

# put_right waits until members that were away have corrected their bills. It must cost them nothing.
put_right() {
  await "the corrections" 'all(.days[]; .provisional | not)'
  holds 'all(.members[]; .held == 0) and all(.days[]; .estimated == [])' || fail "an honest member has lost its hold"
}

# signed_once checks that no agent, however often restarted, signed a document twice.
signed_once() {
  local twice
  twice=$(cat "$work"/agent*.log | grep -o 'msg="signed the .*' | sort | uniq -d)
  [ -z "$twice" ] || fail "signed twice: $twice"
}

# fault NAME COMMAND... prints one line. A first argument to the script picks faults by name.
fault() {
  [[ $1 == *"$only"* ]] || return 0
  local started=$SECONDS
  "${@:2}"
  put_right
  printf 'ok  %-58s %s settled, %s late, %d s\n' "$1" "$(latest .day)" "$late" $((SECONDS - started))
}
