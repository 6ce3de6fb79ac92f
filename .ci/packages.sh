#!/bin/bash
# packages.sh [FOLDER]: checks what the docs promise about the packages that build-clone.sh left there, or builds them first.
set -uo pipefail
# shellcheck source=deploy/build/common.sh
source "$(dirname "$0")/../deploy/build/common.sh"
# shellcheck source=deploy/build/compile.sh
source "$REPO/deploy/build/compile.sh"
# shellcheck source=.ci/tally.sh
source "$REPO/.ci/tally.sh"

readonly PROMISED_GLIBC=2.31 PROMISED_BYTES=32000000
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
built=$(realpath "${1:-$work}")
installed=$built/$(host_rid)

run_outside_checkout() { (cd "$work" && "$installed/usr/bin/qmod" demo --out demo && compgen -G 'demo/*.png'); }

# completes WORD... EXPECTED: what bash offers for the last of the words.
completes() (
  # shellcheck source=deploy/files/qmod.bash
  source "$installed/usr/share/bash-completion/completions/qmod"
  COMP_WORDS=("$installed/usr/bin/qmod" "${@:1:$#-1}") COMP_CWORD=$(($# - 1))
  _qmod
  [[ ${COMPREPLY[*]} == "${!#}" ]] || die "completing '${*:1:$#-1}' gave '${COMPREPLY[*]}'."
)

completion() { completes stat status && completes outputs '' 'off test' && completes run --con --config && completes detect '' ''; }

# keeps_promises BINARY RID
keeps_promises() (
  floor=$(glibc_floor "$1") bytes=$(stat -c %s "$1") root=$(sysroot "$2")
  echo "$2: $bytes bytes, glibc $floor"
  dpkg --compare-versions "$floor" le $PROMISED_GLIBC || die "glibc $PROMISED_GLIBC is promised."
  ((bytes <= PROMISED_BYTES)) || die "at most $PROMISED_BYTES bytes are promised."
  ! llvm-readelf --needed-libs "$1" | grep -F .so | grep -Ev ' (lib(c|m|dl|rt|pthread)\.so|ld-linux)' ||
    die "it needs the libraries above, which are not part of glibc."
  # The oldest C library really loads it.
  case $2 in
    linux-arm64) qemu-aarch64 -cpu cortex-a53 -L "$root" -E LD_LIBRARY_PATH=/lib/aarch64-linux-gnu "$1" --version ;;
    linux-x64) "$root/lib64/ld-linux-x86-64.so.2" --library-path "$root/lib/x86_64-linux-gnu" "$1" --version ;;
  esac
)

survives_starved_threads() {
  python3 "$REPO/tests/soak/starved_threads.py" qemu-aarch64 -cpu cortex-a72 -L "$(sysroot linux-arm64)" \
    -E LD_LIBRARY_PATH=/lib/aarch64-linux-gnu "$built/linux-arm64/usr/bin/qmod"
}

need lintian llvm python3 qemu-user
(($#)) || check "The packages build from a clone" "$REPO/.ci/build-clone.sh" "$built"
check "It runs outside the checkout" run_outside_checkout
check "Size and glibc floor, this machine's binary" keeps_promises "$installed/usr/bin/qmod" "$(host_rid)"
check "Size and glibc floor, arm64" keeps_promises "$built/linux-arm64/usr/bin/qmod" linux-arm64
check "It answers on a busy processor" survives_starved_threads
check "Shell completion" completion
check "docs/commands.md is complete" python3 "$REPO/deploy/build/manual.py" --check "$REPO/docs/commands.md" "$installed/usr/bin/qmod"
suite "A card's login and Wi-Fi" "$REPO/tests/image/access.sh"
check "lintian" lintian --allow-root --fail-on error,warning "$built"/*.deb
close_tally
