# Sourced by test-windows and build-exe. It sets up Wine and conda-forge's Windows build of Python
# in a cache folder, and installs this folder's rfix there.
source "$(dirname "${BASH_SOURCE[0]}")/setup.sh" test

cache=${RFIX_WINDOWS_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/rfix-windows}
export WINEPREFIX=$cache/wine WINEDEBUG=-all LC_ALL=C.UTF-8
export WINEPATH='C:\Python312;C:\Python312\Scripts;C:\Python312\Library\bin'
export WINEDLLOVERRIDES="mscoree,mshtml=;winemenubuilder.exe,winedbg.exe=d"
windows_home=$WINEPREFIX/drive_c/Python312

# Windows Python does not start if its output goes straight to a Linux file, so it gets pipes.
windows_python() {
    : | wine "$windows_home/python.exe" "$@" 2>&1 | cat
}

# Linux's pip fetches these for Windows, so that Wine needs no network.
windows_install() {
    quietly "$bin/python" -m pip download --dest "$cache/wheels" --platform win_amd64 \
        --python-version 3.12 --only-binary=:all: "$@"
    quietly windows_python -m pip install --no-index --no-compile --find-links "$cache/wheels" "$@"
}

install_wine() {
    command -v wine >/dev/null && return
    local as_root=$([ "$(id -u)" = 0 ] || echo sudo)
    quietly $as_root apt-get update
    quietly $as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y --no-install-recommends wine wine64
}

start_wine() {
    mkdir -p "$WINEPREFIX"
    trap 'wineserver -k || true' EXIT
    # What Wine starts in the background would keep an inherited pipe open.
    {
        wineserver -p || true
        wine wineboot -i
        wine winecfg -v win10
    } </dev/null &>/dev/null
    rm -f "$WINEPREFIX"/dosdevices/{com,lpt}* # or a file named AUX would lead to a real port
}

install_python() {
    [ -f "$windows_home/complete" ] && return
    if ! command -v micromamba >/dev/null; then
        echo "Getting Windows Python needs micromamba. Install it, and run this again." >&2
        exit 1
    fi
    rm -rf "$windows_home"
    quietly micromamba create --yes --root-prefix "$cache/mamba" --prefix "$windows_home" \
        --platform win-64 --override-channels --channel conda-forge python=3.12
    local packages=$windows_home/Lib/site-packages
    "$bin/python" -m zipfile -e "$windows_home"/Lib/ensurepip/_bundled/pip-*.whl "$packages"
    cat >"$packages/sitecustomize.py" <<'PYTHON'
# Wine 8 lacks what these two call, and aborts the process.
import _winapi, sys
vars(_winapi).pop("CopyFile2", None)
sys.modules["_wmi"] = None
PYTHON
    touch "$windows_home/complete"
}

# From a copy, so that no build folder is left in the project.
install_rfix() {
    rm -rf "$cache/source" "$cache"/wheels/rfix-* "$windows_home"/Lib/site-packages/rfix{,-*}
    mkdir -p "$cache/source"
    cp -r "$root"/{pyproject.toml,README.md,rfix} "$cache/source"
    quietly "$bin/python" -m pip wheel --no-deps --wheel-dir "$cache/wheels" "$cache/source"
    quietly windows_python -m pip install --no-index --no-compile --no-deps --force-reinstall \
        "$cache"/wheels/rfix-*.whl
}

# Those that pyproject.toml has for rfix and for this extra, unless they are there already.
install_requirements() {
    local wanted=$("$bin/python" - "$root/pyproject.toml" "$1" <<'PYTHON'
import sys, tomllib
project = tomllib.load(open(sys.argv[1], "rb"))["project"]
print(*project["dependencies"], *project["optional-dependencies"][sys.argv[2]], sep="\n")
PYTHON
    )
    # Linux's pip does not see what a package needs only on Windows, so those are named too.
    wanted+=$(printf '\n%s' "${@:2}")
    [ "$wanted" = "$(cat "$windows_home/$1.txt" 2>/dev/null)" ] && return
    echo "$wanted" >"$cache/requirements.txt"
    windows_install --requirement "$cache/requirements.txt"
    mv "$cache/requirements.txt" "$windows_home/$1.txt"
}

build_exe() {
    local most_bytes=13000000 # so that it can be mailed
    install_requirements exe colorama pefile pywin32-ctypes
    rm -rf "$cache/build" && mkdir -p "$cache/build" "$root/dist"
    echo "from rfix.cli.main import start_exe; start_exe()" >"$cache/build/start.py"
    # Without OpenSSL it is a third smaller, and Python has its own SHA-256.
    # The other modules that are left out are optional parts of the libraries.
    (cd "$cache/build" && quietly windows_python -m PyInstaller --onefile --name rfix --noconfirm \
        --collect-submodules={rfix,chardet} --collect-data={rfix,chardet,anyascii} \
        --hidden-import anyascii._data \
        --exclude-module={tkinter,ssl,_ssl,_hashlib,multiprocessing,lzma,bz2,pydoc,wcwidth} \
        start.py)
    local size=$(stat -c %s "$cache/build/dist/rfix.exe")
    if [ "$size" -gt $most_bytes ]; then
        echo "rfix.exe has $size bytes, and may have $most_bytes." >&2
        exit 1
    fi
    cp "$cache/build/dist/rfix.exe" "$root/dist/"
    # Its first run starts a desktop process of Wine's, which would keep a caller's pipes open.
    wine "$root/dist/rfix.exe" --version </dev/null &>/dev/null || true
    echo "dist/rfix.exe: $size bytes"
}

install_wine
start_wine
install_python
