# shellcheck shell=bash
# Shared by the camera cases.
# shellcheck source=tests/rig/guest/overlay/usr/local/lib/rig.sh
source /usr/local/lib/rig.sh

# configure LINE...: the [camera] section. Small frames and a small working size keep the emulated board quick.
configure() {
  [[ $* == *width* ]] || set -- 'width = 160' "$@"
  mkdir -p /etc/qmod
  printf '%s\n' '[detection]' 'working_width = 96' '[camera]' "$@" >/etc/qmod/qmod.toml
}

# Prints a by-id link to the webcam. udev's own by-path link is no use: all of vivid's nodes compete for it.
webcam_link() {
  mkdir -p /run/udev/rules.d
  echo 'ATTR{name}=="vivid-000-vid-cap", SYMLINK+="v4l/by-id/webcam"' >/run/udev/rules.d/90-webcam.rules
  udevadm control --reload
  udevadm trigger --settle /dev/video0
  echo /dev/v4l/by-id/webcam
}

unplug() { echo vivid.0 >/sys/bus/platform/drivers/vivid/unbind; }

plug() {
  echo vivid.0 >/sys/bus/platform/drivers/vivid/bind
  udevadm settle
}

# status FILTER: the service's status satisfies a jq filter.
status() { qmod status --json 2>/dev/null | jq -en "input | $1" >/dev/null; }

# fault WORDS: a standing camera fault has these words.
fault() { status "any(.faults[]; .kind == \"camera\" and (.message | test(\"$1\")))"; }

watching() { status ".state == \"watching\" and all(.faults[]; .kind != \"camera\") and (${1:-true})"; }

# says WORDS COMMAND...: the command prints these words, whatever its status.
says() {
  local output
  output=$("${@:2}" 2>&1)
  [[ $output == *"$1"* ]] || { echo "$output" && false; }
}

# shows BARS: the picture has eight upright bars, each given as three bits for red, green and blue.
shows() {
  local seen
  seen=$(COLORTERM=truecolor qmod snapshot --columns 8 | tail -n 1 | grep -aoE '48;2(;[0-9]+){3}' |
    awk -F';' '{ printf "%s%d%d%d", (NR > 1 ? " " : ""), ($3 > 100), ($4 > 100), ($5 > 100) }')
  [[ $seen == "$1" ]] || { echo "the picture is: $seen" && false; }
}

shows_colour_bars() { shows '111 110 011 010 101 100 001 000'; }

descriptors() { find "/proc/$(</sys/fs/cgroup/system.slice/qmod.service/cgroup.procs)/fd" -mindepth 1 | wc -l; }
