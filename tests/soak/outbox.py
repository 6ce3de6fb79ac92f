"""A webhook receiver that is away until it is told to come back, and checks on the outbox that waits for it."""

import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

from service import Service

ROOM = 500


class Receiver(HTTPServer):
    def __init__(self, service: Service) -> None:
        received: set[str] = set()

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self) -> None:
                received.add(json.loads(self.rfile.read(int(self.headers["Content-Length"])))["id"])
                self.send_response_only(204)
                self.end_headers()

        # A port that is bound and does not listen refuses.
        super().__init__(("127.0.0.1", 0), Handler, bind_and_activate=False)
        self.server_bind()
        self.received = received
        self.waiting: set[str] = set()
        self.state = service.config.parent
        service.config.write_text(service.config.read_text() + f'[webhook]\nurl = "http://127.0.0.1:{self.server_port}/"\n')

    def check_outbox(self) -> None:
        """Each message on disk must be whole, and stay until there is no room."""
        letters = [json.loads(path.read_text()) for path in self.state.glob("outbox*/webhook/*.json")]
        now = {letter["id"] for letter in letters if letter["kind"] != "standing_fault"}
        if len(now) < ROOM and self.waiting - now:
            raise SystemExit(f"FAILED: {len(self.waiting - now)} messages have left the outbox undelivered.")
        self.waiting = now

    def come_back(self) -> None:
        self.server_activate()
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def check_delivery(self) -> int:
        """Returns how many messages had waited."""
        if lost := self.waiting - self.received:
            raise SystemExit(f"FAILED: {len(lost)} messages that waited never arrived.")
        return len(self.waiting)
