#!/bin/bash
# Makes small images in the layouts of bullseye, bookworm and trixie, and checks what ./build.sh image leaves in them.
# shellcheck disable=SC2016 # Dollar signs in single quotes are data here.
set -uo pipefail
# shellcheck source=deploy/build/common.sh
source "$(dirname "$0")/../../deploy/build/common.sh"
# shellcheck source=.ci/tally.sh
source "$REPO/.ci/tally.sh"

need e2fsprogs fdisk mtools openssl python3-yaml
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work" || exit

readonly CMDLINE='console=tty1 rootwait' BOOT=$((1 << 20)) ROOT=$((8 << 20)) NETWORK='-a "b'\'' $(c): é'
KEY="ssh-ed25519 $(printf 'A%.0s' {1..68}) me's laptop"
# The example in IEEE 802.11's annex, for the network IEEE and the password "password".
readonly KEY STANDARD_KEY=f42c6fc52df0ebef9ebb4b90b38a5f902e83fe1b135a70e23aed762e9710a12e

# with_root IMAGE MOUNT_POINT: a copy of blank.img with the folder root as its system.
with_root() {
  printf '# A comment\nPARTUUID=1-01  %s  vfat  defaults  0  2\nPARTUUID=1-02  /  ext4  noatime  0  1\n' "$2" >root/etc/fstab
  cp blank.img "$1" && mke2fs -q -F -t ext4 -d root -E offset=$ROOT "$1" 8M
}

make_inputs() {
  mkdir -p root/{usr/lib/aarch64-linux-gnu,usr/local/share,etc/systemd/system/multi-user.target.wants} package/DEBIAN
  printf 'Package: qmod\nArchitecture: arm64\nVersion: 1\nMaintainer: none\nDescription: none\n' >package/DEBIAN/control
  chmod 755 package/DEBIAN && dpkg-deb --build package qmod.deb
  truncate -s 16M blank.img
  printf 'label: dos\nstart=1MiB, size=7MiB, type=c\nstart=8MiB, type=83\n' | sfdisk --quiet blank.img
  mformat -i "blank.img@@$BOOT" -T 14336 :: && mcopy -i "blank.img@@$BOOT" - ::cmdline.txt <<<"$CMDLINE"
  mkdir -p root/usr/{lib/raspberrypi-sys-mods,share/zoneinfo/{Europe,Asia}}
  touch root/usr/share/zoneinfo/{Europe/London,Europe/Paris,Asia/Tokyo}
  ln -s /usr/share/zoneinfo/Europe/London root/etc/localtime
  printf 'root:x:0:\nother:x:500:\n' >root/etc/group
  with_root ancient.img /boot
  touch root/usr/lib/raspberrypi-sys-mods/imager_custom
  with_root bullseye.img /boot && with_root bookworm.img /boot/firmware && with_root unmounted.img /mnt
  cp bookworm.img trixie.img && mcopy -i "trixie.img@@$BOOT" - ::user-data <<<$'#cloud-config\n\n#hostname: raspberrypi'
  # As Notepad saves them.
  printf '\xef\xbb\xbf%s\r\n' "$KEY" >key.pub && printf '\xef\xbb\xbfpassword\r\n' >secret
  echo '-----BEGIN OPENSSH PRIVATE KEY-----' >key
}

# add IMAGE OPTION...: leaves the new boot partition's files in boot/.
add() {
  rm -rf out.img boot && mkdir boot
  "$REPO/build.sh" image "$@" --package qmod.deb --out out.img </dev/null 2>&1 && mcopy -i "out.img@@$BOOT" '::*' boot/
}

on_root() { debugfs -R "$1" "out.img?offset=$ROOT" 2>/dev/null; }

has() { /usr/bin/python3 -c "import sys, yaml; it = yaml.safe_load(open(sys.argv[1], 'rb')); assert $2, it" "boot/$1" "${@:3}"; }

