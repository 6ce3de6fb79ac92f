#!/bin/bash
# Makes a copy of a Raspberry Pi OS image that boots straight into qmod. It needs no root: nothing is mounted.
set -euo pipefail
here=$(realpath "$(dirname "$0")")
# shellcheck source=deploy/build/common.sh
source "$here/../build/common.sh"
# shellcheck source=deploy/build/compile.sh
source "$REPO/deploy/build/compile.sh"
# shellcheck source=deploy/image/system.sh
source "$here/system.sh"

usage() {
  cat <<'TEXT'
Usage: ./build.sh image IMAGE [OPTION...]

Copies a 64-bit Raspberry Pi OS image (.img or .img.xz) and adds qmod to the copy.

  --config FILE     Put this configuration on the boot partition
  --no-check        Do not check it first; for one that names files which only the board has
  --no-ffmpeg       The board is not to fetch ffmpeg, which video and network cameras need
  --package DEB     Add this arm64 package, in place of building one
  --out FILE        The new image. Default: NAME-qmod.img, beside the original
  --time-zone ZONE  Such as Europe/Paris. Default: this machine's

A way in. Without these, the card has no login:
  --user NAME                 A login with sudo, and SSH. It needs one of the next two.
  --ssh-key FILE              A public key, such as ~/.ssh/id_ed25519.pub; may be repeated. SSH then takes no password.
  --password-file FILE        The login's password, on the file's first line
  --hostname NAME
  --wifi NAME                 A WPA2 or open network. Its password is asked for.
  --wifi-country CODE         Needed with --wifi: two letters, such as GB
  --wifi-password-file FILE   Read the password from here. An empty file stands for an open network.
  --wifi-hidden               The network does not announce its name
TEXT
}

read_arguments() {
  image='' config='' package='' out='' time_zone='' check=yes ffmpeg=yes access=()
  while (($#)); do
    case $1 in
      -h | --help) usage && exit ;;
      --no-check) check=no ;;
      --no-ffmpeg) ffmpeg=no ;;
      --config | --package | --out)
        (($# > 1)) || die "$1 needs a file name." 2
        printf -v "${1#--}" %s "$2"
        shift
        ;;
      --time-zone)
        is_zone_name "${2:-}" || die "--time-zone needs a name such as Europe/Paris." 2
        time_zone=$2
        shift
        ;;
      --wifi-hidden) access+=("$1") ;;
      --user | --ssh-key | --password-file | --hostname | --wifi | --wifi-country | --wifi-password-file)
        (($# > 1)) || die "$1 needs a value." 2
        access+=("$1=$2")
        shift
        ;;
      --password | --password=* | --wifi-password | --wifi-password=*)
        die "other users can read a command line. Put the password in a file, and use ${1%%=*}-file." 2
        ;;
      -*) die "'$1' is not an option. See ./build.sh image --help." 2 ;;
      *)
        [[ -z $image ]] || die "give one image. A configuration goes after --config." 2
        image=$1
        ;;
    esac
    shift
  done
  [[ -n $image ]] || { usage >&2 && exit 2; }
  for file in "$image" "$config" "$package"; do
    [[ -z $file || (-f $file && -r $file) ]] || die "$file is not a file that can be read." 2
  done
  local stem=${image%.xz}
  out=${out:-${stem%.img}-qmod.img}
  [[ ! -e $out ]] || die "$out exists already. Remove it, or name another file with --out." 2
}

check_package() {
  [[ $(dpkg-deb --field "$package" Package Architecture 2>/dev/null) == $'Package: qmod\nArchitecture: arm64' ]] ||
    die "$package is not qmod's arm64 package. Make one with ./build.sh package linux-arm64." 2
  [[ -n $config && $check == yes ]] || return 0
  dpkg-deb --extract "$package" "$work/package"
  runner_for linux-arm64
  "${RUNNER[@]}" "$work/package/usr/bin/qmod" config check --config "$config" >&2 ||
    die "$config was not accepted. If it names files that only the board has, add --no-check." 2
}

copy_image() {
  say "Copying $image"
  if [[ $image == *.xz ]]; then
    xz --decompress --stdout --threads=0 <"$image" >"$work/disk" ||
      die "$image could not be unpacked. Check the download and the free space."
  else
    cp --sparse=always --no-preserve=mode -- "$image" "$work/disk"
  fi
}

