#!/bin/bash
# From a kernel camera, through the detector, to a GPIO line and a saved mask.
# shellcheck source=tests/rig/cases/service-shared/helpers.sh
source /share/helpers.sh

start_camera
start_gpio_trace
configure <<'TOML'
[[output]]
line = 17
active_low = true
TOML
expect "the service starts" systemctl start qmod
watch_frames 40
expect "the relay stays open on the quiet scene" trace_is 17 1
expect "there is no event yet" not test -e /var/lib/qmod/events

show crossing
eventually "the relay closes" line_is 17 0
eventually "the event is announced with the time to switch" logged '^Event 1: motion .* ms after capture'
event=/var/lib/qmod/events/00000001
# On a busy host the event is announced before the disk has answered.
eventually "the event is saved" test -e $event/event.json
expect "a 128x96 mask is saved" test "$(od -An -tu1 -j16 -N8 $event/mask.png | xargs)" = "0 0 0 128 0 0 0 96"
expect "the record describes an object" jq -e '.version == 1 and .area > 0 and .area < 0.3 and .change_frame <= .frame' $event/event.json
expect "a snapshot is taken while it runs" qmod snapshot /share/snapshot.png
qmod status

show quiet
eventually "the relay opens when the scene is quiet again" line_is 17 1
show crossing
eventually "the relay closes for the next object" line_is 17 0
systemctl stop qmod
expect "SIGTERM stops it in good order" logged '^Stopped\.$'
expect "systemd saw a clean stop" test "$(unit Result)" = success
expect "the last level written is off" trace_is 17 '1(01)+1+'
cp -r /var/lib/qmod/events /share/
