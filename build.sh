#!/bin/bash
# Builds, tests and packages qmod. Each command installs the system packages that it lacks.
set -euo pipefail
repo=$(dirname "$(realpath "$0")")
# Lets a step inside "dotnet build" install what it lacks.
export QMOD_MAY_INSTALL=1

usage() {
  cat <<'TEXT'
Usage: ./build.sh COMMAND

  demo                        Run the whole pipeline on a generated scene; pictures go to artifacts/demo
  test [OPTION...]            Linters and all quick tests
  test-accuracy [OPTION...]   The vector kernels as arm64 code, and the published binary's scores against their floors
  test-web                    The web page in Chromium, Firefox and WebKit; screenshots go to artifacts/web
  test-device [CASE...]       Tests on an emulated arm64 board (tests/rig/cases)
  lint                        The linters alone
  bench [ARGUMENT...]         CPU time as a ratio to a peer's
  fit [OPTION...]             Fit the detector's parameters again; needs the labelled footage
  publish [RID] [--flashcap]  One binary: artifacts/RID/qmod
  package [RID] [--flashcap]  A .deb and a tarball in artifacts/
  image IMAGE [OPTION...]     Add qmod to a Raspberry Pi OS image; see ./build.sh image --help
  manual                      Rewrite docs/commands.md from the binary's --help

RID is linux-x64 or linux-arm64, and this machine's by default.
QMOD_LONG=1 runs the repetitive checks of test and test-accuracy in full.
Downloads are kept in $QMOD_CACHE, by default ~/.cache/qmod.
TEXT
}

command=${1:-}
case $command in
  demo | publish | package | manual) exec "$repo/deploy/build/$command.sh" "${@:2}" ;;
  image) exec "$repo/deploy/image/add-qmod.sh" "${@:2}" ;;
  test | test-accuracy | lint) exec "$repo/.ci/$command.sh" "${@:2}" ;;
  test-device) exec "$repo/tests/rig/run" "${@:2}" ;;
  test-web) exec "$repo/tests/web/run" "${@:2}" ;;
  bench) exec "$repo/tests/bench/run" "${@:2}" ;;
  fit) exec "$repo/training/run" "${@:2}" ;;
  help | -h | --help) usage ;;
  *)
    [[ -z $command ]] || echo "build.sh: there is no command '$command'." >&2
    usage >&2
    exit 2
    ;;
esac
