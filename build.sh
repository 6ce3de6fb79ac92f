#!/bin/bash
# Builds, tests and packages qmod. Each command installs the system packages that it lacks.
set -euo pipefail
cd "$(dirname "$(realpath "$0")")"

usage() {
  cat <<'TEXT'
Usage: ./build.sh COMMAND

  demo                        Run the whole pipeline on a generated scene; pictures go to artifacts/demo
  test                        Linters, all tests, the vector kernels as arm64 code, and the accuracy check
  test-device [CASE...]       Tests on an emulated arm64 board (tests/rig/cases)
  lint                        The linters alone
  bench [ARGUMENT...]         CPU time as a ratio to a peer's
  publish [RID] [--flashcap]  One binary: artifacts/RID/qmod
  package [RID] [--flashcap]  A .deb and a tarball in artifacts/

RID is linux-x64 or linux-arm64, and this machine's by default.
Downloads are kept in $QMOD_CACHE, by default ~/.cache/qmod.
TEXT
}

command=${1:-}
case $command in
  demo | publish | package) exec "deploy/build/$command.sh" "${@:2}" ;;
  test | lint) exec ".ci/$command.sh" "${@:2}" ;;
  test-device) exec tests/rig/run "${@:2}" ;;
  bench) exec tests/bench/run "${@:2}" ;;
  help | -h | --help) usage ;;
  *)
    [[ -z $command ]] || echo "build.sh: there is no command '$command'." >&2
    usage >&2
    exit 2
    ;;
esac
