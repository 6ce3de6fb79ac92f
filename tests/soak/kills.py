#!/usr/bin/env python3
"""Kills the whole service at random moments while it saves, films and copies events, and fills an outbox.

Every event is checked after each kill, and the copy on a real WebDAV server and the outbox's delivery at the end.
It needs rclone and ffmpeg.
"""

import json
import os
import random
import re
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from outbox import Receiver
from service import Footage, Service, arguments

ENDINGS = {".png": b"IEND\xaeB`\x82", ".jpg": b"\xff\xd9"}
PATIENCE_SECONDS = 120


@contextmanager
def serving(service: Service) -> Iterator[Path]:
    """Has the service copy to the folder that it yields."""
    served = service.config.with_name("served")
    served.mkdir()
    os.environ["RUNTIME_DIRECTORY"] = os.environ["STATE_DIRECTORY"] = str(served.parent)
    command = ["rclone", "serve", "webdav", str(served), "--addr=127.0.0.1:0", "--config=/dev/null"]
    with service.config.with_name("server.log").open("w+") as log, subprocess.Popen(command, stderr=log) as server:
        try:
            while not (address := re.search(r"http://127\.0\.0\.1:\d+", Path(log.name).read_text())):
                if server.poll() is not None:
                    raise SystemExit("FAILED: rclone serve did not start.")
                time.sleep(0.05)
            service.config.with_name("rclone.conf").write_text(f"[away]\ntype = webdav\nurl = {address[0]}\n")
            service.config.write_text(service.config.read_text() + '[copy]\nremote = "away:"\n')
            yield served
        finally:
            server.kill()


def unfinished(service: Service) -> set[Path]:
    try:
        return set(service.events.parent.rglob("*.qmod-tmp"))
    except FileNotFoundError:  # A folder was renamed during the walk.
        return set()


def kill_during_a_write(service: Service, dice: random.Random) -> list[int]:
    """Returns the sequence numbers that the service announced as saved."""
    process = service.start(subprocess.PIPE)
    try:
        deadline = time.monotonic() + PATIENCE_SECONDS
        seen = unfinished(service)
        for _ in range(dice.randint(1, 20)):
            while not (now := unfinished(service)) - seen:
                seen = now
                if process.poll() is not None or time.monotonic() > deadline:
                    raise SystemExit("FAILED: the service ended by itself, or saves nothing.")
                time.sleep(0.0005)
            seen = now
        time.sleep(dice.uniform(0, 0.002))
    finally:
        process.kill()
    return [int(number) for number in re.findall(r"^Event (\d+): .* Saved in ", process.communicate()[1], re.MULTILINE)]


def is_whole(file: Path) -> bool:
    if file.suffix in ENDINGS:
        return file.read_bytes().endswith(ENDINGS[file.suffix])
    probe = ["ffprobe", "-v", "quiet", "-read_intervals", "%+#1", "-show_entries", "frame=pts", "-of", "csv", str(file)]
    return b"frame" in subprocess.run(probe, capture_output=True, check=False).stdout


def check(service: Service, announced: list[int], since_start: list[int]) -> None:
    if announced != sorted(set(announced)):
        raise SystemExit("FAILED: a sequence number was used twice.")
    folders = sorted(service.events.glob("[0-9]" * 8))
    for folder in folders:
        record = json.loads((folder / "event.json").read_text())
        for name in [*record["files"].values(), *(mask["file"] for mask in record["later_masks"])]:
            if name and not is_whole(folder / name):
                raise SystemExit(f"FAILED: {folder / name} is cut short.")

    # The quota holds more than ten events, and may take any but the newest, or that too once a new start begins a visit.
    present = {int(folder.name) for folder in folders}
    if len(present) < min(len(announced), 10) or max(present, default=0) < max(since_start, default=0):
        raise SystemExit(f"FAILED: announced events are missing. These are left: {sorted(present)}")


def check_copy(service: Service, served: Path) -> int:
    """Lets the service finish the copy and empty its outbox. Returns how many confirmed events were compared."""
    process = service.start(subprocess.DEVNULL)
    try:
        deadline = time.monotonic() + PATIENCE_SECONDS
        time.sleep(3)
        while any(each["waiting"] or each["problem"] for each in service.status()["integrations"] if each["name"] != "video"):
            if time.monotonic() > deadline:
                raise SystemExit("FAILED: the copy or the outbox does not catch up.")
            time.sleep(1)
    finally:
        process.terminate()
        process.wait()
    folders = [path.parent for path in service.events.glob("*/event.json") if json.loads(path.read_text()).get("confirmed")]
    for folder in folders:
        for file in set(folder.iterdir()) - {folder / "copied.json"}:
            if [copy.read_bytes() for copy in served.glob(f"*/*/events/{folder.name}/{file.name}")] != [file.read_bytes()]:
                raise SystemExit(f"FAILED: the copy of {file} is missing or differs.")
    return len(folders)


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--kills", type=int, default=1000)
    options = parser.parse_args()
    footage = Footage.generate(options.qmod, frames_per_second=60)
    dice = random.Random(1)
    announced: list[int] = []
    torn = 0
    with tempfile.TemporaryDirectory() as folder:
        service = Service(options.qmod, Path(folder))
        service.camera.write_bytes(footage.header + footage.quiet + footage.crossing)
        with serving(service) as served, Receiver(service) as receiver:
            for _ in range(options.kills):
                before = unfinished(service)
                since_start = kill_during_a_write(service, dice)
                announced += since_start
                torn += bool(unfinished(service) - before)
                check(service, announced, since_start)
                receiver.check_outbox()
            service.camera.write_bytes(footage.header + footage.quiet)
            receiver.come_back()
            copied = check_copy(service, served)
            delivered = receiver.check_delivery()
    print(f"{options.kills} kills, of which {torn} cut a write short; {len(announced)} announced events, all whole.")
    print(f"The {copied} confirmed events that are left have a true copy, and the {delivered} messages that waited arrived.")
    if not announced or not torn or not copied or not delivered:
        raise SystemExit("FAILED: that proves nothing.")


if __name__ == "__main__":
    main()
