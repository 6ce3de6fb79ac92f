#!/bin/bash
# The card's first boot. Nothing here starts the service or an installer, until the last part.
# shellcheck source=tests/rig/guest/overlay/usr/local/lib/rig.sh
source /usr/local/lib/rig.sh

status_is() { qmod status --json 2>/dev/null | jq -e "$1" >/dev/null; }

watching() { status_is '.state == "watching" and .frames > 0 and .configuration == "/boot/firmware/qmod.toml"'; }

others_can_read() { setpriv --reuid=65534 --regid=65534 --clear-groups cat /boot/firmware/qmod.toml >/dev/null; }

has_video() { status_is 'any(.integrations[]; .name == "video" and .healthy)'; }

stand_in() { install /dev/stdin "/usr/local/bin/$1" <<<"#!/bin/sh"$'\n'"$2"; }

eventually "it watches, with the configuration from the boot partition" watching
eventually "it drives that configuration's line" line_is 27 1
expect "others cannot read it" not others_can_read
expect "dpkg knows the package" test "$(dpkg-query --show --showformat '${db:Status-Status}' qmod)" = installed
expect "it will start at the next boot" systemctl --quiet is-enabled qmod
expect "the installer has removed itself" test -z "$(find /etc /usr/local -name 'qmod-first-boot*')"

# Watching would leave the installer, which has the lowest priority, little of the one processor.
echo vivid.0 >/sys/bus/platform/drivers/vivid/unbind
expect "without a network there is no video" not has_video
# The board has neither a network nor apt.
stand_in fetched 'echo "Encoders: libx264 "'
stand_in apt-get 'case $* in *"install ffmpeg") mv /usr/local/bin/fetched /usr/local/bin/ffmpeg ;; esac'
stand_in ip 'echo default'
eventually "with one, ffmpeg's installer removes itself" test ! -e /usr/local/share/qmod-get-ffmpeg.sh
expect "and its unit" test -z "$(find /etc -name 'qmod-get-ffmpeg*')"
eventually "video is on" has_video

# As on a card that was not made by the image command.
systemctl stop qmod
echo '/dev/vda1 /boot/firmware vfat defaults 0 0' >/etc/fstab
umount /boot/firmware && mount /boot/firmware
expect "a stock fstab leaves the file open" others_can_read
systemctl start qmod
expect "the service's start closes it" not others_can_read
expect "and it is still used" status_is '.configuration == "/boot/firmware/qmod.toml" and .configuration_problem == null'
