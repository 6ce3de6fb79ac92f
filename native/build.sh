#!/bin/bash
# Builds the shim. MSBuild runs this; see the .targets files.
#
#   build.sh shared OUT                      OUT/libqmodshim.so for this machine, for tests and `dotnet run`
#   build.sh static OUT x64|arm64 [SYSROOT]  OUT/libqmodshim.a and OUT/libjpeg.a, to link into qmod
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
flags=(-std=gnu11 -O2 -fPIC -Wall -Wextra -Werror -fstack-protector-strong -U_FORTIFY_SOURCE -D_FORTIFY_SOURCE=2
  "-ffile-prefix-map=$here=native")

fail() {
  echo "native/build.sh: $1" >&2
  exit "${2:-1}"
}

build_shared() {
  local out=$1 compiler
  compiler=$(command -v cc || command -v clang) || fail "no C compiler; run: sudo apt install gcc libjpeg-dev" 3
  printf '#include <stdio.h>\n#include <jpeglib.h>\n' | "$compiler" -E - >/dev/null 2>&1 ||
    fail "no libjpeg-turbo headers; run: sudo apt install libjpeg-dev" 3
  "$compiler" "${flags[@]}" -shared -o "$out/libqmodshim.so.$$" "$here"/{jpeg,v4l2}.c -ljpeg
  mv "$out/libqmodshim.so.$$" "$out/libqmodshim.so"
}

build_static() {
  local out=$1 sysroot=${3:-} triplet architecture jpeg source
  case $2 in
    x64) triplet=x86_64-linux-gnu architecture=amd64 ;;
    arm64) triplet=aarch64-linux-gnu architecture=arm64 ;;
    *) fail "qmod builds for x64 and arm64, not for '$2'" 2 ;;
  esac

  # A sysroot's own libjpeg-turbo comes first, because it needs no newer glibc than the sysroot has.
  jpeg=$sysroot
  if [ ! -f "$jpeg/usr/lib/$triplet/libjpeg.a" ]; then
    jpeg=$here/../artifacts/native/libjpeg-$architecture
    [ -d "$jpeg" ] || "$here/fetch-libjpeg.sh" "$architecture" "$jpeg"
  fi

  # Only these headers are copied: the rest of that include folder may belong to another C library.
  mkdir -p "$out/include"
  cp "$jpeg"/usr/include/{jpeglib,jmorecfg,jerror}.h "$jpeg/usr/include/$triplet/jconfig.h" "$out/include/"
  cp -p "$jpeg/usr/lib/$triplet/libjpeg.a" "$out/"
  for source in "$here"/*.c; do
    clang "--target=$triplet" ${sysroot:+"--sysroot=$sysroot"} "${flags[@]}" -isystem "$out/include" \
      -c "$source" -o "$out/$(basename "$source" .c).o"
  done
  rm -f "$out/new.a"
  "$(command -v llvm-ar || echo ar)" rcsD "$out/new.a" "$out"/*.o
  # An unchanged archive keeps its time, so that qmod is not linked again.
  cmp -s "$out/new.a" "$out/libqmodshim.a" || mv "$out/new.a" "$out/libqmodshim.a"
}

case ${1:-}:$# in
  shared:2) mkdir -p "$2" && build_shared "$2" ;;
  static:3 | static:4) mkdir -p "$2" && build_static "${@:2}" ;;
  *) fail "usage: build.sh shared OUT | static OUT x64|arm64 [SYSROOT]" 2 ;;
esac
