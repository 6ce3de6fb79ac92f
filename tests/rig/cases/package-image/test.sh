#!/bin/bash
# The card's first boot. Nothing here starts anything.
# shellcheck source=tests/rig/guest/overlay/usr/local/lib/rig.sh
source /usr/local/lib/rig.sh

watching() {
  qmod status --json 2>/dev/null |
    jq -e '.state == "watching" and .frames > 0 and .configuration == "/boot/firmware/qmod.toml"' >/dev/null
}

eventually "it watches, with the configuration from the boot partition" watching
eventually "it drives that configuration's line" line_is 27 1
expect "others cannot read it" not setpriv --reuid=65534 --regid=65534 --clear-groups cat /boot/firmware/qmod.toml
expect "dpkg knows the package" test "$(dpkg-query --show --showformat '${db:Status-Status}' qmod)" = installed
expect "it will start at the next boot" systemctl --quiet is-enabled qmod
expect "the installer has removed itself" test -z "$(find /etc /usr/local -name 'qmod-first-boot*')"
