#!/bin/bash
# The service under systemd: readiness, the watchdog, reloading, the control socket and the boot partition.
# shellcheck source=tests/rig/cases/service-shared/helpers.sh
source /share/helpers.sh

restarts_are() { (($(unit NRestarts) == $1)); }
as_user() { setpriv --reuid nobody --regid "$1" --clear-groups "${@:2}"; }
has_priority() { journalctl -b -u qmod -o cat -p "$1..$1" | grep -E "$2" >/dev/null; }
status_text_has() { [[ $(unit StatusText) == *$1* ]]; }

mkdir -p /run/systemd/system/qmod.service.d
printf '[Service]\nWatchdogSec=15\nTimeoutAbortSec=3\n' >/run/systemd/system/qmod.service.d/quick.conf
systemctl daemon-reload
configure </dev/null

expect "it is ready with no camera" systemctl start qmod
eventually "the status text says so" status_text_has 'Waiting for the camera'
sleep 25
expect "a missing camera does not trip the watchdog" restarts_are 0
expect "the fault is logged once" logged_times 1 '^Fault \(camera\)'
expect "as an error" has_priority err '^Fault \(camera\)'
start_camera
watch_frames 10
eventually "the status text follows" status_text_has 'Watching /dev/video10'

expect "the service's group may ask for the status" as_user qmod qmod status
expect "others may not" not as_user nogroup qmod status
expect "a second instance is refused" not qmod run

cause_event
expect "an event is a notice" has_priority notice '^Event 1: motion'

pid=$(unit MainPID)
configure <<<'sensitivty = 2'
reload
expect "a wrong file is explained" logged "qmod.toml:6: Unknown key 'detection.sensitivty'. Did you mean 'detection.sensitivity'"
expect "and the old settings go on" status_is '.state == "watching" and .threshold != null'
expect "the status says why" status_is '.configuration_problem | test("sensitivty")'

# As Notepad saves it.
configure <<<'sensitivity = 0'
mkdir -p /boot/firmware
{ printf '\xef\xbb\xbf' && sed 's/$/\r/' /etc/qmod/qmod.toml; } >/boot/firmware/qmod.toml
configure </dev/null
reload
expect "a file on the boot partition wins" status_is '.configuration == "/boot/firmware/qmod.toml" and .threshold == null'
expect "the process is the same" test "$(unit MainPID)" = "$pid"

qmod disarm
eventually "the arm state is remembered" grep -qs '"armed":false' /var/lib/qmod/arm.json
kill -STOP "$pid"
eventually "a frozen process is restarted" restarts_are 1
watch_frames 5
expect "it comes back disarmed" status_is '.armed == false'

echo 'half edited' >>/boot/firmware/qmod.toml
expect "it starts with a broken file" systemctl restart qmod
eventually "and watches on the last good one, with a fault" \
  status_is '.state == "watching" and .threshold == null and any(.faults[]; .kind == "configuration")'
expect "its events are still found" qmod events
expect "others cannot read the copy" not as_user nogroup cat /var/lib/qmod/last-good/configuration.json
