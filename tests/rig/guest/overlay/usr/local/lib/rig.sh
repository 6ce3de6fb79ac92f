# shellcheck shell=bash
# For a case's test.sh: source /usr/local/lib/rig.sh

# Nothing is ever written here. Waiting for it takes no new process, which is slow under emulation.
exec {silence}<> <(:)

fail() {
  echo "FAIL: $*"
  exit 1
}

# expect WHAT COMMAND...
expect() {
  "${@:2}" || fail "$1"
  echo "ok: $1"
}

# eventually WHAT COMMAND...: waits for the command to succeed, for $PATIENCE seconds at most.
eventually() {
  local deadline=$((SECONDS + ${PATIENCE:-180}))
  until "${@:2}"; do
    ((SECONDS < deadline)) || fail "$1 (timed out)"
    read -rt 0.5 -u "$silence"
  done
  echo "ok: $1"
}

not() { ! "$@"; }

# logged PATTERN: the service has written a matching line in this boot.
logged() { journalctl -b -u qmod -o cat | grep -E "$1" >/dev/null; }

# line_is OFFSET LEVEL
line_is() { [[ $(<"/run/simgpio/sim_gpio$1/value") == "$2" ]]; }

# Boots again with the disk as it is, and runs test.sh from the top. Needs REBOOTS=yes in case.conf.
reboot_board() {
  journalctl -b -o short-monotonic >>/share/journal.txt
  systemctl reboot
  sleep infinity
}
