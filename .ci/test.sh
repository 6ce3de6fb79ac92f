#!/bin/bash
# The linters and the quick tests. Options go to "dotnet test": with "--output Detailed" it gives each test's time.
set -uo pipefail
# shellcheck source=deploy/build/common.sh
source "$(dirname "$0")/../deploy/build/common.sh"
# shellcheck source=.ci/tally.sh
source "$REPO/.ci/tally.sh"
cd "$REPO" || exit

# Installing the package would start a broker for the whole system, so it is only unpacked.
unpack_mosquitto() (
  cd "$1" && apt-get -qq -o APT::Sandbox::User="$(id -un)" download mosquitto && dpkg-deb --extract ./*.deb .
)

find_mosquitto() {
  local libraries
  [[ ! -x /usr/sbin/mosquitto ]] || return 0
  # Installing its client library also fetches the package lists, where there are none.
  need libmosquitto1
  mapfile -t libraries < <(apt-cache depends --important mosquitto | awk '/Depends: lib/ { print $2 }')
  need "${libraries[@]}"
  QMOD_MOSQUITTO=$(cached "mosquitto-$(apt-cache show mosquitto | digest)" unpack_mosquitto) || die "could not fetch Mosquitto."
  export QMOD_MOSQUITTO
}

need_dotnet
need_listed tests/packages.txt
find_mosquitto

beside yielding check "Linters" .ci/lint.sh shell python python_types javascript javascript_types c
check "Build, with the analysers" .ci/lint.sh analysers
beside yielding check "Format" .ci/lint.sh format
suite "Tests" dotnet test --solution Qmod.Edge.sln -c Release --no-build --no-progress "$@"
close_tally
