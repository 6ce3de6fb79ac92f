#!/bin/bash
# The integrations in the trimmed arm64 binary, inside the unit's sandbox. Nothing feeds the camera, so it has a fault to report.
# shellcheck source=tests/rig/guest/overlay/usr/local/lib/rig.sh
source /usr/local/lib/rig.sh

topic_is() { [[ $(mosquitto_sub -h 127.0.0.1 -t "$1" -C 1 -W 5 2>/dev/null) == $2* ]]; }

# The broker and the web server are root's.
listening_users() { awk '$4 == "0A" { print $8 }' /proc/net/tcp* | sort -u; }

install -D -m 644 broker.pem /etc/qmod/broker.pem
cat >/run/mosquitto.conf <<'CONF'
user root
per_listener_settings true
listener 1883 127.0.0.1
allow_anonymous true
listener 8883 127.0.0.1
certfile /etc/qmod/broker.pem
keyfile /share/broker.key
password_file /run/passwords
CONF
mosquitto_passwd -b -c /run/passwords pole hunter2
mosquitto -d -c /run/mosquitto.conf

mkdir -p /var/www/cgi-bin
cat >/var/www/cgi-bin/hunter2 <<'CGI'
#!/bin/sh
head -c "$CONTENT_LENGTH" >/tmp/posted
printf 'Content-Type: text/plain\r\n\r\n'
CGI
chmod +x /var/www/cgi-bin/hunter2
busybox httpd -p 127.0.0.1:8080 -h /var/www

cat >/etc/qmod/qmod.toml <<'TOML'
camera.source = "/dev/video10"
device.name = "gate"
commands = { on_camera_fault = 'echo "$QMOD_FAULT $(id -un)" > /tmp/told', timeout = 120 }
webhook = { url = "http://127.0.0.1:8080/cgi-bin/hunter2", timeout = 120 }
prometheus.file = "/run/qmod/qmod.prom"
mqtt = { host = "localhost", ca_file = "broker.pem", username = "pole", password = "hunter2" }
TOML
expect "the service starts" systemctl start qmod

eventually "it connects over TLS with its password" topic_is qmod/gate/availability online
expect "it announces itself to Home Assistant" topic_is homeassistant/switch/qmod_gate/armed/config '{"name":"Armed"'
eventually "the fault reaches MQTT" topic_is qmod/gate/fault ON
eventually "the fault reaches the command" grep -sqx 'camera qmod' /tmp/told
eventually "the fault reaches the webhook" grep -sq '"type":"fault_start".*"kind":"camera"' /tmp/posted
eventually "any user can read the metrics" \
  setpriv --reuid=65534 --regid=65534 --clear-groups grep -sq '^qmod_uptime_seconds{device="gate"} ' /run/qmod/qmod.prom

mosquitto_pub -h 127.0.0.1 -t qmod/gate/armed/set -m OFF
eventually "MQTT disarms it" topic_is qmod/gate/armed OFF
expect "no secret is in the log or the status" not grep hunter2 <(journalctl -u qmod && qmod status --json)
expect "it listens on no port" test "$(listening_users)" = 0

mosquitto_sub -h 127.0.0.1 -t qmod/gate/availability >/tmp/availability &
eventually "a watcher is subscribed" grep -qx online /tmp/availability
systemctl kill --signal=KILL qmod
eventually "the last will says that it has gone" grep -qx offline /tmp/availability
eventually "it comes back" topic_is qmod/gate/availability online
