#!/bin/bash
# The FlashCap backend. Skipped unless $QMOD_ARM64 was published with --flashcap.
# shellcheck source=tests/rig/cases/camera-formats/camera.sh
source ./camera.sh

configure 'backend = "flashcap"'
if says 'built without FlashCap' qmod snapshot >/dev/null; then
  echo "skipped: this binary has no FlashCap"
  exit 77
fi

for format in yuyv uyvy nv12 rgb24; do
  configure 'backend = "flashcap"' "format = \"$format\"" 'fps = 5'
  expect "$format shows the colour bars" shows_colour_bars
done

v4l2-ctl -d /dev/video0 --stream-mmap --stream-to=/tmp/other --set-parm 1 &>/dev/null &
other=$!
eventually "another program streams" test -s /tmp/other
configure 'backend = "flashcap"' 'source = "/dev/video0"' 'fps = 5' 'stall_timeout = 30'
systemctl start qmod
eventually "busy is a fault" fault 'no other program'
kill "$other"
eventually "it is watched once it is free" watching '.frames > 2'
before=$(descriptors)
for number in 1 2 3; do
  unplug
  eventually "cycle $number: lost" fault 'no such camera'
  plug
  eventually "cycle $number: back under its old name" watching
done
no_more_descriptors() { (($(descriptors) <= before)); }
PATIENCE=20 eventually "no descriptor leaks" no_more_descriptors

vfeed /dev/video10 MJPG 640 480 4 no-tables.jpg cut.jpg &
feeder=$!
configure 'backend = "flashcap"' 'source = "/dev/video10"' 'stall_timeout = 5'
systemctl reload qmod
eventually "MJPEG is decoded, and cut frames are counted" watching '.width == 160 and .broken_frames > 2'
expect "MJPEG shows the colour bars" shows_colour_bars
kill -STOP "$feeder"
eventually "silence is a stall" fault 'stalled'
