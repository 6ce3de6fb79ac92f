#!/bin/bash
# The checks that compile ahead of time or watch hours of footage. Options go to tests/accuracy/run.
set -uo pipefail
# shellcheck source=deploy/build/common.sh
source "$(dirname "$0")/../deploy/build/common.sh"
# shellcheck source=deploy/build/compile.sh
source "$REPO/deploy/build/compile.sh"
# shellcheck source=.ci/tally.sh
source "$REPO/.ci/tally.sh"
cd "$REPO" || exit

# The Cortex-A53 is plain ARMv8.0, so a newer instruction fails here as it would on a Pi Zero 2 W.
vision_tests_on_arm64() {
  local output=$ARTIFACTS/tests-arm64
  compile tests/Qmod.Vision.Tests linux-arm64 "$output" &&
    qemu-aarch64 -cpu cortex-a53 -L "$(sysroot linux-arm64)" "$output/Qmod.Vision.Tests"
}

need_dotnet
need qemu-user

(($#)) || suite "Vector kernels as arm64 code" vision_tests_on_arm64
suite "Accuracy" tests/accuracy/run "$@"
close_tally
