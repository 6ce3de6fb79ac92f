#!/bin/bash
# Twenty unplug cycles leak no descriptor, mapped buffer or memory.
# shellcheck source=tests/rig/cases/camera-formats/camera.sh
source ./camera.sh

# cycle NUMBER. It looks at the mapped buffers, because asking for the status is slow under emulation.
cycle() {
  unplug
  eventually "cycle $1: lost" not is_streaming
  plug
  # Recovery by itself is shown first. After that, a changed setting cuts the growing back-off short.
  if (($1 > 3)); then
    configure 'fps = 5' "source = \"$link\"" "stall_timeout = $((60 + $1))"
    kill -HUP "$service"
  fi
  eventually "cycle $1: back" is_streaming
  echo "$(descriptors) descriptors, $(kilobytes) kB"
}

kilobytes() { awk '/^RssAnon/ { print $2 }' "/proc/$service/status"; }
is_streaming() { grep -q /dev/video "/proc/$service/maps"; }
buffers() { grep -c /dev/video "/proc/$service/maps"; }

link=$(webcam_link)
configure 'fps = 5' "source = \"$link\"" 'stall_timeout = 60'
systemctl start qmod
service=$(systemctl show -p MainPID --value qmod)
eventually "it is watched" watching
for number in {1..3}; do cycle "$number"; done
eventually "it is watched after warming up" watching
descriptors_before=$(descriptors) buffers_before=$(buffers) memory_before=$(kilobytes)
for number in {4..23}; do cycle "$number"; done
eventually "it is watched at the end" watching

expect "one process did all this" test "$(systemctl show -p MainPID --value qmod)" = "$service"
no_more_descriptors() { (($(descriptors) <= descriptors_before)); }
PATIENCE=20 eventually "no descriptor leaks" no_more_descriptors
expect "no buffer leaks" test "$(buffers)" = "$buffers_before"
# Garbage may wait for the collector, but one leaked 320x180 buffer set a cycle would be 7 MB.
expect "memory is flat" test "$(kilobytes)" -lt $((memory_before + 4096))