trixie_gets_cloud_init() {
  add trixie.img --user pat --ssh-key key.pub --hostname gate --wifi IEEE --wifi-country gb --wifi-password-file secret &&
    has user-data 'it["hostname"] == "gate" and it["user"]["name"] == "pat" and it["ssh_pwauth"] is False' &&
    has user-data 'it["user"]["ssh_authorized_keys"] == sys.argv[2:] and "ssh" in it["runcmd"][0]' "$KEY" &&
    has network-config 'it["network"]["wifis"]["wlan0"]["access-points"]["IEEE"]["password"] == sys.argv[2]' $STANDARD_KEY &&
    [[ $(<boot/cmdline.txt) == "$CMDLINE cfg80211.ieee80211_regdom=GB" && $(stat -c %a out.img) == 600 ]] &&
    add trixie.img --user pat --password-file secret --wifi "$NETWORK" --wifi-country GB --wifi-password-file /dev/null &&
    has user-data 'it["user"]["passwd"].startswith("$6$") and it["ssh_pwauth"] and not it["user"]["lock_passwd"]' &&
    has network-config 'it["network"]["wifis"]["wlan0"]["access-points"] == {sys.argv[2]: {"hidden": False}}' "$NETWORK"
}

# The script is run, with stand-ins for the system's helpers that print what they are given.
bookworm_gets_a_script() {
  add bookworm.img --user pat --ssh-key key.pub --hostname gate --wifi "$NETWORK" --wifi-country GB \
    --wifi-password-file <(echo $STANDARD_KEY) && grep -q ' systemd.run=/boot/firmware/firstrun.sh ' boot/cmdline.txt &&
    sed -i -E "s|^/usr/lib/[a-z-]+/|printf '%s\\\\n' |" boot/firstrun.sh &&
    diff <(bash boot/firstrun.sh) <(printf '%s\n' imager_custom set_hostname gate imager_custom enable_ssh -k "$KEY" \
      userconf pat '*' imager_custom set_wlan "$NETWORK" $STANDARD_KEY GB) &&
    [[ ! -e boot/firstrun.sh && $(<boot/cmdline.txt) == "$CMDLINE cfg80211.ieee80211_regdom=GB" ]]
}

bullseye_finds_its_script() {
  add bullseye.img --hostname gate && grep -q ' systemd.run=/boot/firstrun.sh ' boot/cmdline.txt
}

sudo_asks_for_a_password_if_there_is_one() {
  add trixie.img --user pat --password-file secret && has user-data 'it["user"]["sudo"] is None' &&
    add trixie.img --user pat --ssh-key key.pub && has user-data '"NOPASSWD" in it["user"]["sudo"]' &&
    add bookworm.img --user pat --password-file secret && grep -q '^rm -f /etc/sudoers.d/010_pi-nopasswd' boot/firstrun.sh
}

zone_is() { [[ $(on_root 'stat /etc/localtime') == *"\"/usr/share/zoneinfo/$1\""* ]]; }

gets_a_time_zone() {
  TZ=Asia/Tokyo add bookworm.img && zone_is Asia/Tokyo && [[ $(on_root 'cat /etc/timezone') == Asia/Tokyo ]] &&
    TZ=Asia/Tokyo add trixie.img --time-zone Europe/Paris && zone_is Europe/Paris &&
    [[ $(TZ=Africa/Lagos add trixie.img) == *'keeps its own time zone'* ]] && zone_is Europe/London
}

# The second time, it starts from an image that has qmod already.
keeps_secrets_from_other_users() {
  local from lines=$'\nPARTUUID=1-01 /boot/firmware vfat defaults,gid=501,fmask=0027 0 2\nPARTUUID=1-02 '
  for from in bookworm.img again.img; do
    add $from --config secret --no-check && [[ $(stat -c %a out.img) == 600 ]] &&
      [[ $(on_root 'cat /etc/fstab') == *"$lines"* ]] &&
      [[ $(on_root 'cat /etc/sysusers.d/qmod-first-boot.conf') == 'g qmod 501' ]] && mv out.img again.img || return
  done
}

