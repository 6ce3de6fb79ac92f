# shellcheck shell=bash
# The emulator: booting a board, saving it once it has booted, and resuming copies of it. They need $kernel.

# Clearing, randomising and auditing cost much under emulation, and no case looks at them.
readonly KERNEL_ARGUMENTS="console=ttyAMA0 rw quiet loglevel=3 panic=-1 systemd.show_status=0 udev.children_max=2 \
mitigations=off cryptomgr.notests nokaslr norandmaps init_on_alloc=0 audit=0 nowatchdog"

# emulate DISK_OPTIONS SERIAL_NUMBER SHARE OPTION...
# The disk's serial number is not part of a saved state, so it is how a board learns that it has been resumed.
# A second processor would spend its time waiting for the first, whenever the host is busy.
emulate() {
  # shellcheck disable=SC2154
  timeout --foreground "$TIMEOUT" qemu-system-aarch64 -M virt -accel tcg -cpu cortex-a72 -smp "${QMOD_PROCESSORS:-1}" -m 1024 \
    -nic none -display none -kernel "$kernel/vmlinuz" -initrd "$kernel/initrd.cpio" -append "$KERNEL_ARGUMENTS $APPEND" \
    -drive "$1,format=raw,if=none,id=disk" -device "virtio-blk-pci,drive=disk,serial=$2" \
    -virtfs "local,path=$3,mount_tag=share,security_model=none" "${@:4}"
}

# boot DISK SHARE OPTION...: the disk is left as it was.
boot() {
  emulate "file=$1,snapshot=on" "$(date +%s)" "$2" -monitor none -serial stdio "${@:3}" </dev/null |
    sed -u 's/\r$//' | tee "$2/console.txt"
}

# resume SAVED SHARE OPTION...
resume() { boot "$1/disk.img" "$2" -incoming "exec:cat ${1@Q}/memory" "${@:3}"; }

# save_booted DISK ROOT FOLDER: boots with ROOT laid over the disk, and leaves what "resume" needs.
save_booted() (
  say "Booting a board to save it (once)"
  cd "$3" && mkdir share && cp -r "$2" share/root && cp --sparse=always "$1" disk.img && : >console.txt || exit
  {
    # The monitor ignores empty lines, and writing one ends this loop if the emulator has gone.
    until grep -q 'Ready to be saved' console.txt; do echo && sleep 1 || exit; done
    printf '%s\n' 'migrate_set_parameter max-bandwidth 10G' 'migrate "exec:cat >memory"' 'info migrate' quit
  } | emulate file=disk.img,cache=unsafe saving share -no-reboot -monitor stdio -serial file:console.txt >monitor.txt
  grep -qi 'status:\s*completed' monitor.txt || { tail console.txt monitor.txt && die "the board could not be saved."; }
)
