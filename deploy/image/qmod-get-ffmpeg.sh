#!/bin/sh
# Runs on the board at each boot, until ffmpeg is installed and qmod has been told. Then it removes itself.
readonly UNIT=qmod-get-ffmpeg.service LONGEST_PAUSE=900

has_route() { [ -n "$(ip -4 route show default)$(ip -6 route show default)" ]; }

# With its caches on the card, apt would write tens of megabytes at each try.
run_apt() {
  apt-get --quiet --yes -o Dir::Cache::pkgcache= -o Dir::Cache::srcpkgcache= -o APT::Keep-Downloaded-Packages=false \
    -o Dpkg::Options::=--force-confold "$@"
}

# A power cut may have left the last try half done. One source that is dead need not be the one that has ffmpeg.
install_ffmpeg() {
  dpkg --force-confold --configure --pending
  run_apt update
  run_apt --fix-broken --no-remove --no-install-recommends install ffmpeg
}

# The clock may not be set yet, or another program may hold apt's lock.
pause=15
while true; do
  until has_route; do sleep 15; done
  install_ffmpeg && break
  echo "ffmpeg is not installed yet, so there is no video. The next try is in $pause s."
  sleep $pause
  pause=$((pause * 2 < LONGEST_PAUSE ? pause * 2 : LONGEST_PAUSE))
done

systemctl try-reload-or-restart qmod.service 'qmod@*.service'
sync
systemctl --quiet disable $UNIT
rm -f /etc/systemd/system/$UNIT "$0"
