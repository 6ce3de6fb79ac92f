#!/bin/bash
# Cuts a fox and a walker out of the labelled footage, if that is there.
set -euo pipefail
home=$REPO/../shared/home
[[ -d $home ]] || exit 0

# excerpt SCENE FROM SECONDS FILE: eight frames for each second, which the board plays more slowly.
# A frame must be a whole number of pages, as the loopback camera rounds its size up.
excerpt() {
  ffmpeg -nostdin -v error -ss "$2" -t "$3" -i "$home/$1/video.mp4" -vf fps=8,scale=384:224 -pix_fmt yuyv422 -f rawvideo "$4"
}

excerpt fox-forest-floor 10 16 fox.raw
excerpt doorbell-pizza 0 8 walker.raw
