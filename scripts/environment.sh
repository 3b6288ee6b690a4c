# Sourced by the other scripts, which set `root`. `prepare EXTRAS [MODULE...]` makes the virtual
# environment, installs the package with those extras and compiles those modules, by default all.
# Each is done only if it is out of date.
#
#   EXACTMO_VENV  where the environment goes; by default .venv in the checkout
#   PYTHON        the interpreter to make it with; by default the first suitable one on PATH
#
# Each step ends by stamping what it was made from, so an interrupted step is simply done again.

venv=${EXACTMO_VENV:-$root/.venv}
[[ $venv == /* ]] || venv=$PWD/$venv
python=$venv/bin/python
unset PYTHONDONTWRITEBYTECODE  # dependencies get their bytecode when they are first imported

prepare() {
    local extras=$1 modules=("${@:2}") packages_key build_key
    if (($# == 1)); then
        modules=("$root"/ext/*/*.pyx)
        modules=("${modules[@]##*/}")
        modules=("${modules[@]%.pyx}")
    fi
    compute_keys
    if [[ -x $python ]] && stamped "packages-$extras" "$packages_key" && is_built; then
        return
    fi
    # Standard input and output belong to the command that follows.
    (set_up "$extras") </dev/null >&2
}

compute_keys() {
    local file sources=("$root/setup.py")
    for file in "$root"/ext/* "$root"/ext/*/* "$root"/ext/*/*/*; do
        if [[ -f $file ]]; then sources+=("$file"); fi
    done
    build_key="$(cksum "${sources[@]}") ${EXACTMO_ALL_CPUS:-},${EXACTMO_AVX2:-}"
    build_key+=" ${CXX:-},${CPPFLAGS:-}"
    packages_key="$root $(<"$root/pyproject.toml")"
}

stamped() { [[ -f $venv/stamps/$1 && $(<"$venv/stamps/$1") == "$2" ]]; }
stamp() { mkdir -p "$venv/stamps" && printf '%s' "$2" >"$venv/stamps/$1"; }

build_stamp() { echo "$build_key" "$root"/exactmo/_native/{,without_avx2/}*.so; }

is_built() {
    local name built=$(build_stamp)
    stamped build "$built" || return
    for name in "${modules[@]}"; do [[ $built =~ /$name\.[^/]*so( |$) ]] || return; done
}

set_up() {
    local extras=$1 base
    trap '(($? == 0)) || { echo "exactmo: set-up did not finish; the next run tries again"; exit 4; }' EXIT
    trap 'trap - EXIT; exit 130' INT TERM
    unset EXACTMO_MODULES EXACTMO_SANITIZE
    base=$python
    [[ -x $base ]] && stamped venv "$venv" || base=$(find_python)
    cd "$root"

    # One set-up at a time. The lock lasts while descriptor 9 is open, so a kill frees it.
    mkdir -p build
    exec 9>build/set-up.lock
    "$base" -c 'import fcntl; fcntl.flock(9, fcntl.LOCK_EX)'
    compute_keys

    if [[ ! -x $python ]] || ! stamped venv "$venv"; then
        echo "exactmo: making a virtual environment in $venv"
        rm -rf "$venv/stamps"
        if [[ -f $venv/pyvenv.cfg ]]; then rm -f "$venv"/bin/python*; fi
        "$base" -m venv "$venv"
        stamp venv "$venv"
    fi
    stamped "packages-$extras" "$packages_key" || install_build_tools
    # These two run at once, since installing leaves cores idle. Unlike `&`, a pipe obeys Ctrl-C.
    install_packages "$extras" >&2 | build_extensions
}

find_python() {
    local name
    for name in "${PYTHON:-python3}" python3.{14,13,12,11}; do
        if "$name" -I -c 'import os, sys
assert sys.version_info >= (3, 11)
print(os.path.realpath(sys.executable))' 2>/dev/null; then
            return
        fi
        [[ -z ${PYTHON:-} ]] || break
    done
    echo "exactmo: Python 3.11 or later is needed; set PYTHON to its path" >&2
    return 1
}

pip_install() { "$python" -m pip --disable-pip-version-check install --quiet "$@"; }

install_build_tools() {
    "$python" -c 'import tomllib
print(*tomllib.load(open("pyproject.toml", "rb"))["build-system"]["requires"], sep="\n")' \
        >build/requirements.txt
    pip_install --no-compile --requirement build/requirements.txt
}

install_packages() {
    if stamped "packages-$1" "$packages_key"; then return; fi
    echo "exactmo: installing dependencies ($1)"
    # Compiling every dependency to bytecode would double the wait, and most of it is never
    # imported. The tests do have it done, since some of them would time a first import.
    local bytecode=--no-compile
    [[ $1 != test* ]] || bytecode=--compile
    # The pattern matches no module: compiling is a step of its own, which needs no network.
    EXACTMO_MODULES=none pip_install "$bytecode" --no-build-isolation --editable ".[$1]"
    stamp "packages-$1" "$packages_key"
}

# Ctrl-C ends it at once. As an exception, it would first let all the waiting modules compile.
run_setup() {
    "$python" -c 'import runpy, signal
if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
runpy.run_path("setup.py", run_name="__main__")' "$@"
}

build_extensions() {
    if is_built; then return; fi
    trap 'exit 130' INT TERM  # a pipe's commands inherit no trap, and an interruption is no failure
    echo "exactmo: compiling ${modules[*]}; each takes some seconds the first time"
    # No stale module may load. setup.py keeps them in build/, and compiles only what has changed.
    if ! stamped build "$(build_stamp)"; then
        rm -rf "$venv/stamps/build" exactmo/_native/{*.so,without_avx2}
    fi
    if ! EXACTMO_MODULES=${modules[*]} run_setup build_ext --inplace &>build/compile.log; then
        tail -n 30 build/compile.log
        echo "exactmo: compiling failed; it needs a C++17 compiler and Python's headers"
        return 1
    fi
    "$python" -m compileall -q exactmo
    stamp checkout "$root"  # by this, exactmo/_native/on_demand.py knows that it may compile more
    stamp build "$(build_stamp)"
}
