# Completion for bash. Commands, flags, their values and examples come from safemap itself.

_safemap_section() {
    safemap --help | sed -n "/^$1/,/^\$/s/^  \([a-z]*\) .*/\1/p"
}

_safemap() {
    local typed=${COMP_WORDS[COMP_CWORD]} flag=${COMP_WORDS[COMP_CWORD - 1]} words='' command
    command=$(_safemap_section Commands | grep -Fx -- "${COMP_WORDS[1]}")
    if [[ $flag == --example ]]; then
        words=$(_safemap_section Built-in)
    elif [[ $flag == --* ]]; then
        words=$(safemap --values="$flag")
    fi
    if [[ $typed == -* ]]; then
        words=$(safemap ${command:+"$command"} --help | sed -n 's/^  \(--[a-z-]*\).*/\1/p')
    elif ((COMP_CWORD == 1)); then
        words="$(_safemap_section Commands) $(compgen -f -- "$typed" | grep -v ' ')"
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$typed")
}

complete -o default -o filenames -F _safemap safemap
