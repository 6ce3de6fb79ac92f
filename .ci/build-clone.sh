#!/bin/bash
# build-clone.sh FOLDER: builds this machine's package and the arm64 one in a clone, with the checkout's changes to tracked files.
# FOLDER gets them, each also unpacked in FOLDER/RID. The clone is removed, so the binaries can lean on nothing in it.
set -euo pipefail
# shellcheck source=deploy/build/common.sh
source "$(dirname "$0")/../deploy/build/common.sh"

out=$1
clone=$(mktemp -d)
trap 'rm -rf "$clone"' EXIT
# The linters run the analysers, which are most of the compiler's work.
export RunAnalyzers=false

need git
rm -rf "$out"/{linux-x64,linux-arm64,qmod_*.deb}
mkdir -p "$out"
git clone --quiet "file://$REPO" "$clone"
git -C "$REPO" diff --quiet HEAD || git -C "$REPO" diff-index --patch --binary HEAD | git -C "$clone" apply
for rid in $(printf '%s\n' "$(host_rid)" linux-arm64 | uniq); do
  "$clone/build.sh" package "$rid"
  dpkg-deb --extract "$clone"/artifacts/qmod_*_"$(debian_architecture "$rid")".deb "$out/$rid"
done
mv "$clone"/artifacts/qmod_*.deb "$out/"
