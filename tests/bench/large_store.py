#!/usr/bin/env python3
"""large_store.py QMOD [EVENTS]: the time and peak memory of qmod web's searches, the first of them straight after its start."""
import http.client
import json
import re
import subprocess
import sys
import tempfile
import time
from datetime import datetime, timedelta, timezone
from pathlib import Path

# The first matches only the oldest event, so it has to read them all.
SEARCHES = ["visits?zone=gate", "visits?who=animal", "visits?mark=kept", "visits", "visits/main/1/remedies"]
RUNS = 5


def fill(store: Path, events: int) -> None:
    for number in range(1, events + 1):
        start = datetime(2026, 1, 2, tzinfo=timezone.utc) + timedelta(minutes=5 * number)
        seen = {"frame": 63, "box": {"x": number % 500, "y": 200, "width": 60, "height": 140}, "area": 0.018}
        record = seen | {
            "version": 1, "sequence": number, "kind": "motion", "time": start.isoformat(), "change_time": start.isoformat(),
            "change_frame": 56, "camera": "/dev/video0", "width": 640, "height": 480, "log_lambda": 41.2, "threshold": 30,
            "peak_log_lambda": 150.5, "zones": ["gate" if number == 1 else "drive"], "visit": number, "classes": ["person"],
            "confirmed": number % 2 == 1, "files": {"mask": "mask.png", "alarm": "alarm.jpg", "best": "best.jpg"},
            "later_masks": [seen | {"file": f"mask-{second:03}.png", "seconds": second} for second in range(1, 6)],
            "end": {"time": (start + timedelta(seconds=6)).isoformat(), "frame": 120, "seconds": 6, "reason": "finished"}}
        folder = store / "events" / f"{number:08}"
        folder.mkdir(parents=True)
        (folder / "event.json").write_text(json.dumps(record, separators=(",", ":")))


def usage(process: int) -> str:
    ticks = Path(f"/proc/{process}/stat").read_text().split()[13:15]
    [peak] = re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{process}/status").read_text())
    return f"so far {sum(map(int, ticks)) / 100:.2f} s of CPU and {int(peak) * 1024 / 1e6:.0f} MB"


def measure(qmod: str, configuration: Path) -> None:
    with subprocess.Popen([qmod, "web", "--port", "0", "--config", configuration], stdout=subprocess.PIPE, text=True) as web:
        try:
            port, welcome = next(found.groups() for line in web.stdout or [] if (found := re.search(r":(\d+)(/\?\S+)", line)))
            link, cookie = http.client.HTTPConnection("127.0.0.1", int(port)), ""
            for path in [welcome, *(f"/api/{search}" for search in SEARCHES)]:
                start = time.monotonic()
                link.request("GET", path, headers={"Cookie": cookie})
                reply = link.getresponse()
                assert reply.read() and reply.status == 200, path
                cookie = cookie or reply.headers["Set-Cookie"].split(";")[0]
                print(f"{'/' if path == welcome else path:30}{time.monotonic() - start:5.2f} s, {usage(web.pid)}")
        finally:
            web.terminate()


with tempfile.TemporaryDirectory() as scratch:
    fill(Path(scratch, "store"), int(sys.argv[2]) if sys.argv[2:] else 60_000)
    Path(scratch, "qmod.toml").write_text('storage.directory = "store"\nservice.socket = "qmod.sock"\n')
    for _ in range(RUNS):
        measure(sys.argv[1], Path(scratch, "qmod.toml"))
        print()
