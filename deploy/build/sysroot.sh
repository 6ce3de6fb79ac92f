#!/bin/bash
# sysroot.sh ARCHITECTURE FOLDER: unpacks Debian 11's C library to link against.
# Its glibc 2.31 is JetPack 5's too, so the binary runs there and on everything newer.
set -euo pipefail
# shellcheck source=deploy/build/common.sh
source "$(dirname "$0")/common.sh"
# shellcheck source=deploy/build/debian.sh
source "$REPO/deploy/build/debian.sh"

architecture=$1
root=$2
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

say "Fetching Debian 11's C library for $architecture (once)"
debian_open "$work/apt" bullseye "$architecture"
# Nothing links OpenSSL, but xunit loads it to name its tests when they run under emulation.
(cd "$work" && apt-get "${APT[@]}" download libc6 libc6-dev linux-libc-dev libgcc-s1 libgcc-10-dev libssl1.1)
# Debian 12's libjpeg-turbo has more of its decoder in NEON, and being static it asks for no newer glibc.
debian_open "$work/apt-newer" bookworm "$architecture"
(cd "$work" && apt-get "${APT[@]}" download libjpeg62-turbo-dev)
debian_unpack "$root" "$work"/*.deb

# An absolute link would lead out of the sysroot, to this machine's newer libraries.
find "$root" -type l -lname '/*' | while read -r link; do
  ln -sfn "$(realpath -ms --relative-to="$(dirname "$link")" "$root$(readlink "$link")")" "$link"
done
