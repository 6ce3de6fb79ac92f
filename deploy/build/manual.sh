#!/bin/bash
# Rewrites docs/commands.md from the present --help.
set -euo pipefail
# shellcheck source=deploy/build/common.sh
source "$(dirname "$0")/common.sh"

need python3
build_qmod
page=$(python3 "$REPO/deploy/build/manual.py" --markdown "${QMOD[@]}")
echo "$page" >"$REPO/docs/commands.md"
say "Wrote docs/commands.md"