# partition_offset TYPES: where the first partition of one of these types starts, in bytes. It must lie within the image.
partition_offset() {
  local start size
  read -r start size < <(sfdisk --dump "$work/disk" 2>/dev/null |
    sed -En "s/.*start= *([0-9]+), size= *([0-9]+), type=($1)(,.*)?$/\1 \2/p") ||
    die "$image is not a Raspberry Pi OS image: it needs a FAT boot partition and a Linux one."
  (((start + size) * 512 <= $(stat -c %s "$work/disk"))) || die "$image is cut short. Download it again."
  echo $((start * 512))
}

# Runs debugfs on the root partition. It exits with 0 whatever happens, so its work is checked afterwards.
on_root() { (cd "$work" && debugfs "$@" "disk?offset=$root_offset" 2>/dev/null); }

# Before 1.47, e2fsck refuses the orphan_file feature of newer images. What was written has been read back all the same.
root_is_sound() {
  local said
  said=$(cd "$work" && LC_ALL=C e2fsck -fn "disk?offset=$root_offset" 2>&1) && return
  [[ $said == *"unsupported feature"* ]] && say "This e2fsck is older than the image, so the file system was not checked."
}

on_boot() { (cd "$work" && "$1" -i "disk@@$boot_offset" "${@:2}"); }

add_access() {
  local name
  mkdir "$work/boot"
  for name in cmdline.txt user-data firstrun.sh custom.toml userconf userconf.txt; do
    on_boot mcopy "::$name" boot/ 2>/dev/null || true
  done
  python3 "$here/access.py" --boot "$work/boot" --boot-mount "$boot_mount" "$work/access"
  ((${#access[@]})) || return 0
  [[ ! -e $work/boot/firstrun.sh ]] || root_has /usr/lib/raspberrypi-sys-mods/imager_custom regular ||
    die "$image is too old to take a login or Wi-Fi. Download a newer release of Raspberry Pi OS."
  (cd "$work" && on_boot mcopy -o boot/* ::) || die "the boot partition of $image is full or damaged."
}

add_package() {
  root_has /usr/lib/aarch64-linux-gnu directory ||
    die "$image holds no 64-bit Arm system. qmod needs the 64-bit edition of Raspberry Pi OS."
  put_on_root /usr/local/share/qmod-first-boot.deb <"$package"
  enable_unit qmod-first-boot.service
  [[ $ffmpeg == yes ]] || return 0
  # The first boot may have no network, so dpkg installs qmod alone, without what it recommends.
  put_on_root /usr/local/share/qmod-get-ffmpeg.sh <"$here/qmod-get-ffmpeg.sh"
  enable_unit qmod-get-ffmpeg.service
}

read_arguments "$@"
need e2fsprogs fdisk mtools openssl python3 xz-utils
# Beside the result, which then appears whole by a rename; /tmp is often too small for an image.
work=$(mktemp -d "$(realpath -m -- "$out").XXXXXX") || die "cannot write $out. Name another file with --out."
trap 'rm -rf "$work"' EXIT
python3 "$here/access.py" "${access[@]}" "$work/access"

if [[ -z $package ]]; then
  "$REPO/deploy/build/package.sh" linux-arm64
  package=$ARTIFACTS/qmod_$(product_version)_arm64.deb
fi
check_package
copy_image
boot_offset=$(partition_offset 'b|c|e')
root_offset=$(partition_offset 83)
add_package
boot_mount=$(boot_mount_point)
if [[ -n $boot_mount ]]; then
  close_boot_partition
elif [[ -n $config ]] || ((${#access[@]})); then
  die "the fstab of $image mounts no boot partition, so nothing there would be read. Start from a fresh download."
fi
set_time_zone
enable_watchdog
root_is_sound || die "the root partition of $image is damaged. Start from a fresh download."
add_access
if [[ -n $config ]]; then
  on_boot mcopy -o - ::qmod.toml <"$config" || die "the boot partition of $image is full or damaged."
fi
# It holds passwords, or the Wi-Fi key and the login's hash.
if [[ -n $config ]] || ((${#access[@]})); then chmod 600 "$work/disk"; fi
mv -- "$work/disk" "$out"
say "Made $out. Write it to a card; qmod starts at the first boot."
