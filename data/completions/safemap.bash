# Completion for bash. Commands, flags and examples come from safemap's own help.

_safemap_section() {
    safemap --help | sed -n "/^$1/,/^\$/s/^  \([a-z]*\) .*/\1/p"
}

_safemap() {
    local typed=${COMP_WORDS[COMP_CWORD]} flag=${COMP_WORDS[COMP_CWORD - 1]} words='' command
    command=$(_safemap_section Commands | grep -Fx -- "${COMP_WORDS[1]}")
    case $flag in
    --example) words=$(_safemap_section Built-in) ;;
    --bound) words='paper tight any-policy none' ;;
    --source) words='logs model' ;;
    --dynamics) words='time-varying stationary' ;;
    --at-horizon) words='safe unsafe' ;;
    --accept) words='no-failures dropped-steps' ;;
    --policy) words='logged uniform safest' ;;
    --shape) words='transitions episodes wide' ;;
    --date-order) words='day-first month-first' ;;
    --format) words='table csv json' ;;
    --method) words='fast plain dual lp' ;;
    --over) words='delta beta horizon samples' ;;
    --per) words='cell action' ;;
    --as) words='policy worst-case prism drn svg' ;;
    *)
        if [[ $typed == -* ]]; then
            words=$(safemap ${command:+"$command"} --help | sed -n 's/^  \(--[a-z-]*\).*/\1/p')
        elif ((COMP_CWORD == 1)); then
            words="$(_safemap_section Commands) $(compgen -f -- "$typed" | grep -v ' ')"
        fi
        ;;
    esac
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$typed")
}

complete -o default -o filenames -F _safemap safemap
