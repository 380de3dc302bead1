# shellcheck shell=bash
# Installs the programs and libraries that the tests use, where they are missing. .ci/run sources it, as it may extend PATH.

has() {
  local name
  for name in "$@"; do command -v "$name" > /dev/null && return; done
  return 1
}

install_from_debian() {
  local missing=() package as_root=(env DEBIAN_FRONTEND=noninteractive)
  [ -n "${RINGKIT_BROWSER:-}" ] || has chromium chromium-browser google-chrome google-chrome-stable || missing+=(chromium)
  # The compilers, and the published C, C++ and Rust rings that examples/native checks.
  for package in gcc g++ clang lld binutils \
    libboost-dev libreaderwriterqueue-dev libatomic-queue-dev libck-dev librust-crossbeam-queue-dev; do
    [ "$(dpkg-query --show --showformat='${db:Status-Status}' "$package" 2> /dev/null)" = installed ] || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  [ "$(id -u)" = 0 ] || as_root=(sudo "${as_root[@]}")
  # A source that cannot be reached need not be one that we want. The install fails if it was.
  "${as_root[@]}" apt-get update -qq || true
  "${as_root[@]}" apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# Debian's Rust is too old to instrument a ring.
install_rust() {
  local prefix=${XDG_CACHE_HOME:-$HOME/.cache}/ringkit/rust
  [ -x "$prefix/bin/rustc" ] || micromamba create -y -q -p "$prefix" -c conda-forge rust
  export PATH=$PATH:$prefix/bin
}

if has apt-get; then install_from_debian; else echo "There is no apt-get, so nothing is installed from Debian." >&2; fi
if ! has rustc; then
  if has micromamba; then install_rust; else echo "There is no rustc, and no micromamba to install it." >&2; fi
fi
