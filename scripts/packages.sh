# SPDX-License-Identifier: GPL-3.0-or-later
# Sourced by setup.sh: gets what scripts/packages lists from conda-forge or apt, or names it.

# Sets conda_names, least and probe. It fails for a package that only apt has.
look_up() {
    local name
    while read -r name conda_names least probe; do
        [ "$name" != "$1" ] || return 0
    done <"$root/scripts/packages"
    conda_names=- least=- probe=-
    return 1
}

give_up() {
    printf '%s\n' "$@" >&2
    exit 2
}

give_up_for_conda() {
    give_up "$@" "Install that yourself, or take all of it from conda-forge, which needs no root:" \
        "    conda create -n ldpcl -c conda-forge gnuradio && conda activate ldpcl" \
        "Then run this command again."
}

# Many shells start in the base environment unasked, so that counts only with GNU Radio in it.
in_conda() {
    [ -d "${CONDA_PREFIX:-/none}/conda-meta" ] &&
        [[ ${CONDA_DEFAULT_ENV:-} != base || -x $CONDA_PREFIX/bin/gnuradio-config-info ]]
}

# Takes create or install, an environment's folder, and packages.
from_conda_forge() {
    local tool
    for tool in "${MAMBA_EXE:-}" "${CONDA_EXE:-}" micromamba mamba conda; do
        command -v "$tool" >/dev/null || continue
        echo "Installing from conda-forge into $2: ${*:3}" >&2
        "$tool" "$1" -q -y -p "$2" --override-channels -c conda-forge "${@:3}" >&2
        return
    done
    give_up "Found no conda, mamba or micromamba to install these from conda-forge: ${*:3}"
}

need_from_conda() {
    local missing=() package name conda_names least probe
    for package in "$@"; do
        look_up "$package" ||
            give_up "This needs $package from apt: leave the conda environment, and run it again."
        for name in ${conda_names//,/ }; do
            [ "$name" = - ] || compgen -G "$CONDA_PREFIX/conda-meta/$name-[0-9]*.json" >/dev/null ||
                missing+=("$name")
        done
    done
    [ ${#missing[@]} = 0 ] || from_conda_forge install "$CONDA_PREFIX" "${missing[@]}"

    # conda-forge may pair GNU Radio's Qt 5 plots with a Qwt for Qt 6, and they then abort.
    local records=$CONDA_PREFIX/conda-meta
    if grep -qs '"qt-main' "$records"/gnuradio-qtgui-* && grep -qs '"qt6-main' "$records"/qwt-*; then
        from_conda_forge install "$CONDA_PREFIX" 'qwt=6.3.0=*_0'
    fi
}

is_recent() {
    [ "$least" = - ] || printf '%s\n' "$least" "${1#*:}" | sort -CV
}

need_from_apt() {
    local missing=() lacking=() as_root=() package version conda_names least probe
    for package in "$@"; do
        look_up "$package" || true
        version=$(dpkg-query -W -f '${db:Status-Status} ${Version}' "$package" 2>/dev/null) || true
        [[ $version == "installed "* ]] && is_recent "${version#* }" || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    if [ "$(id -u)" != 0 ]; then
        command -v sudo >/dev/null ||
            give_up_for_conda "Without root or sudo, apt cannot install: ${missing[*]}"
        as_root=(sudo)
    fi
    echo "Installing with apt-get: ${missing[*]}" >&2
    "${as_root[@]}" apt-get update -qq >&2
    for package in "${missing[@]}"; do
        look_up "$package" || true
        version=$(LC_ALL=C apt-cache policy "$package" | sed -n 's/^ *Candidate: \([0-9]\)/\1/p')
        if [ -z "$version" ]; then
            lacking+=("    $package")
        elif ! is_recent "$version"; then
            lacking+=("    $package $least or later; it has $version")
        fi
    done
    [ ${#lacking[@]} = 0 ] || give_up_for_conda "This system's apt lacks:" "${lacking[@]}"
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq -y --no-install-recommends "${missing[@]}" >/dev/null
}

is_found() {
    local name=${probe#*:}
    case $probe in
    command:*) type -P "$name" ;;
    header:*) c++ -M -MG -x c++ - <<<"#if !__has_include(<$name>)"$'\n#error\n#endif' ;;
    python:*) python3 -c "import $name" ;;
    pkg-config:*) pkg-config --atleast-version="${least/-/0}" "$name" ;;
    esac &>/dev/null
}

need_to_be_there() {
    local lacking=() package conda_names least probe
    for package in "$@"; do
        look_up "$package" || give_up "This needs $package from apt, which this system lacks."
        is_found && continue
        [ "$least" = - ] && least= || least=" $least or later"
        lacking+=("    ${probe#*:}$least (Debian's $package)")
    done
    [ ${#lacking[@]} = 0 ] || give_up_for_conda "This system has no apt, and lacks:" "${lacking[@]}"
}

# Takes Debian's names, and installs those that are missing.
need() {
    if in_conda; then
        need_from_conda "$@"
    elif command -v apt-get >/dev/null && command -v dpkg-query >/dev/null; then
        need_from_apt "$@"
    else
        need_to_be_there "$@"
    fi
}
