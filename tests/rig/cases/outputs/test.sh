#!/bin/bash
# Native lines, judged by the kernel's own trace of every level written.
# shellcheck source=tests/rig/cases/service-shared/helpers.sh
source /share/helpers.sh

outputs() {
  configure <<TOML
[[output]]
name = "relay"
line = "GPIO17"
active_low = true
hold = $1
[[output]]
role = "heartbeat"
line = 22
[[output]]
role = "fault"
chip = "pinctrl-bcm2711"
line = 23
[arm]
line = 5
debounce = 3
TOML
}
switch() { echo "pull-$1" >/run/simgpio/sim_gpio5/pull; }

start_camera
start_gpio_trace
outputs 2
systemctl start qmod
watch_frames 5
expect "the header's chip is chosen, not the decoy" grep -q 'GPIO17 *|qmod' /sys/kernel/debug/gpio
expect "an open switch starts it disarmed" status_is '.armed == false'
switch up && switch down
sleep 4
expect "a bounce is ignored" not logged '^Armed'
switch up
eventually "the switch arms it" status_is .armed
eventually "the heartbeat blinks" trace_is 22 '0(10){2}.*'

outputs 600
reload
expect "a hold beyond max_on is refused" logged 'Keeping the old configuration.*qmod.toml:10: output.hold'
outputs 200
reload
systemctl restart qmod
watch_frames 5
expect "the relay never clicks at start, reload or stop" trace_is 17 '1{3,}'

switch up
eventually "it is armed again" status_is .armed
expect "the relay can be tested while the service runs" qmod outputs test relay --seconds 0.2
eventually "the test closes it once" trace_is 17 '1+01'

start_gpio_trace
show crossing
eventually "an object closes the relay" line_is 17 0
reload
expect "a reload leaves a closed relay closed" trace_is 17 0

# The file is broken, so only the service's own note of its lines can tell what to switch off.
echo 'half edited' >>/etc/qmod/qmod.toml
show quiet
kill -9 "$(unit MainPID)"
eventually "ExecStopPost writes off after kill -9" trace_is 17 '01+'
systemctl stop qmod
outputs 200
systemctl start qmod
switch up
eventually "it is armed after the crash" status_is .armed

watch_frames 10
show crossing
eventually "an object closes the relay again" line_is 17 0
stop_camera
eventually "a lost camera lights the fault lamp" line_is 23 1
expect "and opens the relay without its hold time" line_is 17 1
eventually "and stops the heartbeat" status_is '.outputs[1].on == false'
systemctl stop qmod

start_gpio_trace
expect "the relay can be tested with no service" qmod outputs test relay --seconds 0.2
expect "that closes it once" trace_is 17 '101+'
expect "outputs off works by hand" qmod outputs off
expect "and leaves it open" trace_is 17 '101{2,}'
