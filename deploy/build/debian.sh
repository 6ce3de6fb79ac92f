# shellcheck shell=bash
# Fetches Debian packages of any release and architecture without root, and without touching this machine's own apt state.

# The mirror that this machine uses, or on Ubuntu the default that debootstrap knows.
debian_mirror() {
  local mirror=${QMOD_DEBIAN_MIRROR:-}
  # shellcheck disable=SC2016 # apt expands $(REPO_URI).
  [[ -n $mirror ]] || mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' 'Created-By: Packages' | sed -n 1p)
  if [[ -z $mirror ]]; then
    need debootstrap
    mirror=$(sed -n 's/^DEF_MIRROR="\(.*\)"$/\1/p' /usr/sbin/debootstrap)
  fi
  [[ -n $mirror ]] || die "no Debian mirror is known. Set QMOD_DEBIAN_MIRROR."
  echo "$mirror"
}

# debian_open FOLDER SUITE ARCHITECTURE [OTHER_ARCHITECTURE]: sets APT to the options that select that release.
debian_open() {
  local state=$1 mirror
  need debian-archive-keyring
  mirror=$(debian_mirror)
  mkdir -p "$state"/{lists/partial,cache/archives/partial,empty}
  : >"$state/status"
  echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $2 main" >"$state/sources.list"
  APT=(-qq -o "Dir::State::Lists=$state/lists" -o "Dir::State::status=$state/status" -o "Dir::Cache=$state/cache"
    -o "Dir::State::extended_states=$state/extended" -o "Dir::Etc::SourceList=$state/sources.list"
    -o "Dir::Etc::SourceParts=$state/empty" -o "Dir::Etc::PreferencesParts=$state/empty"
    -o "APT::Architecture=$3" -o "APT::Architectures=$3,${4:-$3}" -o "APT::Sandbox::User=$(id -un)"
    -o Acquire::Languages=none -o Acquire::Retries=3 -o Debug::NoLocking=true)
  # The hooks of this machine's own apt have no business with a private state.
  printf '#clear APT::Update::%s;\n' Pre-Invoke Post-Invoke Post-Invoke-Success >"$state/apt.conf"
  APT+=(-c "$state/apt.conf")
  apt-get "${APT[@]}" --error-on=any update ||
    die "could not read Debian $2 from $mirror. Set QMOD_DEBIAN_MIRROR to a mirror that has it."
}

# debian_unpack FOLDER DEB...
debian_unpack() {
  local package
  for package in "${@:2}"; do
    dpkg-deb --fsys-tarfile "$package" | tar -x --keep-directory-symlink -C "$1"
  done
}
