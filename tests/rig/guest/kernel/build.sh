#!/bin/bash
# build.sh FOLDER: Debian 12's arm64 kernel, the modules that make the virtual hardware, and an initramfs.
set -euo pipefail
here=$(realpath "$(dirname "$0")")
# shellcheck source=deploy/build/common.sh
source "$here/../../../../deploy/build/common.sh"
# shellcheck source=deploy/build/debian.sh
source "$REPO/deploy/build/debian.sh"

out=$1
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$work"/{tree,modules,initrd/{bin,dev,modules,new}}
host=$(dpkg --print-architecture)

say "Building the emulated board's kernel (once)"
debian_open "$work/apt" bookworm arm64 "$host"
version=$(apt-cache "${APT[@]}" -q=0 depends linux-image-arm64 | sed -n 's/.*Depends: linux-image-//p' | sed -n 1p)
cd "$work"
apt-get "${APT[@]}" download "linux-image-$version" "linux-headers-$version" "linux-headers-${version%-arm64}-common" \
  "linux-kbuild-6.1:$host" linux-source-6.1 v4l2loopback-dkms busybox-static
debian_unpack tree {linux-image,linux-headers,linux-kbuild,v4l2loopback,busybox}*.deb
cp "tree/boot/vmlinuz-$version" "$out/vmlinuz"

# Debian's kernel is built without these.
sources=$work/tree/usr/src
dpkg-deb --fsys-tarfile linux-source*.deb | tar -xO ./usr/src/linux-source-6.1.tar.xz | xz -dc -T0 |
  tar -x -C modules --transform 's#.*/##' \
    linux-source-6.1/{drivers/gpio/{gpio-sim.c,gpiolib.h},kernel/irq/irq_sim.c,drivers/i2c/i2c-stub.c}
cp "$sources"/v4l2loopback-*/*.[ch] "$here/i2c-rig.c" modules/
# Upstream, irq_sim can only be built in: it has no licence tag and calls a function that is not exported.
sed -i 's/irq_to_desc(irqnum)/irq_data_to_desc(irq_get_irq_data(irqnum))/' modules/irq_sim.c
printf '#include <linux/module.h>\nMODULE_LICENSE("GPL");\n' >>modules/irq_sim.c
printf 'obj-m += v4l2loopback.o gpio-sim.o irq_sim.o i2c-stub.o i2c-rig.o\nCFLAGS_i2c-rig.o += -Werror\n' >modules/Kbuild
# The packaged Makefile includes an absolute path.
echo "include $sources/linux-headers-${version%-arm64}-common/Makefile" >"$sources/linux-headers-$version/Makefile"
make -s -j"$(nproc)" -C "$sources/linux-headers-$version" M="$work/modules" ARCH=arm64 \
  CROSS_COMPILE=aarch64-linux-gnu- CC=aarch64-linux-gnu-gcc modules
aarch64-linux-gnu-strip --strip-debug modules/*.ko
install -D -m 644 -t "tree/lib/modules/$version/extra" modules/*.ko
depmod -b tree "$version"

# The files of the named modules and of all that they need, in loading order.
module_files() {
  modprobe -d "$work/tree" -S "$version" -C /dev/null -a --show-depends "$@" | awk '$1 == "insmod" && !seen[$2]++ { print $2 }'
}
boot_modules=(virtio_pci virtio_blk crc32c_generic ext4 9pnet_virtio 9p)
module_files "${boot_modules[@]}" vivid v4l2loopback gpio-sim i2c-stub i2c-rig i2c-dev configfs autofs4 \
  virtio_console i6300esb softdog loop vfat nls_cp437 nls_ascii nls_utf8 | while read -r file; do
  install -D -m 644 "$file" "$out${file#"$work/tree"}"
done
cp "tree/lib/modules/$version"/modules.{order,builtin,builtin.modinfo} "$out/lib/modules/$version/"
depmod -b "$out" "$version"

cp tree/bin/busybox initrd/bin/
install -m 755 "$here/init" initrd/
module_files "${boot_modules[@]}" | while read -r file; do
  cp "$file" initrd/modules/
  echo "${file##*/}"
done >initrd/modules/order
(cd initrd && find . | cpio -o -H newc -R 0:0 --quiet) >"$out/initrd.cpio"
