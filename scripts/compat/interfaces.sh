# shellcheck shell=bash disable=SC2154
# The parts of compat.sh that check what programs are written against: commands and
# flags, the Go API, and the contracts' ABIs. Additions are always allowed.

apidiff=golang.org/x/exp/cmd/apidiff@v0.0.0-20261121134650-e1094eeca1b5

# subcommands BINARY [COMMAND...] lists the indented lines of a help text that hold a
# word, then two spaces or more. Each is a command's name.
subcommands() {
  "$@" --help | sed -nE 's/^ +([a-z][a-z-]*)  +[^ ].*/\1/p' | grep -vx gridmoot || true
}

# flags BINARY [COMMAND...] lists the flags of a help text, with their short forms and
# environment variables. A line that is indented further is the rest of a description.
flags() {
  local help
  help=$("$@" --help)
  sed -nE 's/^ {2,10}(--[a-z][a-z-]*)(, (-[a-z]))?.*/\1 \3/p' <<<"$help"
  grep -oE 'GRIDMOOT_[A-Z_]+' <<<"$help" || true
}

# interface BINARY [COMMAND...] prints a line for the command, for each of its flags,
# and for all that lies below it.
interface() {
  local name=(gridmoot "${@:2}") flag subcommand
  echo "${name[*]}"
  for flag in $(flags "$@"); do
    echo "${name[*]} $flag"
  done
  for subcommand in $(subcommands "$@"); do
    interface "$@" "$subcommand"
  done
}

check_commands() {
  local lost
  interface "$old" | sort -u >old.txt
  interface "$new" | sort -u >new.txt
  grep -qx 'gridmoot testnet init --out' old.txt || give_up "the help of $release could not be read"
  while read -r lost; do
    broken "$lost is gone"
  done < <(comm -23 old.txt new.txt)
}

check_api() {
  local here=$PWD module change
  module=$(go list -C "$repo" -m)
  GOBIN=$here go install "$apidiff"
  (cd "$old_source" && quietly "$here/apidiff" -m -w "$here/old.api" "$module")
  (cd "$repo" && quietly "$here/apidiff" -m -w "$here/new.api" "$module")
  ./apidiff -m -incompatible old.api new.api >changes.txt 2>ignored.txt
  while read -r change; do
    broken "Go API: ${change#- }"
  done <changes.txt
}

# signatures prints a line for each function, event and error of an ABI.
signatures() {
  jq -r '
    def types: map(
      (if .components then "(\(.components | types))" + (.type | ltrimstr("tuple")) else .type end)
      + (if .indexed then " indexed" else "" end)
    ) | join(",");
    .[] | "\(.type) \(.name // "")(\(.inputs // [] | types)) \(.stateMutability // "") (\(.outputs // [] | types))"
  ' "$1" | sort
}

check_contracts() {
  local abi name lost
  for abi in "$old_source"/contracts/build/*.abi.json; do
    name=$(basename "$abi")
    if [ ! -e "$repo/contracts/build/$name" ]; then
      broken "contracts/build/$name is gone"
      continue
    fi
    signatures "$abi" >old.txt
    signatures "$repo/contracts/build/$name" >new.txt
    while read -r lost; do
      broken "$name has lost $lost"
    done < <(comm -23 old.txt new.txt)
  done
}
