#!/bin/bash
# A certificate for the guest's own broker.
set -euo pipefail
mkdir -p root/etc/qmod
openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=localhost \
  -addext subjectAltName=DNS:localhost -keyout broker.key -out root/etc/qmod/broker.pem 2>/dev/null
