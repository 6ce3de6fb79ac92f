#!/bin/bash
# ffmpeg before 5.1, as on JetPack, does not know -fps_mode.
if [[ " $* " == *" -fps_mode "* ]]; then
  echo "[error] Unrecognized option 'fps_mode'." >&2
  exit 1
fi
# Before 5.0, a concat script can have no options.
if [[ " $* " == *" -f concat "* ]]; then
  script=$(cat)
  if [[ $script == *$'\noption '* ]]; then
    echo "[error] Line 2: unknown keyword 'option'" >&2
    exit 1
  fi
  exec ffmpeg "$@" <<<"$script"
fi
exec ffmpeg "$@"
