#!/bin/bash
# The page's unit in its sandbox. The case "package" takes it through a reboot, an upgrade and a removal.
# shellcheck source=tests/rig/guest/overlay/usr/local/lib/rig.sh
source /usr/local/lib/rig.sh

readonly SITE=http://127.0.0.1 VISIT=/var/lib/qmod/events/00000001
cookie=

# ask PATH [BODY]: prints the answer, and leaves its headers in /run/headers.
ask() {
  busybox wget -qSO- --header "Origin: $SITE" --header "Cookie: $cookie" ${2:+--post-data "$2"} "$SITE/$1" 2>/run/headers
}

# says TEXT PATH [BODY]
says() { [[ $(ask "${@:2}" | tr -d '\0') == *"$1"* ]]; }

install -m 644 qmod-web.service /usr/lib/systemd/system/
install -D -m 600 -t /etc/qmod page.pem page.key
install -m 640 -g qmod /dev/stdin /etc/qmod/qmod.toml <<'TOML'
camera = { source = "/dev/video0", width = 320, height = 180, fps = 1 }
classifier.enabled = false
[detection]
working_width = 64
[[output]]
line = 17
TOML
install -d -o qmod -g qmod /var/lib/qmod /var/lib/qmod/events $VISIT
install -o qmod -g qmod /dev/stdin $VISIT/event.json <<'JSON'
{"version":1,"sequence":1,"kind":"motion","time":"2026-06-01T12:00:00Z","camera":"","zones":[],"files":{},"later_masks":[]}
JSON
systemctl daemon-reload
expect "the service starts" systemctl start qmod

expect "one command turns the page on" qmod web enable --password-file <(echo green meadow) --port 80
page=$(systemctl show --value --property MainPID qmod-web)
expect "it runs as the service's user" test "$(ps -o user= -p "$page")" = qmod
expect "it sees neither logins nor disks" test ! -s "/proc/$page/root/etc/shadow" -a ! -e "/proc/$page/root/dev/vda"
expect "only root can read the hash, and the password is not stored" \
  test "$(stat -c %U%a /etc/qmod/web.json)" = root600 -a -z "$(grep meadow /etc/qmod/web.json)"

expect "the password signs in" ask api/sign-in '{"password":"green meadow"}'
cookie=$(grep -o 'qmod-http-[0-9]*=[0-9a-f]*' /run/headers)
eventually "it shows the service" says '"state":"watching"' api/status
eventually "and its picture" says JFIF api/live.jpg
eventually "it disarms" says '"armed":false' api/arm '{"armed":false}'
expect "it keeps a visit" says '"kept":true' api/visits/main/1/marks '{"kept":true}'

before=$(ask api/zones/main) inode=$(stat -c %i /etc/qmod/qmod.toml)
wanted=$(jq -c '.areas.zones = [{ name: "gate", origin: 0, polygon: [[0, 0], [1, 0], [1, 1]] }]' <<<"$before")
expect "it saves a zone" says 'and reloaded' api/zones/main "{\"before\":$before,\"wanted\":$wanted}"
expect "the file was replaced whole, and is still root's" \
  test "$(stat -c %i /etc/qmod/qmod.toml)" != "$inode" -a "$(stat -c %U:%G:%a /etc/qmod/qmod.toml)" = root:qmod:640

token=$(ask api/look-token '{"wanted":true}' | jq -r .token)
systemctl restart qmod-web
eventually "the session outlasts a restart, and the zone is in use" says '"name":"gate"' api/status

# BusyBox's TLS is too old for the page, so a webhook is the client. Its post is a 404 with a good token, and else a 401.
echo "webhook = { url = 'https://localhost/look/main/still.jpg?token=$token', ca_file = '/etc/qmod/page.pem' }" >/run/client.toml
expect "a certificate is added" \
  qmod web enable --password-file <(echo green meadow) --port 443 --certificate /etc/qmod/page.pem --key /etc/qmod/page.key
expect "it serves HTTPS, and the token has lasted" grep 404 <(qmod alerts test --config /run/client.toml)
expect "the password is changed" qmod web enable --password-file <(echo other meadow)
expect "which keeps HTTPS, and withdraws the token" grep 401 <(qmod alerts test --config /run/client.toml)
expect "one command turns it off" qmod web disable
expect "it has stopped" not systemctl --quiet is-active qmod-web
expect "and stays off" not systemctl --quiet is-enabled qmod-web
