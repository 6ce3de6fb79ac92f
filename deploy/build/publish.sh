#!/bin/bash
# publish.sh [RID] [--flashcap]: makes artifacts/RID/qmod, with its symbols beside it in qmod.dbg.
set -euo pipefail
# shellcheck source=deploy/build/common.sh
source "$(dirname "$0")/common.sh"
# shellcheck source=deploy/build/compile.sh
source "$REPO/deploy/build/compile.sh"

read_target "$@"
say "Publishing qmod for $RID"
# Packages drop libraries beside the binary that qmod never loads; they stay behind in this folder.
staging=$ARTIFACTS/publish/$RID
compile src/Qmod.Edge "$RID" "$staging" "${PROPERTIES[@]}"
install -D -m 755 "$staging/qmod" "$ARTIFACTS/$RID/qmod"
install -m 644 "$staging/qmod.dbg" "$ARTIFACTS/$RID/"
say "artifacts/$RID/qmod: $(stat -c %s "$ARTIFACTS/$RID/qmod") bytes, for glibc $(glibc_floor "$ARTIFACTS/$RID/qmod") or newer"
