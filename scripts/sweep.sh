#!/usr/bin/env bash
# Plans drawn communities, and holds each against the optimum that HiGHS finds:
#   scripts/sweep.sh [SEEDS [FAMILY [FIRST_SEED]]]
# FAMILY is ordinary, on_off, feed_in or street. The default, 520 ordinary seeds, takes about 10 minutes on 2 cores.
# It needs the highs program. The scenarios that fail are left in a folder, which it names.
set -euo pipefail
cd "$(dirname "$0")/.."
failed=$(mktemp -d)
trap 'rmdir "$failed" 2>/dev/null || echo "The scenarios that failed are in $failed."' EXIT

CI=true go test ./sim -v -count 1 -timeout 0 -run TestSweepAgainstHiGHS \
  -seeds "${1:-520}" -family "${2:-ordinary}" -first "${3:-1}" -keep "$failed" |
  grep -v -e '^=== [RPC]' -e '--- PASS'
