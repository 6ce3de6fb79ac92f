#!/bin/bash
# A certificate for the page. The guest's only client, BusyBox, needs RSA.
set -euo pipefail
openssl req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=localhost -keyout page.key -out page.pem 2>/dev/null
