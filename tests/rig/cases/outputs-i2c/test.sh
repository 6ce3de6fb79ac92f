#!/bin/bash
# A PCF8574 relay board, judged by the kernel's trace of every byte sent to it.
# shellcheck source=tests/rig/cases/service-shared/helpers.sh
source /share/helpers.sh

chip=/sys/module/i2c_rig/parameters
port_is() { (($(<$chip/port) == $1)); }
bytes_sent() { sed -n 's/.*i2c_write:.*\[\(..\)\]$/\1/p' /sys/kernel/tracing/trace | uniq | xargs; }

modprobe i2c-rig
udevadm settle
# Pin 7 is low, and belongs to someone else.
echo 127 >$chip/port
echo 1 >/sys/kernel/tracing/events/i2c/i2c_write/enable
start_camera
configure <<'TOML'
[[output]]
name = "first"
expander = "pcf8574"
line = 0
active_low = true
[[output]]
name = "lamp"
role = "fault"
line = 23
TOML
systemctl start qmod
watch_frames 10
reload
systemctl restart qmod
watch_frames 10
expect "no relay clicks at start, reload or stop" test "$(bytes_sent)" = 7f

show crossing
eventually "an object closes only its own relay" port_is 0x7e
show quiet
eventually "the relay opens again" port_is 0x7f

echo N >$chip/present
eventually "a board that has gone is a fault" line_is 23 1
watch_frames 15
expect "the fault is logged once" logged_times 1 'Fault \(output first\).*No answer'
echo 0 >$chip/port
echo Y >$chip/present
eventually "the fault clears when it is back" line_is 23 0
expect "and its relays are put right" port_is 0x7f

show crossing
eventually "the relay closes again" port_is 0x7e
systemctl stop qmod
expect "stopping opens it" port_is 0x7f

show quiet
qmod run 2>/share/by-hand.log &
watch_frames 10
show crossing
eventually "the relay closes under a service run by hand" port_is 0x7e
kill -9 $!
wait $!
expect "the board keeps its level when the process dies" port_is 0x7e
expect "outputs off succeeds" qmod outputs off
expect "and opens the relay" port_is 0x7f
