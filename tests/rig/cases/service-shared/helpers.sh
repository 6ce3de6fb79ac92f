# shellcheck shell=bash
# For the cases that run the service on the footage from prepare.sh.
# shellcheck source=tests/rig/guest/overlay/usr/local/lib/rig.sh
source /usr/local/lib/rig.sh

# show quiet|crossing: the feeder opens the link anew each time it has played the file through.
show() { ln -sfn "/share/$1.raw" /run/footage.raw; }

start_camera() {
  show quiet
  vfeed /dev/video10 YUYV 128 96 5 /run/footage.raw &
  feeder=$!
}

stop_camera() { kill "$feeder"; }

# configure <<< SECTIONS: writes the configuration, with a camera and a detector that suit the emulator.
configure() {
  mkdir -p /etc/qmod
  {
    printf '[camera]\nsource = "/dev/video10"\nstall_timeout = 10\n[detection]\nworking_width = 128\n'
    cat
    # On a busy host it falls behind, which is a fault.
    printf '\n[classifier]\nenabled = %s\n' "${CLASSIFIES:-false}"
  } >/etc/qmod/qmod.toml
}

# Not jq -e, which passes on no input.
status_is() { [[ $(qmod status --json 2>/dev/null | jq "$1") == true ]]; }

unit() { systemctl show --value --property "$1" qmod; }

times_logged() { journalctl -b -u qmod -o cat | grep -cE "$1"; }

logged_times() { (($(times_logged "$2") == $1)); }

# watch_frames COUNT: waits until the detector has seen that many more.
watch_frames() {
  eventually "the service is watching" status_is '.state == "watching"'
  eventually "$1 more frames are watched" status_is ".frames >= $(qmod status --json | jq .frames) + $1"
}

# cause_event: lets the object cross, and waits until the scene is quiet again.
cause_event() {
  local before
  before=$(qmod status --json | jq .events)
  show crossing
  eventually "an event is raised" status_is ".events > $before"
  show quiet
  eventually "the event ends" status_is '.motion == false and .last_event.end != null'
}

reload() {
  local before
  before=$(times_logged '^(Reloaded /|Keeping the old)')
  systemctl reload qmod
  eventually "the reload is answered" logged_times $((before + 1)) '^(Reloaded /|Keeping the old)'
}

start_gpio_trace() {
  echo 1 >/sys/kernel/tracing/events/gpio/gpio_value/enable
  : >/sys/kernel/tracing/trace
}

# levels_written OFFSET: every level that the kernel has driven on a header line since the trace began, such as 1101.
levels_written() {
  local base
  base=$(sed -n 's/.*GPIOs \([0-9]*\)-.*pinctrl-bcm2711.*/\1/p' /sys/kernel/debug/gpio)
  sed -n "s/.*gpio_value: $((base + $1)) set \([01]\)$/\1/p" /sys/kernel/tracing/trace | tr -d '\n'
}

# trace_is OFFSET PATTERN
trace_is() { [[ $(levels_written "$1") =~ ^$2$ ]]; }
