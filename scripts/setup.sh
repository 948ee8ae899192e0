# Sourced by the other scripts: installs packages and builds into build/.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=$root/build

# Installs those of the named Debian packages that are missing.
need() {
    local missing=() package as_root=()
    for package in "$@"; do
        dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
            missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    echo "Installing with apt-get: ${missing[*]}" >&2
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq >&2
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq -y --no-install-recommends "${missing[@]}" >/dev/null
}

need_to_build() {
    need g++ cmake ninja-build pkg-config gnuradio gnuradio-dev libhwy-dev libboost-dev \
        libeigen3-dev libfftw3-dev libfmt-dev libmsgsl-dev libuhd-dev pybind11-dev python3-dev \
        python3-numpy python3-scipy python3-tqdm python3-matplotlib python3-yaml zlib1g-dev "$@"
}

# Takes CMake options. Afterwards ldpcl, the import and the GRC blocks come from build/,
# and $python is the interpreter that has GNU Radio, which the one on PATH may not be.
build_here() {
    local generator=()
    [ -f "$build/CMakeCache.txt" ] || generator=(-G Ninja)
    echo "Building in $build" >&2
    cmake -S "$root" -B "$build" "${generator[@]}" -Wno-dev --log-level=WARNING "$@" >&2
    cmake --build "$build" --parallel "$(nproc)" >&2
    python=$(sed -n '1s/^#!//p' "$build/bin/ldpcl")
    export PATH=$build/bin:$PATH
    export PYTHONPATH=$build/python${PYTHONPATH:+:$PYTHONPATH}
    export GRC_BLOCKS_PATH=$root/grc${GRC_BLOCKS_PATH:+:$GRC_BLOCKS_PATH}
}
