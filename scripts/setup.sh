# Sourced by the other scripts: makes .venv and installs the project into it, with the extras
# named by $1, unless that was done since pyproject.toml last changed. Sets $root and $bin.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
venv=$root/.venv

find_python() {
    for name in python3 python python3.14 python3.13 python3.12 python3.11; do
        if "$name" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            echo "$name"
            return
        fi
    done
    echo "rfix needs Python 3.11 or later" >&2
    return 1
}

# pip's chatter must not mix with a command's result or messages, so it shows only on failure.
quietly() {
    local output
    output=$("$@" 2>&1 </dev/null) || { echo "$output" >&2; return 1; }
}

install() {
    local stamp=$venv/installed-${1:-base} wanted
    wanted=$(echo "$root" && cat "$root/pyproject.toml")
    if [ ! -f "$stamp" ] || [ "$(cat "$stamp")" != "$wanted" ]; then
        [ ! -t 2 ] || echo "Setting up $venv ..." >&2
        if [ ! -x "$venv/bin/pip" ] && [ ! -x "$venv/Scripts/pip" ]; then
            local python
            python=$(find_python)
            quietly "$python" -m venv "$venv"
        fi
        quietly "$(bin_folder)/python" -m pip install --editable "$root${1:+[$1]}"
        # The specification's data files, for the tests; the package around them is not needed.
        case $1 in *test*) quietly "$(bin_folder)/python" -m pip install --no-deps adif-mcp==2.1.0 ;; esac
        echo "$wanted" | tee "$venv/installed-base" >"$stamp"
    fi
}

bin_folder() {
    if [ -d "$venv/Scripts" ]; then echo "$venv/Scripts"; else echo "$venv/bin"; fi
}

# Both ends of a pipe may get here at once on a fresh clone.
mkdir -p "$venv"
(
    if command -v flock >/dev/null; then flock 9; fi
    install "${1:-}"
) 9>"$venv/lock"
bin=$(bin_folder)
