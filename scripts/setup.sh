# Sourced by the other scripts: installs packages, and builds into build/ or build-conda/.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
source "$root/scripts/packages.sh"
build=$root/build
! in_conda || build=$root/build-conda

need_to_build() {
    need g++ cmake ninja-build pkg-config gnuradio gnuradio-dev libhwy-dev libboost-dev \
        libeigen3-dev libfftw3-dev libfmt-dev libmsgsl-dev libuhd-dev pybind11-dev python3-dev \
        python3-numpy python3-scipy python3-tqdm python3-matplotlib python3-yaml zlib1g-dev "$@"
}

# Takes CMake options. Afterwards ldpcl, the import and the GRC blocks come from there,
# and $python is the interpreter that has GNU Radio, which the one on PATH may not be.
build_here() {
    local options=(-Wno-dev) # of CMake's warnings to GNU Radio's own developers
    if in_conda; then
        options=(-Wno-author "-DCMAKE_PREFIX_PATH=$CONDA_PREFIX") # that flag, as CMake 4.4 names it
        # What CMake found in another environment is of no use in this one.
        grep -qsxF "CMAKE_PREFIX_PATH:UNINITIALIZED=$CONDA_PREFIX" "$build/CMakeCache.txt" ||
            rm -rf "$build"/{CMakeCache.txt,CMakeFiles,python}
    fi
    [ -f "$build/CMakeCache.txt" ] || options+=(-G Ninja)
    echo "Building in $build" >&2
    cmake -S "$root" -B "$build" "${options[@]}" --log-level=WARNING "$@" >&2
    cmake --build "$build" --parallel "$(nproc)" >&2
    python=$(sed -n '1s/^#!//p' "$build/bin/ldpcl")
    export PATH=$build/bin:$PATH
    export PYTHONPATH=$build/python${PYTHONPATH:+:$PYTHONPATH}
    export GRC_BLOCKS_PATH=$root/grc${GRC_BLOCKS_PATH:+:$GRC_BLOCKS_PATH}
}
