#!/bin/bash
# The life of an installation with two cameras: install, boot, upgrade, remove and purge; then the same with the tarball.
# shellcheck source=tests/rig/guest/overlay/usr/local/lib/rig.sh
source /usr/local/lib/rig.sh

status_is() { qmod status --json 2>/dev/null | jq -e "$1" >/dev/null; }

# main_process [UNIT]
main_process() { systemctl show --value --property MainPID "${1:-qmod}"; }

# restarted UNIT FORMER_PROCESS
restarted() { [[ $(main_process "$1") != @("$2"|0) ]]; }

# Its camera is absent, which lights its fault lamp and costs the emulator little.
add_garden() {
  printf '%s\n' 'camera.source = "/dev/video9"' 'prometheus.file = "/run/qmod/qmod.prom"' \
    '[[output]]' 'role = "fault"' 'line = 23' |
    install -m 640 /dev/stdin /etc/qmod/cameras/garden.toml
  systemctl --quiet enable qmod@garden
}

two_cameras() {
  eventually "a further camera starts at boot too" line_is 23 1
  expect "it has a store of its own" test -d /var/lib/qmod/cameras/garden
  eventually "it has metrics of its own" grep -sq '^qmod_armed{device=".*-garden"}' /run/qmod/qmod-garden.prom
  expect "one command disarms both" test "$(qmod disarm)" = $'main: Disarmed.\ngarden: Disarmed.'
  systemctl stop qmod
  expect "it outlives the main one's stop" test "$(qmod arm --camera garden)" = Armed.
  systemctl start qmod
  expect "each has its own arm state" test "$(qmod status --json | jq -c -s 'map(.armed)')" = '[false,true]'
}

as_user() { setpriv --reuid="$1" --regid="$1" --clear-groups "${@:2}"; }

# The service's own sandbox and user around another command.
in_sandbox() {
  echo "$1" >/run/probe.sh
  systemctl cat qmod | sed '/^Exec/d; /^Restart/d; /^Watchdog/d; /^RuntimeDirectory/d
    s#^Type=.*#Type=oneshot\nExecStart=/bin/sh /run/probe.sh#' >/run/systemd/system/sandbox.service
  systemctl daemon-reload
  systemctl start sandbox 2>/dev/null
}

first_boot() {
  expect "the package installs" dpkg --install qmod_1.0_arm64.deb
  eventually "with no edits it watches the first camera" status_is '.state == "watching" and .frames > 0 and .outputs == []'
  expect "it runs as its own user" test "$(ps -o user= -p "$(main_process)")" = qmod
  expect "it holds no GPIO line" not grep -q qmod <(gpioinfo)
  expect "others cannot read the configuration" not as_user 65534 test -r /etc/qmod/qmod.toml
  expect "others cannot reach the service" not as_user 65534 qmod status
  systemctl stop qmod

  expect "the sandbox allows the camera, GPIO, I2C, /tmp and its own folder" in_sandbox \
    'true <>/dev/video0 <>/dev/gpiochip1 <>/dev/i2c-0 >/tmp/probe >/var/lib/qmod/probe'
  modprobe loop
  udevadm settle
  chmod 666 /dev/loop0
  mkdir -m 777 /var/open
  expect "the sandbox refuses other devices and folders, whatever their permissions" in_sandbox \
    '! head -c 0 /dev/loop0 && test -b /dev/loop0 && ! touch /var/open/probe'
  touch /etc/nv_tegra_release
  systemctl daemon-reload
  expect "on a Jetson, permissions alone decide on devices" in_sandbox 'head -c 0 /dev/loop0 && ! head -c 0 /dev/vda'
  rm /etc/nv_tegra_release

  printf '[camera]\nsource = "/dev/video10"\n[[output]]\nrole = "fault"\nline = 22\n' >mine.toml
  cp mine.toml /etc/qmod/qmod.toml
  add_garden
  expect "the page is off" not systemctl --quiet is-enabled qmod-web
  expect "one command turns it on" qmod web enable --password-file <(echo green meadow)
  reboot_board
}

second_boot() {
  local before garden_before page_before
  eventually "it starts at boot and drives the configured line" line_is 22 1
  two_cameras
  eventually "the page starts at boot" busybox wget -qO /dev/null http://127.0.0.1:8765/style.css
  before=$(main_process) garden_before=$(main_process qmod@garden) page_before=$(main_process qmod-web)
  expect "the package upgrades" dpkg --install qmod_1.1_arm64.deb
  expect "the upgrade restarted the service" restarted qmod "$before"
  expect "and the further camera's" restarted qmod@garden "$garden_before"
  expect "and the page" restarted qmod-web "$page_before"
  expect "the upgrade kept the configuration" cmp mine.toml /etc/qmod/qmod.toml
  expect "the upgrade kept the stored files" test -e /var/lib/qmod/probe
  tar -xzf qmod_1.0_arm64.tar.gz -C /tmp
  expect "the tarball will not overwrite the package" not /tmp/qmod_1.0_arm64/install.sh

  expect "the package is removed" dpkg --remove qmod
  expect "both services and the page have stopped" not pgrep -x qmod
  expect "removal kept the configuration and the stored files" test -e /etc/qmod/qmod.toml -a -e /var/lib/qmod/probe
  rm /etc/qmod/cameras/garden.toml
  expect "the package is purged" dpkg --purge qmod
  expect "nothing is left" test -z "$(find /etc /usr /var/lib /var/cache -iname '*qmod*' | tee /dev/stderr)"
}

tarball() {
  local before
  expect "the tarball installs" /tmp/qmod_1.0_arm64/install.sh
  expect "its service is enabled" systemctl --quiet is-enabled qmod
  eventually "its service watches" status_is '.state == "watching"'
  cp mine.toml /etc/qmod/qmod.toml
  add_garden
  expect "a further camera starts" systemctl start qmod@garden
  before=$(main_process qmod@garden)
  tar -xzf qmod_1.1_arm64.tar.gz -C /tmp
  expect "the tarball upgrades" /tmp/qmod_1.1_arm64/install.sh
  eventually "the new service runs on the kept configuration" line_is 22 1
  expect "the further camera's was restarted" restarted qmod@garden "$before"
  expect "the tarball is removed" /tmp/qmod_1.1_arm64/install.sh --remove
  expect "neither is running" not pgrep -x qmod
  expect "only the configuration is left" test "$(find /etc /usr -iname '*qmod*' ! -type d)" = /etc/qmod/qmod.toml
}

if [[ ! -e mine.toml ]]; then first_boot; fi
second_boot
tarball
