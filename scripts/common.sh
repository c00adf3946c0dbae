# shellcheck shell=bash
# Sourced by the other scripts: installs Debian packages, and builds.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# Debian's own Python, which sees the python3-* packages whatever else is on PATH.
export PYTHON=${PYTHON:-/usr/bin/python3}

# Installs those of the named packages that are missing, and those that a build needs.
install_packages() {
    local package missing=() as_root=()
    local wanted=(
        gcc libc6-dev make autoconf automake pkgconf
        libxml2-dev libsqlite3-dev libserd-dev libzstd-dev zlib1g-dev libutf8proc-dev
        libgumbo-dev libjansson-dev libmicrohttpd-dev libfcgi-dev libmariadb-dev
        libpcre2-dev libmd-dev libxslt1-dev librabbitmq-dev iso-codes "$@"
    )
    if ! command -v apt-get >/dev/null; then
        echo "This is not Debian, so install the like of these yourself: ${wanted[*]} libcurl" >&2
        return
    fi
    # Any flavour of libcurl will do, and they displace each other.
    pkg-config --exists libcurl 2>/dev/null || wanted+=(libcurl4-openssl-dev ca-certificates)
    for package in "${wanted[@]}"; do
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0

    ((EUID == 0)) || as_root=(sudo)
    echo "Installing with ${as_root[*]:+sudo }apt-get: ${missing[*]}" >&2
    "${as_root[@]}" apt-get -qq update
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get -qq install --no-install-recommends "${missing[@]}" >/dev/null
}

# Installs a package of npm's in build/node_modules, unless it is there.
install_from_npm() {
    [[ ! -d $root/build/node_modules/${1%@*} ]] || return 0
    command -v npm >/dev/null || install_packages npm
    echo "Installing with npm, in build/: $1" >&2
    mkdir -p "$root/build"
    npm install --loglevel error --prefix "$root/build" --no-package-lock --ignore-scripts "$1"
}

# Prints the folder for the build called NAME. Autoconf allows no other beside one in the source tree.
build_folder() {
    if [[ -f $root/config.status ]]; then echo "$root"; else echo "$root/build/$1"; fi
}

# Builds in build/NAME with the given arguments to configure, and sets `built` to that folder.
build() {
    built=$(build_folder "$1")
    shift
    echo "Building in $built" >&2
    autoreconf --install "$root" 2>&1 | sed '/: installing /d' >&2
    mkdir -p "$built"
    (cd "$built" && "$root/configure" --quiet "$@")
    make -s -C "$built" -j"$(nproc)" >/dev/null
}
