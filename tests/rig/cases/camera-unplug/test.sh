#!/bin/bash
# Twenty unplug cycles leak no descriptor, mapped buffer or memory.
# shellcheck source=tests/rig/cases/camera-formats/camera.sh
source ./camera.sh

# cycle NUMBER
cycle() {
  unplug
  eventually "cycle $1: lost" status '.state == "no_camera"'
  plug
  # Recovery by itself is shown first. After that, a changed setting cuts the growing back-off short.
  if (($1 > 3)); then
    configure 'fps = 5' "source = \"$link\"" "stall_timeout = $((60 + $1))"
    systemctl reload qmod
  fi
  eventually "cycle $1: back" watching
}

kilobytes() { awk '/^RssAnon/ { print $2 }' "/proc/$service/status"; }
buffers() { grep -c /dev/video "/proc/$service/maps"; }

link=$(webcam_link)
configure 'fps = 5' "source = \"$link\"" 'stall_timeout = 60'
systemctl start qmod
service=$(systemctl show -p MainPID --value qmod)
eventually "it is watched" watching
for number in {1..5}; do cycle "$number"; done
descriptors_before=$(descriptors) buffers_before=$(buffers) memory_before=$(kilobytes)
for number in {6..25}; do cycle "$number"; done

echo "descriptors $descriptors_before -> $(descriptors), buffers $buffers_before -> $(buffers), kB $memory_before -> $(kilobytes)"
expect "one process did all this" test "$(systemctl show -p MainPID --value qmod)" = "$service"
no_more_descriptors() { (($(descriptors) <= descriptors_before)); }
PATIENCE=20 eventually "no descriptor leaks" no_more_descriptors
expect "no buffer leaks" test "$(buffers)" = "$buffers_before"
# Garbage may wait for the collector, but one leaked 320x180 buffer set a cycle would be 7 MB.
expect "memory is flat" test "$(kilobytes)" -lt $((memory_before + 4096))
