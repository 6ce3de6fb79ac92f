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

# A board that is behind misses visitors, and its classifier rightly lets everything through.
needs_spare_time() { not logged 'keep(ing)? up' || skip "this host is too busy to emulate the classifier"; }

# told WHO
told() { needs_spare_time && logged "^Visit [0-9]+: ($1)"; }

finish() {
  systemctl stop qmod
  stop_camera
  needs_spare_time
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
eventually "the fox is confirmed" told 'animal|motion'
watch_frames 20
finish
expect "the lamp came on for the fox" trace_is 17 '0+1.*'
expect "the relay for people stayed open" trace_is 27 '0+'

play walker
eventually "the walker is named" told person
finish
expect "the relay for people closed" trace_is 27 '0+1.*'
qmod visits
