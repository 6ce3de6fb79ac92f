#!/bin/bash
# The classifier as arm64 code: a relay for people stays open for a fox, and closes for a walker.
# shellcheck source=tests/rig/cases/service-shared/helpers.sh
source /share/helpers.sh

skip() {
  echo "skipped: $1"
  exit 77
}

play() {
  vfeed /dev/video10 YUYV 384 224 4 "/share/$1.raw" &
  feeder=$!
  expect "the service starts" systemctl start qmod
}

# A classifier that is behind rightly lets everything through.
finish() {
  systemctl stop qmod
  stop_camera
  not logged 'not keeping up' || skip "this host is too busy to emulate the classifier"
}

[[ -e fox.raw ]] || skip "../shared/home is not beside the checkout"
start_gpio_trace
CLASSIFIES=true configure <<'TOML'
[[output]]
line = 17
[[output]]
line = 27
classes = ["person"]
TOML

play fox
eventually "the fox is confirmed" logged '^Visit [0-9]+: (animal|motion)'
watch_frames 20
finish
expect "the lamp came on for the fox" trace_is 17 '0+1.*'
expect "the relay for people stayed open" trace_is 27 '0+'

play walker
eventually "the relay for people closes for the walker" line_is 27 1
eventually "the visit is a person's" logged '^Visit [0-9]+: person'
finish
qmod visits
