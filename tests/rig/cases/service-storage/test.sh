#!/bin/bash
# Storage on real file systems: idle, full, read-only, with a stepped clock, and across a power cut.
# shellcheck source=tests/rig/cases/service-shared/helpers.sh
source /share/helpers.sh

storage_fault() { status_is '.faults | any(.kind == "storage")'; }
events() { find "$1/events" -name event.json | sort | xargs -r cat; }
state_of() { find "$1" -printf '%p %s %C@\n' | md5sum; }

start_camera
if [[ -e /share/announced ]]; then
  expect "an announced event survives a power cut" cmp /share/announced /var/lib/qmod/events/00000001/mask.png
  configure </dev/null
  systemctl start qmod
  watch_frames 10
  expect "it is marked as interrupted" jq -e '.end.reason == "interrupted"' /var/lib/qmod/events/00000001/event.json
  cause_event
  expect "the sequence goes on" test -e /var/lib/qmod/events/00000002/mask.png
  exit
fi

card=/srv/card
mkdir -p $card
mount -t tmpfs -o size=2m,uid=qmod card $card
configure <<TOML
[storage]
directory = "$card"
min_free_megabytes = 0
max_age = 86400
[[output]]
line = 17
TOML
# The first start copies the new file as the last good one. No later start may write.
systemctl start qmod
eventually "the configuration is copied" test -e /var/lib/qmod/last-good/configuration.json
systemctl restart qmod
before=$(state_of $card)
watch_frames 60
expect "an idle service writes nothing" test "$(state_of $card)" = "$before"
expect "not even to another disk" grep -qx 'write_bytes: 0' "/proc/$(unit MainPID)/io"

cat /dev/zero >$card/filler 2>/dev/null
start_gpio_trace
cause_event
expect "on a full disk the relay still closes" trace_is 17 '0?1.*'
expect "and there is a fault" storage_fault
expect "nothing half written is left" test "$(find $card -type f)" = $card/filler
rm $card/filler
eventually "the fault clears once there is room" not storage_fault

show crossing
eventually "the relay closes" line_is 17 1
eventually "the event is saved" logged 'Saved in'
date -s '1970-02-01' >/dev/null
show quiet
eventually "the relay opens after the clock has gone back" line_is 17 0
cause_event
date -s '2040-01-01' >/dev/null
cause_event
expect "clock steps keep the order and the lengths, and expire nothing" jq -es '
  (map(.time[:4]) | .[0] > "2020" and .[0] < "2040" and any(. == "1970") and .[-1] == "2040")
  and map(.sequence) == (map(.sequence) | unique) and all(.end.seconds < 600)' <(events $card)

mount -o remount,ro $card
eventually "a read-only disk is a fault" storage_fault
start_gpio_trace
cause_event
expect "the relay still closes" trace_is 17 '0?1.*'
expect "it never had to be restarted" test "$(unit NRestarts)" = 0
systemctl stop qmod

# The reset takes the page cache with it, as a power cut does.
configure <<<'end_after = 600'
sync
systemctl start qmod
watch_frames 10
show crossing
eventually "an event is announced" logged 'Saved in /var/lib/qmod'
cp /var/lib/qmod/events/00000001/mask.png /share/announced
echo b >/proc/sysrq-trigger
sleep infinity
