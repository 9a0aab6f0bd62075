# Completion for boltz. Commands and options come from its own help, and ids from the daemon.
# shellcheck shell=bash

_boltz_offer() {
    mapfile -t COMPREPLY < <(compgen "$@" -- "$current")
}

_boltz_files() {
    compopt -o filenames 2>/dev/null
    _boltz_offer -f
}

_boltz_commands() {
    "$1" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p'
}

_boltz() {
    local program=${1/#\~/$HOME} current=$2 previous=$3 command='' words i connection=()
    # COMP_WORDS is split at the colons of a URL, and at "=".
    read -ra words <<<"${COMP_LINE:0:COMP_POINT-${#current}}"
    [[ $previous != = ]] || previous=${words[-1]%%=*}
    for ((i = 1; i < ${#words[@]}; i++)); do
        case ${words[i]} in
        --url=* | --token-file=* | --cacert=*) connection+=("${words[i]}") ;;
        --url | --token-file | --cacert) connection+=("${words[i]}" "${words[++i]:-}") ;;
        -*) ;;
        *) command=${command:-${words[i]}} ;;
        esac
    done

    COMPREPLY=()
    case $previous in
    --data | --output | -o | --token-file | --cacert) _boltz_files; return ;;
    --format) _boltz_offer -W 'json csv npy vtk nc'; return ;;
    --state) _boltz_offer -W 'queued running succeeded failed cancelled'; return ;;
    --marginal) _boltz_offer -W 'vx vy vz vx,vy vx,vz vy,vz directions'; return ;;
    --quantity) _boltz_offer -W 'f ratio'; return ;;
    --set | --vary | --resume | --of | --species | --time | --min | --max | --points | --v[xyz] | --name | --limit | --patience | --url) return ;;
    esac
    if [[ $current == -* ]]; then
        _boltz_offer -W "$("$program" help ${command:+"$command"} 2>/dev/null | sed -n 's/^  [-a-zA-Z, ]\{4\}\(--[a-z-]*\).*/\1/p')"
        return
    fi
    case $command in
    '' | help) _boltz_offer -W "help $(_boltz_commands "$program")" ;;
    run | submit | estimate | sweep) _boltz_files ;;
    init) _boltz_offer -W "$("$program" init 2>/dev/null | cut -d ' ' -f 1)" ;;
    status | wait | result | field | integral | cancel | retry | delete)
        # compgen expands its word list, so only what has the form of an id may enter it.
        _boltz_offer -W "$(timeout 2 "$program" "${connection[@]}" list --limit 200 2>/dev/null | grep -oE '^[0-9a-f-]{36}') last"
        ;;
    esac
}

complete -F _boltz boltz
