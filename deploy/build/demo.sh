#!/bin/bash
# Runs the whole pipeline on a generated scene.
set -euo pipefail
# shellcheck source=deploy/build/common.sh
source "$(dirname "$0")/common.sh"

build_qmod
cd "$REPO"
exec "${QMOD[@]}" demo --out artifacts/demo "$@"
