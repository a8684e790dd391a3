#compdef gridmoot
# Completion of gridmoot for zsh. The program itself says what can come next.
_gridmoot() {
  local -a lines offers
  lines=("${(@f)$("${words[1]/#\~/$HOME}" __complete "${(@)words[2,CURRENT]}" 2>/dev/null)}")

  if [[ $lines[1] == files ]]; then
    compset -P '-*='
    _files
  else
    offers=("${(@)${(@)lines[2,-1]}/$'\t'/:}")
    _describe gridmoot offers
  fi
}

# The file can be sourced, or found as _gridmoot in $fpath.
if [[ $funcstack[1] == _gridmoot ]]; then
  _gridmoot "$@"
else
  compdef _gridmoot gridmoot
fi
