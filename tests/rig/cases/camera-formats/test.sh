#!/bin/bash
# Every pixel format gives the right picture, and the doctor describes the board.
# shellcheck source=tests/rig/cases/camera-formats/camera.sh
source ./camera.sh

for format in yuyv uyvy nv12 yu12 rgb24 bgr24; do
  configure "format = \"$format\"" 'fps = 5'
  expect "$format shows the colour bars" shows_colour_bars
done
configure 'format = "grey"' 'fps = 5'
expect "grey shows them from light to dark" shows '111 111 111 111 000 000 000 000'

configure '# no width' 'fps = 5'
expect "the default picture is 1280 wide" says 'gives frames: YU12 1280x720 at 5 fps' qmod doctor
configure 'width = 640' 'fps = 10'
expect "auto finds the webcam, and its cheapest mode" says '/dev/video0 is the source, and gives frames: YU12 640x360 at 10 fps' qmod doctor
qmod doctor
expect "the doctor finds NEON, the header and no problem" jq -es \
  'any(.message == "NEON is in use") and any(.message // "" | test("pinctrl-bcm2711, 54 lines")) and last.problems == 0' <(qmod doctor --json)
chgrp root /dev/video0
expect "the doctor judges the service's rights, not root's" says 'user qmod may not use /dev/video0' qmod doctor
chgrp video /dev/video0

configure 'fps = 5' 'flip = "horizontal"'
expect "the picture can be mirrored" shows '000 001 100 101 010 011 110 111'
# A half turn would bring the driver's own caption down to the row that is looked at.
configure 'fps = 5' 'rotate = 180' '[camera.controls]' 'horizontal_flip = true' 'osd_text_mode = "None"'
expect "a control reaches the driver, and a half turn undoes its mirroring" shows_colour_bars
expect "the doctor lists the controls" says 'horizontal_flip = true  [false (0), true (1)]' qmod doctor
configure 'fps = 5' '[camera.controls]' 'horizontal_flip = false' 'test_pattern = "100% White"'
expect "a menu's choice goes by its name" shows '111 111 111 111 111 111 111 111'
configure 'fps = 5' '[camera.controls]' 'test_pattern = 0'
expect "or by its number" shows_colour_bars
configure '[camera.controls]' 'brightnes = 1'
expect "a wrong control lists the others" says 'use: brightness, ' qmod snapshot

configure 'format = "mjpeg"'
expect "a missing format lists the others" says 'set it to one of: ' qmod snapshot
configure 'source = "/dev/video2"'
expect "an output node is no camera" says 'gives no picture' qmod snapshot

vfeed /dev/video10 MJPG 640 480 4 no-tables.jpg cut.jpg &
configure 'source = "/dev/video10"' 'stall_timeout = 60'
systemctl start qmod
eventually "MJPEG is decoded at a quarter size, and cut frames are counted" watching '.width == 160 and .frames > 3 and .broken_frames > 3'
expect "MJPEG without tables shows the colour bars" shows_colour_bars
expect "cut frames raise no alarm" status '.events == 0'
expect "the doctor leaves the camera to the service" says 'the service is watching /dev/video10' qmod doctor
