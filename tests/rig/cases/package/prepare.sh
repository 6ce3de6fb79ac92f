#!/bin/bash
# Two versions of the package and the tarball.
set -euo pipefail
"$REPO/deploy/build/assemble.sh" "$QMOD_ARM64" linux-arm64 "$SHARE" 1.0
"$REPO/deploy/build/assemble.sh" "$QMOD_ARM64" linux-arm64 "$SHARE" 1.1
