#!/bin/sh
# Installs, upgrades or removes qmod on a systemd machine without dpkg.
set -eu
root=$(dirname "$(readlink -f "$0")")/root
configuration=/etc/qmod/qmod.toml
cameras=/etc/qmod/cameras
list=/usr/share/doc/qmod/installed-files

fail() {
  echo "install.sh: $1" >&2
  exit "${2:-1}"
}

booted() { [ -d /run/systemd/system ]; }

act_on_units() { systemctl "$1" qmod.service 'qmod@*.service' qmod-web.service; }

install_qmod() {
  "$root/usr/bin/qmod" --version >/dev/null 2>&1 ||
    fail "this qmod does not run here. It needs a 64-bit system of its own architecture with glibc 2.31 or newer; this is $(uname -m)."
  upgrading=$([ -e $list ] && echo yes || echo no)
  files=$(cd "$root" && find usr -type f | sed 's#^#/#')

  # Each file arrives under another name and is then renamed, so a power cut leaves the old one or the new.
  echo "$files" | while read -r file; do
    install -D -m "$(if [ -x "$root$file" ]; then echo 755; else echo 644; fi)" "$root$file" "$file.new"
    sync "$file.new"
    mv -f "$file.new" "$file"
  done
  [ "$upgrading" = no ] || grep -vxF "$files" $list | xargs -r -d '\n' rm -f
  echo "$files" >$list

  systemd-sysusers qmod.conf
  [ -e $configuration ] || install -D -m 640 -g qmod "$root$configuration" $configuration
  [ -e $cameras ] || install -d -m 2750 -g qmod $cameras
  [ "$upgrading" = yes ] || systemctl --quiet enable qmod.service
  if booted; then
    { udevadm control --reload && udevadm trigger --settle -s gpio -s i2c-dev -s dma_heap; } 2>/dev/null || true
    systemctl daemon-reload
    if [ "$upgrading" = yes ]; then act_on_units try-restart; else systemctl start qmod.service; fi ||
      fail "qmod is installed but did not start. See: journalctl -u 'qmod*'"
  fi
  echo "qmod is installed. See: sudo qmod status"
}

remove_qmod() {
  [ -e $list ] || fail "qmod was not installed by this script."
  if booted; then act_on_units stop; fi
  systemctl --quiet disable qmod.service qmod@.service qmod-web.service
  xargs -d '\n' rm -f <$list
  rm -rf /usr/share/doc/qmod /usr/lib/qmod
  if booted; then systemctl daemon-reload; fi
  echo "qmod is removed. The settings in /etc/qmod and the events in /var/lib/qmod are kept."
}

case $* in
  '') action=install_qmod ;;
  --remove) action=remove_qmod ;;
  *) fail "usage: sudo ./install.sh [--remove]" 2 ;;
esac
[ "$(id -u)" = 0 ] || fail "run this with sudo."
command -v systemd-sysusers >/dev/null || fail "qmod's service needs systemd."
[ ! -e /var/lib/dpkg/info/qmod.md5sums ] || fail "qmod is installed as a package. Use apt to upgrade or remove it."
umask 022
$action
