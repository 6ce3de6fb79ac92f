# shellcheck shell=bash
# Ahead-of-time compilation, for the product and for the tests that run as arm64 code.

sysroot() {
  local architecture script=$REPO/deploy/build/sysroot.sh
  architecture=$(debian_architecture "$1")
  cached "sysroot-$architecture-$(digest <"$script")" "$script" "$architecture"
}

# compile PROJECT RID OUTPUT [PROPERTY...]
compile() {
  local root
  need_dotnet
  need clang lld llvm
  need_listed "$REPO/deploy/build/packages.txt"
  root=$(sysroot "$2") || return
  dotnet publish "$REPO/$1" -c Release -r "$2" -o "$3" -v quiet \
    -p:SysRoot="$root" -p:LinkerFlavor=lld -p:ObjCopyName=llvm-objcopy "${@:4}"
}

# binary_to_test RID: prints the path of the binary that $QMOD_X64 or $QMOD_ARM64 names, or else publishes one.
binary_to_test() {
  local architecture=${1#linux-}
  local variable=QMOD_${architecture^^}
  [[ -n ${!variable:-} ]] || "$REPO/deploy/build/publish.sh" "$1" >&2 || return
  realpath -e "${!variable:-$ARTIFACTS/$1/qmod}"
}

# The newest glibc version that a binary asks for.
glibc_floor() {
  llvm-readelf --version-info "$1" | grep -o 'GLIBC_[0-9.]*[0-9]' | cut -d_ -f2 | sort -V | tail -1
}

# runner_for RID: sets RUNNER to what must stand before a binary of that kind to run it here.
# shellcheck disable=SC2034
runner_for() {
  local root
  RUNNER=()
  [[ $1 != "$(host_rid)" ]] || return 0
  need qemu-user
  root=$(sysroot "$1") || return
  case $1 in
    linux-arm64) RUNNER=(qemu-aarch64 -cpu cortex-a53 -L "$root") ;;
    linux-x64) RUNNER=(qemu-x86_64 -cpu max -L "$root") ;;
  esac
}
