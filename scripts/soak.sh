#!/usr/bin/env bash
# scripts/soak.sh [DAYS [SEED]] has 20 agent processes live 365 days with no clock, through
# seeded kills, pauses and partitions, and restarts of chain, broker and operator. It exits 0
# only if every day settles, the audit agrees, no member loses a hold, owes a debt or pays more
# than alone, and neither memory nor state.db grows. It needs
# iproute2, nftables, jq, mosquitto and its clients.
set -euo pipefail
cd "$(dirname "$0")/.."
more_tools=(mosquitto mosquitto_pub)
# shellcheck source=scripts/testnet-lib.sh
source scripts/testnet-lib.sh
# shellcheck source=scripts/soak/community.sh
source scripts/soak/community.sh
# shellcheck source=scripts/soak/faults.sh
source scripts/soak/faults.sh
# shellcheck source=scripts/soak/figures.sh
source scripts/soak/figures.sh

last_day=${1:-365}
RANDOM=${2:-1}
# A fault comes after 3 to 9 days, and the figures are taken six times.
least_calm=3
most_calm=9
samples=6

# The community starts with a week, and gets its other days while it runs.
first_days=$((last_day < 7 ? last_day : 7))
found_community $first_days
[ "$last_day" = $first_days ] || gridmoot testnet extend --days $((last_day - first_days)) >/dev/null

started=$SECONDS
: >"$work/faults.txt"
sampled=0
print_heading
while [ $sampled -lt $samples ]; do
  sample_day=$((last_day * (sampled + 1) / samples))
  fault_day=$(($(settled_days) + least_calm + RANDOM % (most_calm - least_calm + 1)))
  if [ $fault_day -lt $sample_day ]; then
    await_day $fault_day
    inject_fault
  else
    await_day $sample_day
    take_sample
    sampled=$((sampled + 1))
  fi
done

await_corrections
echo "$last_day days took $((SECONDS - started)) s, with these faults:"
sort "$work/faults.txt" | uniq -c
echo "$(grep -c 'provisional=true' "$work/operator.log" || true) times, a day was billed provisionally and put right."
signed_once
holds 'all(.members[]; .debt == 0)' || fail "a member has a debt"
gridmoot audit
check_growth
gridmoot bills >"$work/bills.csv"
kill "${helpers[@]}" "$broker" "$operator" 2>/dev/null || true
tear_down
check_pockets
