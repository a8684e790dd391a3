#!/usr/bin/env bash
# Runs the commands of docs/testnet.md as they are written, with a network namespace and a home
# folder for each machine. A block of commands starts with "# On MACHINE", and a comment
# <!-- copy FROM TO --> stands for a file that one person sends to another. Each line of a
# block of text must be in the output of the commands before it, where ... stands for any text.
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
  printed=$(tr -s ' ' <"$work/output")
  : >"$work/output"
}

# check_shown LINE fails unless the last commands have printed it. The width of spaces does not count.
check_shown() {
  local squeezed
  squeezed=$(tr -s ' ' <<<"$1")
  # shellcheck disable=SC2053 # The right side is meant as a pattern.
  [[ $printed == *${squeezed//.../*}* ]] || { echo "FAILED: the page shows $1"; exit 1; }
}

block=
is_in_block=false
is_in_text=false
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
  elif [ "$line" = '```text' ]; then
    is_in_text=true
  elif [ "$line" = '```' ]; then
    is_in_text=false
  elif $is_in_text; then
    check_shown "$line"
  elif [[ $line =~ ^'<!-- copy '([^ ]+)' '([^ ]+)' -->'$ ]]; then
    cp "$work/${BASH_REMATCH[1]}" "$work/${BASH_REMATCH[2]}"
  fi
done <"$page"

cd "$work"
# The chain's data are binary, and could hold these words only by chance.
if grep -rIlwE 'battery|roof' operator; then
  echo "FAILED: the operator has learnt of a member's devices"
  exit 1
fi
echo "ok  the tutorial runs as it is written"
