#!/bin/bash
# build.sh KERNEL_FOLDER SUITE FOLDER: an arm64 Debian disk, FOLDER/rootfs.img.
# Packages are only unpacked, so no arm64 code runs on the host.
set -euo pipefail
here=$(realpath "$(dirname "$0")")
((EUID == 0)) || exec fakeroot "$0" "$@"
# shellcheck source=deploy/build/common.sh
source "$here/../../../deploy/build/common.sh"
# shellcheck source=deploy/build/debian.sh
source "$REPO/deploy/build/debian.sh"

kernel=$1 suite=$2 out=$3
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
root=$work/root
umask 022

say "Building a $suite guest (once)"
debian_open "$work/apt" "$suite" arm64
apt-get "${APT[@]}" install -y --download-only --no-install-recommends \
  base-files base-passwd bash dash coreutils util-linux mount grep sed mawk findutils diffutils procps psmisc libc-bin \
  tar gzip dpkg init-system-helpers perl-base systemd systemd-sysv udev dbus kmod v4l-utils gpiod i2c-tools \
  busybox-static libstdc++6 zlib1g strace gojq mosquitto mosquitto-clients
for folder in bin sbin lib; do
  mkdir -p "$root/usr/$folder"
  ln -s "usr/$folder" "$root/$folder"
done
debian_unpack "$root" "$work"/apt/cache/archives/*.deb

# What dpkg and the maintainer scripts would have done.
mkdir -p "$root"/var/lib/dpkg/{info,updates} "$root"/{share,usr/local/bin}
echo 1 >"$root/var/lib/dpkg/info/format"
for package in "$work"/apt/cache/archives/*.deb; do
  printf 'Status: install ok installed\n%s\n\n' "$(dpkg-deb --field "$package")"
done | tee "$root/var/lib/dpkg/status" | awk -v info="$root/var/lib/dpkg/info/" '
  /^Package: / { name = $2 }
  /^Multi-Arch: same/ { name = name ":arm64" }
  /^$/ { printf "" > (info name ".list"); close(info name ".list") }'
cp "$root/usr/share/base-passwd/passwd.master" "$root/etc/passwd"
cp "$root/usr/share/base-passwd/group.master" "$root/etc/group"
cp "$root/usr/share/libc-bin/nsswitch.conf" "$root/etc/"
ln -sf mawk "$root/usr/bin/awk"
# The cases poll with it, and it starts in a tenth of the time that jq 1.6 takes.
ln -s gojq "$root/usr/bin/jq"
rm -rf "$root/var/run"
ln -s /run "$root/var/run"
echo rig >"$root/etc/hostname"
echo '127.0.0.1 localhost rig' >"$root/etc/hosts"
echo 0123456789abcdef0123456789abcdef >"$root/etc/machine-id"

cp -r "$here/overlay/." "$root/"
cp -r "$kernel/lib/modules" "$root/usr/lib/"
aarch64-linux-gnu-gcc -O2 -static -o "$root/usr/local/bin/vfeed" "$here/vfeed.c"
units=$root/etc/systemd/system
mkdir -p "$units"/{sysinit,multi-user}.target.wants
ln -s ../rig-hw.service "$units/sysinit.target.wants/"
ln -s ../rig-test.service "$units/multi-user.target.wants/"
# These only make the boot slower.
for unit in getty.target serial-getty@.service ldconfig.service dev-{hugepages,mqueue}.mount modprobe@{drm,dm_mod,efi_pstore,fuse}.service \
  systemd-{logind,firstboot,journal-catalog-update,hwdb-update,update-utmp,update-utmp-runlevel,random-seed}.service; do
  ln -sf /dev/null "$units/$unit"
done

mke2fs -q -t ext4 -d "$root" "$out/rootfs.img" 2G >/dev/null
