# Completion of gridmoot for bash. The program itself says what can come next.
_gridmoot() {
  local kind word description
  COMPREPLY=()
  {
    IFS= read -r kind
    while IFS=$'\t' read -r word description; do
      COMPREPLY+=("$word")
    done
  } < <("${COMP_WORDS[0]/#\~/$HOME}" __complete "${COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null)

  # With no reply, bash completes and quotes file names by itself. Before version 4, that cannot be turned off.
  if [[ $kind != files ]]; then
    compopt +o default 2>/dev/null
  fi
  return 0
}
complete -o default -F _gridmoot gridmoot