gets_a_watchdog() {
  add bookworm.img && on_root 'cat /etc/systemd/system.conf.d/10-qmod-watchdog.conf' | grep -x RuntimeWatchdogSec=14
}

# The script is run as the card has it. Stand-ins note what they are given: a route comes late, and apt fails once.
gets_ffmpeg_once_there_is_a_network() {
  local unit=qmod-get-ffmpeg.service program
  add bookworm.img --no-ffmpeg && [[ -z $(on_root "stat /etc/systemd/system/$unit") ]] && add bookworm.img &&
    [[ $(on_root "stat /etc/systemd/system/multi-user.target.wants/$unit") == *symlink* ]] || return
  on_root "cat $(on_root "cat /etc/systemd/system/$unit" | sed -n 's#^ExecStart=/bin/sh ##p')" >get.sh
  mkdir stand-ins && : >calls
  for program in ip sleep dpkg apt-get systemctl sync rm; do
    cat >stand-ins/$program <<'SCRIPT' && chmod +x stand-ins/$program
#!/bin/bash
[[ $0 != */ip ]] || { ! grep -q sleep calls || echo default && exit; }
(($# == 0)) || echo "${0##*/} ${*: -1}" >>calls
[[ $* != *'install ffmpeg' ]] || (($(grep -c 'apt-get ffmpeg' calls) > 1))
SCRIPT
  done
  PATH=$PWD/stand-ins:$PATH timeout 60 sh get.sh && diff calls <(
    printf '%s\n' 'sleep 15' 'dpkg --pending' 'apt-get '{update,ffmpeg} 'sleep 15' 'dpkg --pending' 'apt-get '{update,ffmpeg} \
      'systemctl qmod@*.service' "systemctl $unit" 'rm get.sh'
  )
}

warns_of_no_way_in() { [[ $(add bookworm.img) == *'no way in'* && $(add trixie.img --hostname gate) == *'no way in'* ]]; }

# refuses WORDS IMAGE OPTION...
refuses() {
  local said
  if said=$(add "${@:2}") || [[ $said != *"$1"* ]] || compgen -G 'out.img*'; then
    echo "expected '$1' and no image, but got: $said" && false
  fi
}

refuses_mistakes() {
  add trixie.img --hostname gate && mv out.img used.img &&
    refuses 'settings already' used.img --hostname door && refuses 'private key' trixie.img --user pat --ssh-key key &&
    refuses 'needs --ssh-key' trixie.img --user pat && refuses 'needs --wifi-country' trixie.img --wifi home &&
    refuses 'use --wifi-password-file' trixie.img --wifi-password x && refuses '--hostname takes' trixie.img --hostname 'a;b' &&
    refuses 'too old' ancient.img --hostname gate && refuses 'mounts no boot partition' unmounted.img --hostname gate &&
    refuses 'no time zone' trixie.img --time-zone Europe && refuses 'needs a name' trixie.img --time-zone ../../etc/group
}

make_inputs >/dev/null
check "Trixie gets cloud-init's files" trixie_gets_cloud_init
check "Bookworm gets a first-run script" bookworm_gets_a_script
check "Bullseye finds its script" bullseye_finds_its_script
check "sudo asks for a password if there is one" sudo_asks_for_a_password_if_there_is_one
check "The card gets a time zone" gets_a_time_zone
check "A hung board restarts" gets_a_watchdog
check "The board gets ffmpeg once there is a network" gets_ffmpeg_once_there_is_a_network
check "Secrets are kept from other users" keeps_secrets_from_other_users
check "A card with no way in is warned of" warns_of_no_way_in
check "Mistakes are refused" refuses_mistakes
close_tally
