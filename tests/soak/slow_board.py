#!/usr/bin/env python3
"""Lets a published qmod run for only a small share of the time, and then frees it.

It must shed work and say so once, catch every visit meanwhile, and go back to its full width afterwards.
"""
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from service import Service, arguments

WORKING_WIDTH, PERIOD = 960, 0.05
VISITS, VISIT_SECONDS, FIRST_STEP = 8, 10, 4
RECOVERY_SECONDS = 90


def throttle(process: "subprocess.Popen[str]", share: float, seconds: float) -> None:
    """As a cgroup's quota does, but without privileges."""
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        process.send_signal(signal.SIGSTOP)
        time.sleep(PERIOD * (1 - share))
        process.send_signal(signal.SIGCONT)
        time.sleep(PERIOD * share)


def write_visits(qmod: Path, camera: Path) -> None:
    options = ["--height", "180", "--start", str(FIRST_STEP), "--seconds", str(VISIT_SECONDS), "--out", "-"]
    header, frames = subprocess.check_output([str(qmod), "generate", "entry-still+foliage", *options]).split(b"\n", 1)
    with open(camera, "wb") as file:
        file.writelines([header + b"\n", *[frames] * (VISITS + RECOVERY_SECONDS // VISIT_SECONDS + 2)])


def main() -> int:
    parser = arguments(__doc__)
    parser.add_argument("--share", type=float, default=0.05, help="of the time for which qmod may run (default: 0.05)")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, open(Path(folder) / "log", "w+") as log:
        service = Service(args.qmod, Path(folder), f"working_width = {WORKING_WIDTH}\nthreads = 1")
        write_visits(args.qmod, service.camera)
        with service.start(log.fileno()) as process:
            try:
                time.sleep(0.5)
                throttle(process, args.share, VISITS * VISIT_SECONDS)
                slow = service.status()
                time.sleep(RECOVERY_SECONDS)
                freed = service.status()
            finally:
                process.send_signal(signal.SIGCONT)
                process.terminate()
        lines = (Path(folder) / "log").read_text().splitlines()

    print("\n".join(line for line in lines if "Event " not in line or "motion at" in line))
    print(f"Slowed: {slow['events']} events for {VISITS} visits, {slow['frames']} frames watched and {slow['dropped_frames']} "
          f"passed over, {slow['working_width']} wide. Freed: {freed['working_width']} wide.")
    checks = {
        "the width must be lowered; try a smaller --share": slow["working_width"] < WORKING_WIDTH,
        "each visit must raise one event": slow["events"] == VISITS,
        "each step must be logged once": all(sum(step in line for line in lines) == 1 for step in ("cannot keep up", "Too few")),
        "the width must come back": freed["working_width"] == WORKING_WIDTH,
    }
    for problem in (problem for problem, holds in checks.items() if not holds):
        print(f"FAILED: {problem}")
    return 0 if all(checks.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
