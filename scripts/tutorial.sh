#!/usr/bin/env bash
# Runs the commands of docs/testnet.md as they are written, with a network namespace and a home
# folder for each machine. A block of commands starts with "# On MACHINE", and a comment
# <!-- copy FROM TO --> stands for a file that one person sends to another.
set -euo pipefail
cd "$(dirname "$0")/.."
page=$PWD/docs/testnet.md
# shellcheck source=scripts/testnet-lib.sh
source scripts/testnet-lib.sh

declare -A numbers=([operator]=1 [ann]=2 [ben]=3)
for machine in "${!numbers[@]}"; do
  n=${numbers[$machine]}
  namespace "$n"
  ip -n "m$n" addr flush dev eth0
  ip -n "m$n" addr add "192.0.2.$n/24" dev eth0
  mkdir "$work/$machine"
done

# run_on MACHINE COMMANDS stops at the first that fails. What they start in the background goes on.
run_on() {
  echo "== on $1"
  (cd "$work/$1" && HOME=$PWD PATH=$work:$PATH inside "${numbers[$1]}" bash -e -c "$2" </dev/null >>../output 2>&1) ||
    { cat "$work/output" "$work"/*/*.log; echo "FAILED on $1"; exit 1; }
  tee -a "$work/all-output" <"$work/output"
  : >"$work/output"
}

block=
is_in_block=false
while IFS= read -r line; do
  if [ "$line" = '```sh' ]; then
    is_in_block=true
    block=
  elif $is_in_block && [ "$line" = '```' ]; then
    is_in_block=false
    heading=${block%%$'\n'*}
    run_on "${heading#\# On }" "$block"
  elif $is_in_block; then
    block+=$line$'\n'
  elif [[ $line =~ ^'<!-- copy '([^ ]+)' '([^ ]+)' -->'$ ]]; then
    cp "$work/${BASH_REMATCH[1]}" "$work/${BASH_REMATCH[2]}"
  fi
done <"$page"

cd "$work"
grep -q 'ok       peers      1 of the 1 members' all-output || { echo "FAILED: no peer has reached the agent"; exit 1; }
grep -q 'The audit agrees: 4 bills on 2 settled days' all-output || { echo "FAILED: two days are not settled"; exit 1; }
# The chain's data are binary, and could hold these words only by chance.
if grep -rIlwE 'battery|roof' operator; then
  echo "FAILED: the operator has learnt of a member's devices"
  exit 1
fi
echo "ok  the tutorial runs as it is written"
