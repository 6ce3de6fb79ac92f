#!/bin/bash
# ffmpeg before 5.1, as on JetPack, does not know -fps_mode.
if [[ " $* " == *" -fps_mode "* ]]; then
  echo "[error] Unrecognized option 'fps_mode'." >&2
  exit 1
fi
exec ffmpeg "$@"
