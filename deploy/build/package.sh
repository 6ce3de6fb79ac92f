#!/bin/bash
# package.sh [RID] [--flashcap]: publishes, then makes the .deb and the tarball in artifacts/.
set -euo pipefail
# shellcheck source=deploy/build/common.sh
source "$(dirname "$0")/common.sh"

read_target "$@"
"$REPO/deploy/build/publish.sh" "$@"
"$REPO/deploy/build/assemble.sh" "$ARTIFACTS/$RID/qmod" "$RID" "$ARTIFACTS"
