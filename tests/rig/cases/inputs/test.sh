#!/bin/bash
# A PIR sensor that must agree with the camera, a door contact that needs no camera, and a timer that outlives a restart.
# shellcheck source=tests/rig/cases/service-shared/helpers.sh
source /share/helpers.sh

# drive OFFSET up|down
drive() { echo "pull-$2" >"/run/simgpio/sim_gpio$1/pull"; }

configure <<TOML
[[output]]
name = "siren"
line = 17
hold = 0
confirm = "pir"
[[output]]
name = "lamp"
line = 22
hold = 0
[[input]]
name = "pir"
line = 5
hold = 1
[[input]]
name = "door"
line = 6
active_low = true
trigger = true
hold = 1
TOML
start_camera
start_gpio_trace
systemctl start qmod
watch_frames 10
expect "both inputs are idle" status_is '[.inputs[].active] == [false, false]'

cause_event
expect "the camera alone lights the lamp" trace_is 22 '0+1.*'
drive 5 up
eventually "the sensor is seen" status_is '.inputs[0].active'
expect "neither alone sounds the siren" trace_is 17 '0+'
cause_event
expect "both together do" trace_is 17 '0+1.*'
drive 5 down

drive 6 down
eventually "the door starts an event with a picture" status_is '.last_event | .input == "door" and .files.best != null'
expect "and lights the lamp" line_is 22 1
drive 6 up
eventually "the lamp goes out after it" line_is 22 0

stop_camera
eventually "the camera is lost" status_is '.state == "no_camera"'
drive 6 down
eventually "the door lights the lamp without a camera" line_is 22 1

expect "it can be disarmed for a while" qmod disarm --for 40s
expect "which puts the lamp out" line_is 22 0
systemctl restart qmod
expect "the pause outlives a restart" status_is '.armed == false and .next_arm_change != null'
eventually "and then ends" status_is .armed
