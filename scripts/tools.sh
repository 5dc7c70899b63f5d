# Installs tools on demand, for the scripts beside it. Source it from the project's root.

target=$(mkdir -p "${CARGO_TARGET_DIR:-target}" && cd "${CARGO_TARGET_DIR:-target}" && pwd)

install_packages() {
    [ $# -gt 0 ] || return 0
    if ! command -v apt-get >/dev/null; then
        echo "Install your system's counterparts of these Debian packages, then try again: $*" >&2
        exit 1
    fi
    local as_root=()
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    echo "Installing $*" >&2
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}

# Each argument is PROGRAM:PACKAGE.
need() {
    local missing=() pair
    for pair; do
        command -v "${pair%:*}" >/dev/null || missing+=("${pair#*:}")
    done
    install_packages ${missing[@]+"${missing[@]}"}
}

# The argument is FILE:PACKAGE.
need_tex_package() {
    kpsewhich "${1%:*}" >/dev/null || install_packages "${1#*:}"
}

# Puts first on the PATH a Python with the requirements in file $1, kept under the name $2.
use_python() {
    local venv="$target/python/$2"
    if ! cmp -s "$1" "$venv/requirements.txt"; then
        python3 -c 'import ensurepip' 2>/dev/null || install_packages python3-venv
        python3 -m venv --clear "$venv"
        "$venv/bin/pip" install --quiet --no-compile --disable-pip-version-check --requirement "$1"
        cp "$1" "$venv/requirements.txt"
    fi
    PATH="$venv/bin:$PATH"
}

# Installs conda-forge's packages $2... into the folder $1, unless it has them.
from_conda_forge() {
    local prefix=$1 packages=("${@:2}")
    [ "$(cat "$prefix/packages.txt" 2>/dev/null)" != "${packages[*]}" ] || return 0
    if ! command -v micromamba >/dev/null; then
        echo "Install micromamba, which fetches these from conda-forge, then try again: ${packages[*]}" >&2
        exit 1
    fi
    rm -rf "$prefix"
    micromamba create --yes --quiet --prefix "$prefix" --override-channels --channel conda-forge "${packages[@]}"
    echo "${packages[*]}" >"$prefix/packages.txt"
}

# Puts Biome and TypeScript first on the PATH. Debian has neither in a version that will do.
use_javascript_checkers() {
    local prefix="$target/javascript"
    from_conda_forge "$prefix" biome=2.4.10 typescript=5.9.3 nodejs
    # The package's own `tsc` works only in an activated environment.
    PATH="$prefix/lib/node_modules/typescript/bin:$prefix/bin:$PATH"
}

# Builds the wheel and installs it into the Python that `use_python` chose. Arguments go to maturin.
install_wheel() {
    local wheels="$target/python/wheels"
    rm -rf "$wheels"
    maturin build --quiet --out "$wheels" "$@"
    python -m pip install --quiet --disable-pip-version-check --force-reinstall --no-deps "$wheels"/*.whl
}
