# shellcheck shell=bash
# Shared by tests/run and tests/lint: named stages that are timed, and that all run even if one fails.

# shellcheck disable=SC2034 # for the scripts that read this file
cores=$(nproc) build=$(readlink -m "${BOLTZ_BUILD:-build}")
started=()
timings=()
failures=0

# The processor time of all that this shell has started and waited for.
cpu_seconds() {
    awk -v ticks="$(getconf CLK_TCK)" '{ print int(($16 + $17) / ticks) }' /proc/$$/stat
}

# stage NAME: runs the function stage_NAME once, which stops at its first failing command.
stage() {
    local start=$SECONDS verdict=ok cpu_start
    cpu_start=$(cpu_seconds)
    [[ " ${started[*]} " != *" $1 "* ]] || return 0
    started+=("$1")
    printf '\n== %s\n' "$1"
    set +e
    (set -e; "stage_$1")
    # shellcheck disable=SC2181 # a subshell in a condition would ignore its "set -e"
    [[ $? -eq 0 ]] || { verdict=FAILED; failures=$((failures + 1)); }
    set -e
    timings+=("$(printf '%-12s %5d s %5d s of CPU  %s' "$1" $((SECONDS - start)) $(($(cpu_seconds) - cpu_start)) $verdict)")
    echo "== ${timings[-1]}"
}

# Prints every stage's time, and fails if one failed.
finish() {
    printf '\n'
    printf '%s\n' "${timings[@]}"
    printf '%-12s %5d s %5d s of CPU\n' total $SECONDS "$(cpu_seconds)"
    [[ $failures -eq 0 ]]
}

# A stage that the later ones cannot do without.
required_stage() {
    stage "$1"
    [[ $failures -eq 0 ]] || finish || exit
}

# check_stages NAME...: exits unless each one exists.
check_stages() {
    local name
    for name in "$@"; do
        declare -F "stage_$name" >/dev/null || { echo "$0: no stage or option '$name'; see --help" >&2; exit 2; }
    done
}

# configure FOLDER OPTION...: keeps the generator of a folder that is already configured.
configure() {
    CMAKE_GENERATOR=Ninja cmake -S . -B "$1" --log-level=WARNING -DBOLTZ_TESTS=ON -DBOLTZ_WERROR=ON "${@:2}"
}

install_node_modules() {
    [[ tests/web/node_modules/.package-lock.json -nt tests/web/package-lock.json ]] ||
        npm ci --prefix tests/web --no-audit --no-fund --loglevel=error
}
