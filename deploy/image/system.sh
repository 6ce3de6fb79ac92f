# shellcheck shell=bash
# The settings that add-qmod.sh makes on the image's root partition, where every release reads them alike.
# shellcheck disable=SC2154 # add-qmod.sh sets here, image, work and the options.

root_has() { on_root -R "stat $1" | grep -E "Type: ($2)" >/dev/null; }

# put_on_root PATH: makes standard input that file, for all to read.
put_on_root() {
  install -m 644 /dev/stdin "$work/file"
  root_has "${1%/*}" directory || on_root -w -R "mkdir ${1%/*}" >/dev/null
  printf '%s\n' "rm $1" "cd ${1%/*}" "write file ${1##*/}" | on_root -w -f - >/dev/null
  on_root -R "cat $1" | cmp -s - "$work/file" || die "the root partition of $image is full or damaged."
}

# enable_unit NAME: one of this folder's, which then starts at boot.
enable_unit() {
  local units=/etc/systemd/system
  put_on_root "$units/$1" <"$here/$1"
  printf '%s\n' "cd $units/multi-user.target.wants" "rm $1" "symlink $1 $units/$1" | on_root -w -f - >/dev/null
  root_has "$units/multi-user.target.wants/$1" symlink || die "the root partition of $image is full or damaged."
}

# /boot until bullseye, and /boot/firmware since. Nothing if fstab does not say.
boot_mount_point() {
  on_root -R 'cat /etc/fstab' | awk '$1 !~ /^#/ && $2 ~ /^\/boot(\/firmware)?$/ && $3 == "vfat" { at = $2 } END { print at }'
}

# The group qmod's number, or a free one midway between those that adduser and systemd give out first.
group_number() {
  on_root -R 'cat /etc/group' | awk -F: '
    { taken[$3] = 1 } $1 == "qmod" { own = $3 }
    END { for (free = 500; free in taken; free++) {} print own ? own : free }'
}

# FAT has no permissions but those of its mount. It holds qmod.toml, the Wi-Fi key and the login's hash.
close_boot_partition() {
  local group fstab
  group=$(group_number)
  put_on_root /etc/sysusers.d/qmod-first-boot.conf <<<"g qmod $group"
  fstab=$(on_root -R 'cat /etc/fstab' | awk -v at="$boot_mount" -v group="$group" '
    $1 !~ /^#/ && $2 == at { $4 = "," $4; gsub(/,(gid|fmask)=[^,]*/, "", $4); $4 = substr($4 ",gid=" group ",fmask=0027", 2) }
    { print }')
  put_on_root /etc/fstab <<<"$fstab"
}

# A kernel that hangs would leave a relay closed for good. A Pi's watchdog counts to 15 s; a release's own setting comes later.
enable_watchdog() { put_on_root /etc/systemd/system.conf.d/10-qmod-watchdog.conf <<<$'[Manager]\nRuntimeWatchdogSec=14'; }

is_zone_name() { [[ $1 =~ ^[A-Z][A-Za-z0-9_+-]*(/[A-Za-z0-9_+-]+)*$ ]]; }

own_time_zone() {
  local zone
  for zone in "${TZ:-}" "$(readlink /etc/localtime)" "$(cat /etc/timezone 2>/dev/null)"; do
    zone=${zone#:}
    if is_zone_name "${zone##*zoneinfo/}"; then
      echo "${zone##*zoneinfo/}"
      return
    fi
  done
}

# Raspberry Pi OS comes set to London, which would shift every schedule and the time in every alert.
set_time_zone() {
  local zone=${time_zone:-$(own_time_zone)}
  if ! is_zone_name "$zone" || ! root_has "/usr/share/zoneinfo/$zone" 'regular|symlink'; then
    [[ -z $time_zone ]] || die "the image knows no time zone '$zone'. Give one such as Europe/Paris." 2
    say "The image keeps its own time zone, as it does not know this machine's. --time-zone sets another."
    return
  fi
  printf '%s\n' 'cd /etc' 'rm localtime' "symlink localtime /usr/share/zoneinfo/$zone" | on_root -w -f - >/dev/null
  root_has /etc/localtime symlink || die "the root partition of $image is full or damaged."
  put_on_root /etc/timezone <<<"$zone"
  say "The time zone is $zone."
}
