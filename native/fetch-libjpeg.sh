#!/bin/bash
# fetch-libjpeg.sh amd64|arm64 OUT: unpacks this distribution's static libjpeg-turbo for that architecture under OUT.
# apt runs on private state, so this needs no root and adds no architecture to the machine.
set -euo pipefail
architecture=$1
out=$(realpath -m "$2")
mkdir -p "$(dirname "$out")"
work=$(mktemp -d "$out.XXXXXX")
trap 'rm -rf "$work"' EXIT
mkdir -p "$work"/{sources,lists/partial,cache/archives/partial,root}
touch "$work/status"

for list in /etc/apt/sources.list /etc/apt/sources.list.d/{debian,ubuntu}.sources; do
  [ ! -f "$list" ] || cp "$list" "$work/sources/"
done

package=libjpeg62-turbo-dev
if grep -qiE '^ID(_LIKE)?=.*ubuntu' /etc/os-release; then
  package=libjpeg-turbo8-dev
  # Ubuntu keeps amd64 and the other architectures in separate archives.
  if [ "$architecture" != "$(dpkg --print-architecture)" ]; then
    archive=http://ports.ubuntu.com/ubuntu-ports
    [ "$architecture" != amd64 ] || archive=http://archive.ubuntu.com/ubuntu
    release=$(sed -n 's/^UBUNTU_CODENAME=//p' /etc/os-release)
    rm -f "$work"/sources/*
    printf "deb [signed-by=/usr/share/keyrings/ubuntu-archive-keyring.gpg] $archive %s main\n" \
      "$release" "$release-security" >"$work/sources/ubuntu.list"
  fi
fi

apt=(apt-get -qq -o "Dir::State::Lists=$work/lists" -o "Dir::State::status=$work/status" -o "Dir::Cache=$work/cache"
  -o Dir::Etc::SourceList=/dev/null -o "Dir::Etc::SourceParts=$work/sources" -o Acquire::Languages=none
  -o "APT::Architecture=$architecture" -o "APT::Architectures=$architecture" -o "APT::Sandbox::User=$(id -un)")
echo "Fetching $package for $architecture"
# One unreachable source must not stop the rest; the download says whether the package was found.
"${apt[@]}" update 2>"$work/update.log" || true
if ! (cd "$work" && "${apt[@]}" download "$package"); then
  cat "$work/update.log" >&2
  echo "native/fetch-libjpeg.sh: cannot download $package for $architecture; unpack it into $out with dpkg-deb -x" >&2
  exit 1
fi
dpkg-deb -x "$work"/*.deb "$work/root"
mv -T "$work/root" "$out" || [ -d "$out" ]
