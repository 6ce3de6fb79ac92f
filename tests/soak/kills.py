#!/usr/bin/env python3
"""Kills the whole service at random moments while it saves events, and checks every event after each kill."""

import json
import random
import re
import subprocess
import tempfile
import time
from pathlib import Path

from service import Footage, Service, arguments

ENDINGS = {".png": b"IEND\xaeB`\x82", ".jpg": b"\xff\xd9"}
PATIENCE_SECONDS = 120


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
        for _ in range(dice.randint(1, 8)):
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


def check(service: Service, announced: list[int]) -> None:
    if announced != sorted(set(announced)):
        raise SystemExit("FAILED: a sequence number was used twice.")
    folders = sorted(service.events.glob("[0-9]" * 8))
    for folder in folders:
        record = json.loads((folder / "event.json").read_text())
        for name in [*record["files"].values(), *(mask["file"] for mask in record["later_masks"])]:
            if name and not (folder / name).read_bytes().endswith(ENDINGS[Path(name).suffix]):
                raise SystemExit(f"FAILED: {folder / name} is cut short.")

    # The quota holds more than ten events, and takes only the oldest.
    if lost := set(announced[-10:]) - {int(folder.name) for folder in folders}:
        raise SystemExit(f"FAILED: announced events are missing: {sorted(lost)}")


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
        for _ in range(options.kills):
            before = unfinished(service)
            announced += kill_during_a_write(service, dice)
            torn += bool(unfinished(service) - before)
            check(service, announced)
    print(f"{options.kills} kills, of which {torn} cut a write short; {len(announced)} announced events, all whole.")
    if not announced or not torn:
        raise SystemExit("FAILED: that proves nothing.")


if __name__ == "__main__":
    main()
