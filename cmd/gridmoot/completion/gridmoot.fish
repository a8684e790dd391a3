# Completion of gridmoot for fish. The program itself says what can come next.
function __gridmoot_ask
    set -l words (commandline -opc)
    set -l current (commandline -ct)
    set -l program (string replace -r '^~' $HOME -- $words[1])
    $program __complete $words[2..] "$current" 2>/dev/null
end

function __gridmoot_wants_files
    set -l lines (__gridmoot_ask)
    test "$lines[1]" = files
end

complete -c gridmoot -f -a '(__gridmoot_ask | tail -n +2)'
complete -c gridmoot -F -n __gridmoot_wants_files
