#!/bin/bash
# Lays the guest out as Raspberry Pi OS is: a DOS table, FAT32 at /boot/firmware, then ext4. Then adds qmod as a user would.
set -euo pipefail
readonly MIB=$((1 << 20))

truncate -s $((80 * MIB + $(stat -c %s "$GUEST_DISK"))) 'pi os.img'
printf 'label: dos\nstart=8MiB, size=72MiB, type=c\nstart=80MiB, type=83\n' | sfdisk --quiet 'pi os.img'
mformat -i "pi os.img@@$((8 * MIB))" -F -T $((72 * MIB / 512)) -v bootfs ::
cp --sparse=always 'pi os.img' no-system.img
dd if="$GUEST_DISK" of='pi os.img' bs=1M seek=80 conv=sparse,notrunc status=none
echo '/dev/vda1 /boot/firmware vfat defaults 0 0' >fstab
printf '%s\n' 'mkdir /usr/local/share' 'mkdir /boot/firmware' 'cd /etc' 'write fstab fstab' |
  debugfs -w -f - "pi os.img?offset=$((80 * MIB))" >/dev/null 2>&1

"$REPO/deploy/build/assemble.sh" "$QMOD_ARM64" linux-arm64 "$SHARE" 1.0
add_qmod() { "$REPO/build.sh" image --package qmod_1.0_arm64.deb --out disk.img "$@"; }

# refuses MESSAGE ARGUMENT...
refuses() {
  local said
  if said=$(add_qmod "${@:2}" 2>&1) || [[ $said != *"$1"* ]] || compgen -G 'disk.img*'; then
    echo "FAIL: expected '$1' and no image, but got: $said"
    exit 1
  fi
  echo "ok: refused with '$1'"
}

echo 'camera.sorce = "auto"' >wrong.toml
head -c $((100 * MIB)) 'pi os.img' | xz -0 >short.img.xz
refuses "was not accepted" 'pi os.img' --config wrong.toml
refuses "not a Raspberry Pi OS image" wrong.toml
refuses "cut short" short.img.xz
refuses "no 64-bit Arm system" no-system.img

# As Notepad saves it.
printf '\xef\xbb\xbf[[output]]\r\nname = "led"\r\nrole = "heartbeat"\r\nline = 27\r\n' >mine.toml
add_qmod 'pi os.img' --config mine.toml
rm fstab 'pi os.img' no-system.img short.img.xz
