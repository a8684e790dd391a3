#!/usr/bin/env bash
# Builds each released commit that DEVELOPERS.md names, and holds today's code against it.
#
#   scripts/compat.sh            all parts
#   scripts/compat.sh quick      all but the runs, as in CI
#   scripts/compat.sh PART...    only those parts
#
# It needs git with the project's history, jq, and the cases in ../shared.
set -euo pipefail
cd "$(dirname "$0")/.."
repo=$PWD

quick_parts=(commands api contracts plans results shards testnet)
all_parts=("${quick_parts[@]}" runs)

# shellcheck source=scripts/compat/interfaces.sh
source scripts/compat/interfaces.sh
# shellcheck source=scripts/compat/figures.sh
source scripts/compat/figures.sh
# shellcheck source=scripts/compat/stored.sh
source scripts/compat/stored.sh

# broken notes a broken promise. The other checks go on, so that one run shows all.
broken() {
  echo "BROKEN: $*" | tee -a "$work/broken"
}

# give_up ends the script, when a check cannot be made.
give_up() {
  echo "FAILED: $*" >&2
  exit 1
}

# quietly runs a command, and shows its output only if it fails.
quietly() {
  if ! "$@" >"$work/output" 2>&1; then
    cat "$work/output" >&2
    return 1
  fi
}

# released_commits reads the first column of the table in DEVELOPERS.md.
released_commits() {
  sed -nE 's/^\| .([0-9a-f]{7,40}). \|.*/\1/p' DEVELOPERS.md
}

# build_release unpacks $release into $old_source, and builds it as $old.
build_release() {
  git cat-file -e "$release^{commit}" || give_up "the commit $release is not here; try git fetch --unshallow"
  mkdir -p "$old_source"
  git archive "$release" | tar -x -C "$old_source"
  go build -C "$old_source" -o "$old" ./cmd/gridmoot
}

clean_up() {
  # A failed check can leave a testnet's processes behind.
  jobs -p | xargs -r kill -KILL 2>/dev/null || true
  wait 2>/dev/null
  rm -rf "$work"
}

case "$*" in
  "") parts=("${all_parts[@]}") ;;
  quick) parts=("${quick_parts[@]}") ;;
  *) parts=("$@") ;;
esac
for part in "${parts[@]}"; do
  declare -F "check_$part" >/dev/null || give_up "there is no part $part; choose from: ${all_parts[*]}"
done
command -v jq >/dev/null || give_up "jq is missing"
[ -n "$(released_commits)" ] || give_up "DEVELOPERS.md names no released commit"

work=$(mktemp -d)
trap clean_up EXIT
new=$work/gridmoot
go build -o "$new" ./cmd/gridmoot

for release in $(released_commits); do
  old_source=$work/$release/source
  old=$work/$release/gridmoot
  build_release
  for part in "${parts[@]}"; do
    mkdir "$work/$release/$part"
    cd "$work/$release/$part"
    started=$SECONDS
    "check_$part"
    echo "checked the $part of $release in $((SECONDS - started)) s"
    cd "$repo"
  done
done

[ ! -e "$work/broken" ] || give_up "today's code breaks a release; see the lines that start with BROKEN"
echo "Today's code keeps every release."
