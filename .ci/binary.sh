#!/bin/bash
# binary.sh RID: checks what the docs promise about a published binary.
set -euo pipefail
# shellcheck source=deploy/build/common.sh
source "$(dirname "$0")/../deploy/build/common.sh"
# shellcheck source=deploy/build/compile.sh
source "$REPO/deploy/build/compile.sh"

readonly PROMISED_GLIBC=2.31 PROMISED_BYTES=20000000
binary=$ARTIFACTS/$1/qmod

floor=$(glibc_floor "$binary")
dpkg --compare-versions "$floor" le $PROMISED_GLIBC || die "$1 needs glibc $floor; $PROMISED_GLIBC is promised."
bytes=$(stat -c %s "$binary")
((bytes <= PROMISED_BYTES)) || die "$1 is $bytes bytes; at most $PROMISED_BYTES are promised."
if llvm-readelf --needed-libs "$binary" | grep -F .so | grep -Ev ' (lib(c|m|dl|rt|pthread)\.so|ld-linux)'; then
  die "$1 needs the libraries above, which are not part of glibc."
fi

# The oldest C library really loads it, on the oldest processor.
root=$(sysroot "$1")
if [[ $1 == linux-arm64 ]]; then
  need qemu-user
  qemu-aarch64 -cpu cortex-a53 -L "$root" -E LD_LIBRARY_PATH=/lib/aarch64-linux-gnu "$binary" --version
elif [[ $1 == "$(host_rid)" ]]; then
  "$root/lib64/ld-linux-x86-64.so.2" --library-path "$root/lib/x86_64-linux-gnu" "$binary" --version
fi
echo "$1: $bytes bytes, glibc $floor"
