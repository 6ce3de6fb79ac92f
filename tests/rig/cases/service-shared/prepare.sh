#!/bin/bash
# Makes one scene in two parts for the loopback camera: quiet.raw, and crossing.raw, in which an object passes.
set -euo pipefail
qmod=("$QMOD_ARM64")
[[ $(uname -m) == aarch64 ]] || qmod=(qemu-aarch64 -L /usr/aarch64-linux-gnu "$QMOD_ARM64")
"${qmod[@]}" generate entry-still --width 128 --height 96 --fps 15 --start 1 --seconds 4 --out scene.y4m >/dev/null
ffmpeg -nostdin -v error -i scene.y4m -vf trim=end_frame=12 -pix_fmt yuyv422 -f rawvideo quiet.raw
ffmpeg -nostdin -v error -i scene.y4m -vf trim=start_frame=12,setpts=PTS-STARTPTS -pix_fmt yuyv422 -f rawvideo crossing.raw
