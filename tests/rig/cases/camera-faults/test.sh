#!/bin/bash
# A camera that is absent, busy, failing, renumbered, stalled or back at another size.
# shellcheck source=tests/rig/cases/camera-formats/camera.sh
source ./camera.sh

link=$(webcam_link)
expect "udev made the link" test -L "$link"
unplug
configure "source = \"$link\"" 'fps = 5' 'stall_timeout = 10'
systemctl start qmod
service=$(systemctl show -p MainPID --value qmod)
eventually "absent at the start is a fault" fault 'no such camera'

# The service is paused, so that the other program gets there first.
kill -STOP "$service"
plug
v4l2-ctl -d /dev/video0 --stream-mmap --stream-to=/tmp/other --set-parm 1 &>/dev/null &
other=$!
eventually "another program streams" test -s /tmp/other
kill -CONT "$service"
eventually "busy is a fault" fault 'is busy'
expect "the faults so far took one line" test "$(journalctl -b -u qmod -o cat | grep -c 'Fault (camera)')" = 1
kill "$other"
eventually "it is watched once it is free" watching '.frames > 2'

v4l2-ctl -d /dev/video0 -c inject_v4l2_buf_flag_error=1
eventually "a frame flagged as damaged is counted" watching '.broken_frames == 1'
v4l2-ctl -d /dev/video0 -c inject_fatal_streaming_error=1
eventually "a fatal streaming error is a fault" logged 'stopped streaming'
eventually "it is watched again" watching

# A node's number is not reused while someone holds it open, as after a quick replug.
exec 7</dev/video0
unplug
eventually "unplugged is a fault" fault 'gone|no such camera'
plug
exec 7<&-
expect "the camera has another number" test "$(realpath -e "$link")" != /dev/video0
eventually "the link is followed to it" watching

head -c 1M /dev/urandom >/tmp/noise.raw
vfeed /dev/video10 YUYV 160 120 3 /tmp/noise.raw &
feeder=$!
configure 'source = "/dev/video10"' 'stall_timeout = 4' 'start_timeout = 4'
systemctl reload qmod
eventually "the loopback is watched" watching '.width == 160'
kill -STOP "$feeder"
eventually "silence is a stall" fault 'stalled'
# The loopback takes no second feeder, so it is made anew. That also needs the service to have let go of it.
kill -KILL "$feeder"
eventually "the loopback is released" modprobe -rq v4l2loopback
modprobe v4l2loopback video_nr=10 exclusive_caps=1 max_buffers=8
vfeed /dev/video10 YUYV 780 100 3 /tmp/noise.raw &
eventually "it is watched at its new size" watching '.width == 780 and .height == 100'
expect "one process did all this" test "$(systemctl show -p MainPID --value qmod)" = "$service"
