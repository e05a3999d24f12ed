# shellcheck shell=bash
# Keeps options back until a dash is typed, so that Bash offers files. The first word may be a
# command or a file.
_marcha_or_files() {
    _marcha "$@"
    [[ $2 == -* ]] && return
    local word words=("${COMPREPLY[@]}")
    COMPREPLY=()
    for word in "${words[@]}"; do
        [[ $word == [-\<[]* ]] || COMPREPLY+=("$word")
    done
    if ((COMP_CWORD == 1 && ${#COMPREPLY[@]})); then
        while IFS= read -r word; do
            [[ " ${words[*]} " == *" $word "* ]] && continue
            COMPREPLY+=("$word")
            compopt -o filenames 2>/dev/null
        done < <(compgen -f -- "$2")
    fi
    return 0
}
complete -F _marcha_or_files -o bashdefault -o default marcha
