# shellcheck shell=bash
# Sourced by every build and test script: paths, messages and system packages.

REPO=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")
export REPO
export ARTIFACTS=$REPO/artifacts
export QMOD_CACHE=${QMOD_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/qmod}
export DOTNET_NOLOGO=1 DOTNET_CLI_TELEMETRY_OPTOUT=1 TESTINGPLATFORM_TELEMETRY_OPTOUT=1
# A build node that lingers would hold open the pipe that counts the results.
export MSBUILDDISABLENODEREUSE=1
# Compilers and tests end too soon to repay the cost of being profiled.
export DOTNET_TieredPGO=0
# Debian keeps mke2fs, depmod and mosquitto off an ordinary user's path.
export PATH=$PATH:/usr/sbin:/sbin

say() { echo "==> $*" >&2; }

# die MESSAGE [STATUS]
die() {
  echo "build.sh: $1" >&2
  exit "${2:-1}"
}

# Installs those of the named Debian packages that are missing.
need() {
  local package missing=() as_root=()
  command -v dpkg-query >/dev/null || die "set-up needs Debian or Ubuntu. Elsewhere, build in a Debian container."
  for package in "$@"; do
    dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -x installed >/dev/null || missing+=("$package")
  done
  ((${#missing[@]})) || return 0

  if ((EUID == 0)); then
    say "Installing missing packages: ${missing[*]}"
  else
    command -v sudo >/dev/null || die "packages are missing and there is no sudo. As root, run: apt-get install ${missing[*]}"
    say "Using sudo to install missing packages: ${missing[*]}"
    as_root=(sudo)
  fi
  # Scripts that run side by side take turns: apt waits for only one of its locks.
  mkdir -p "$QMOD_CACHE"
  (
    flock 9
    # One unreachable third-party source fails the update, yet need not stop the installation.
    "${as_root[@]}" apt-get -qq update >&2 9>&- || true
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=600 -o Dpkg::Use-Pty=0 \
      install -y --no-install-recommends "${missing[@]}" >/dev/null 9>&-
  ) 9>"$QMOD_CACHE/apt.lock" || die "could not install: ${missing[*]}"
}

# Installs the packages named in a file, one a line.
need_listed() {
  local packages
  mapfile -t packages < <(grep -Ev '^\s*(#|$)' "$1" | sort -u)
  need "${packages[@]}"
}

need_dotnet() {
  (cd "$REPO" && dotnet --version) >/dev/null 2>&1 || die "the .NET 10 SDK is needed. Install it and put dotnet on the PATH."
}

host_rid() {
  case $(uname -m) in
    x86_64) echo linux-x64 ;;
    aarch64) echo linux-arm64 ;;
    *) die "this machine is $(uname -m); qmod builds on x86_64 and aarch64 only." ;;
  esac
}

debian_architecture() {
  case $1 in
    linux-x64) echo amd64 ;;
    linux-arm64) echo arm64 ;;
  esac
}

# Reads "[RID] [--flashcap]" into RID and the array PROPERTIES.
read_target() {
  local argument
  RID=$(host_rid)
  PROPERTIES=()
  for argument in "$@"; do
    case $argument in
      linux-x64 | linux-arm64) RID=$argument ;;
      --flashcap) PROPERTIES+=(-p:FlashCap=true) ;;
      *) die "'$argument' is not one of linux-x64, linux-arm64 and --flashcap." 2 ;;
    esac
  done
  export RID
}

# cached NAME COMMAND...: prints the folder $QMOD_CACHE/NAME, after "COMMAND... FOLDER" has filled it once.
# Clones may share the cache, and an interrupted command leaves nothing that counts as finished.
cached() {
  local folder=$QMOD_CACHE/$1
  mkdir -p "$QMOD_CACHE"
  (
    set -e
    flock 9
    [[ -d $folder ]] && exit
    rm -rf "$folder.partial"
    mkdir "$folder.partial"
    "${@:2}" "$folder.partial" >&2 || exit
    mv "$folder.partial" "$folder"
  ) 9>"$folder.lock" || return
  echo "$folder"
}

# A short hash of standard input, for cache names.
digest() { sha256sum | cut -c1-12; }

product_version() { sed -n 's#.*<Version>\(.*\)</Version>.*#\1#p' "$REPO/Directory.Build.props"; }

# An ordinary build, which needs fewer tools and less time than a published binary. Sets QMOD to the command that runs it.
# shellcheck disable=SC2034
build_qmod() {
  need_dotnet
  need_listed "$REPO/deploy/build/packages.txt"
  say "Building qmod"
  dotnet build "$REPO/src/Qmod.Edge" -c Release -v quiet -clp:NoSummary >&2
  QMOD=(dotnet "$REPO/src/Qmod.Edge/bin/Release/net10.0/qmod.dll")
}
