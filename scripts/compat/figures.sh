# shellcheck shell=bash disable=SC2154
# The parts of compat.sh that check figures. Both binaries get the same scenario, and each figure that the
# release wrote must be written again, to the last digit. New keys, columns and files are allowed. So are the
# differences that corrections.txt lists. Where there is something to decide, another plan may stand for the
# release's if it is as good, and the figures of of_the_plan.txt then only have to be there.

# changed_keys OLD NEW names the keys of a JSON file whose values are gone or differ.
# Places in lists are left out of a name, as in bills.total.
changed_keys() {
  jq -rn --slurpfile old "$1" --slurpfile new "$2" '
    # A list is known by its length and an object by its type, as their parts have paths of their own.
    def outline: if type == "array" then {length: length} elif type == "object" then {} else . end;
    def outlines: [paths as $path | {key: ($path | tojson), value: [getpath($path) | outline]}] | from_entries;
    ($new[0] | outlines) as $today
    | $old[0] | outlines | to_entries | map(select(.value != $today[.key]))
    | map(.key | fromjson | map(strings) | join(".")) | unique[]'
}

# changed_columns OLD NEW names the columns of a CSV file that are gone or differ.
changed_columns() {
  local column
  for column in $(head -1 "$1" | tr , ' '); do
    cmp -s <(csv_column "$1" "$column") <(csv_column "$2" "$column") || echo "$column"
  done
}

csv_column() {
  awk -F, -v name="$2" 'NR == 1 { for (i = 1; i <= NF; i++) if ($i == name) place = i } place { print $place }' "$1"
}

# changed_figures OLD_DIR NEW_DIR prints FILE:FIGURE for each difference.
changed_figures() {
  local path file
  for path in "$1"/summary.json "$1"/*.csv; do
    file=$(basename "$path")
    if [ ! -e "$path" ]; then
      continue
    elif [ ! -e "$2/$file" ]; then
      echo "$file:all"
    elif [[ $file == *.json ]]; then
      changed_keys "$path" "$2/$file" | sed "s/^/$file:/"
    else
      changed_columns "$path" "$2/$file" | sed "s/^/$file:/"
    fi
  done
}

# is_corrected CASE FIGURE looks for a line of corrections.txt that gives a reason.
is_corrected() {
  local commit cases figures reason
  while read -r commit cases figures reason; do
    # shellcheck disable=SC2053 # the patterns are meant to match
    if [[ $commit == "$release" && $1 == $cases && $2 == $figures && -n $reason ]]; then
      return 0
    fi
  done <"$repo/scripts/compat/corrections.txt"
  return 1
}

is_of_the_plan() {
  local pattern
  while read -r pattern; do
    # shellcheck disable=SC2053 # the pattern is meant to match
    [[ $1 != $pattern ]] || return 0
  done <"$repo/scripts/compat/of_the_plan.txt"
  return 1
}

# is_written FIGURE OLD_DIR NEW_DIR asks for a key, or for a column with as many rows as before.
is_written() {
  local file=${1%%:*} name=${1#*:}
  if [[ $file == *.json ]]; then
    jq -e --arg name "$name" 'any(paths; map(strings) | join(".") == $name)' "$3/$file" >/dev/null
  else
    [ "$(csv_column "$2/$file" "$name" | wc -l)" = "$(csv_column "$3/$file" "$name" | wc -l)" ]
  fi
}

# plan_is_as_good OLD_DIR NEW_DIR allows 0.05% on the plan's cost, which is half of what ends the rounds, and 1% on
# the lived one. Neither plan may beat the other's lower bound. A folder with no plan passes.
plan_is_as_good() {
  [ -e "$1/summary.json" ] || return 0
  jq -se '. as [$old, $new] | ([$old.cost // 0 | fabs, 1] | max) as $scale | (1e-4 * $scale) as $rounding
    | $old.cost == null or (
      $new.cost <= $old.cost + 5e-4 * $scale
      and $new.cost >= ($old.lower_bound // -infinite) - $rounding
      and $old.cost >= ($new.lower_bound // -infinite) - $rounding
      and (($new.actual.cost // 0) - ($old.actual.cost // 0) | fabs) <= 0.01 * $scale)' \
    "$1/summary.json" "$2/summary.json" >/dev/null
}

# gas_is_near OLD_DIR NEW_DIR allows 1%. Each run has fresh keys, and their bytes move the gas a little.
gas_is_near() {
  jq -se '.[1].chain.gas / .[0].chain.gas | . > 0.99 and . < 1.01' "$1/summary.json" "$2/summary.json" >/dev/null
}

# compare_figures CASE OLD_DIR NEW_DIR
compare_figures() {
  local figure
  compgen -G "$2/*.csv" >/dev/null || give_up "$release wrote no figures for $1"
  plan_is_as_good "$2" "$3" || is_corrected "$1" quality || broken "$1 has a plan that is not as good"
  changed_figures "$2" "$3" >changed.txt
  while read -r figure; do
    if [ "$figure" = summary.json:chain.gas ] && gas_is_near "$2" "$3"; then
      continue
    fi
    if [[ $1 != */rigid.yaml ]] && is_of_the_plan "$figure" && is_written "$figure" "$2" "$3"; then
      continue
    fi
    is_corrected "$1" "$figure" || broken "$1 has other values of $figure"
  done <changed.txt
}

# same_figures CASE COMMAND [ARGUMENT...]
same_figures() {
  rm -rf old new
  quietly "$old" "${@:2}" --out old || give_up "$release cannot do $1"
  if quietly "$new" "${@:2}" --out new; then
    compare_figures "$1" old new
  else
    broken "$1 fails"
  fi
}

# scenarios lists the release's own examples, as users have copied them, and the shared cases.
scenarios() {
  ls "$old_source"/examples/*.yaml
  find "$repo/../shared/cases" \( -name '*.json' -o -name '*.yaml' \) ! -name optima.json | sort
}

# old_built_in is the file of the release's built-in community, which need not be today's.
old_built_in() {
  [ -f built-in.yaml ] || quietly "$old" init built-in.yaml
  echo built-in.yaml
}

need_shared_cases() {
  [ -d "$repo/../shared/cases" ] || give_up "../shared/cases is missing; name the parts that do without it"
}

check_plans() {
  local scenario
  need_shared_cases
  same_figures plan/built-in plan "$(old_built_in)"
  same_figures flex/built-in flex "$(old_built_in)"
  same_figures plan/built-in-by-turns plan "$(old_built_in)" --protocol turns
  same_figures plan/rigid.yaml plan "$repo/scripts/compat/rigid.yaml"
  same_figures run/rigid.yaml run "$repo/scripts/compat/rigid.yaml"
  for scenario in $(scenarios); do
    same_figures "plan/$(basename "$scenario")" plan "$scenario"
  done
}

check_runs() {
  local scenario
  need_shared_cases
  same_figures run/built-in run "$(old_built_in)"
  for scenario in $(scenarios); do
    same_figures "run/$(basename "$scenario")" run "$scenario" --days 1
  done
}
