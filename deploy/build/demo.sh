#!/bin/bash
# Runs the demo from an ordinary build, which needs fewer tools and less time than a published binary.
set -euo pipefail
# shellcheck source=deploy/build/common.sh
source "$(dirname "$0")/common.sh"

need_dotnet
need_listed "$REPO/deploy/build/packages.txt"
cd "$REPO"
say "Building qmod"
dotnet build src/Qmod.Edge -c Release -v quiet --disable-build-servers -clp:NoSummary
exec dotnet src/Qmod.Edge/bin/Release/net10.0/qmod.dll demo --out artifacts/demo "$@"
