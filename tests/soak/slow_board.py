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

WORKING_WIDTH, FPS, PERIOD = 960, 30, 0.05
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
        file.writelines([header + b"\n", *[frames] * (VISITS + RECOVERY_SECONDS // VISIT_SECONDS + 8)])


def watch_slowed(service: Service, process: "subprocess.Popen[str]", share: float) -> list[int]:
    """How many events each visit raised. A recording that is read late slows down, so its own frames tell the time."""
    totals = [0] * (VISITS + 1)
    while True:
        throttle(process, share, 1)
        status = service.status()

        # A visit's turn ends just before the next one's first step.
        seconds = (status["frames"] + status["dropped_frames"]) / FPS - FIRST_STEP + 1.5
        if seconds >= VISITS * VISIT_SECONDS:
            return [after - before for before, after in zip(totals, totals[1:])]
        totals[1 + int(max(0, seconds) // VISIT_SECONDS)] = status["events"]


def main() -> int:
    parser = arguments(__doc__)
    parser.add_argument("--share", type=float, default=0.04, help="of the time for which qmod may run (default: 0.04)")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, open(Path(folder) / "log", "w+") as log:
        service = Service(args.qmod, Path(folder), f"working_width = {WORKING_WIDTH}\nthreads = 1")
        write_visits(args.qmod, service.camera)
        with service.start(log.fileno()) as process:
            try:
                time.sleep(0.5)
                raised = watch_slowed(service, process, args.share)
                slow = service.status()
                time.sleep(RECOVERY_SECONDS)
                freed = service.status()
            finally:
                process.send_signal(signal.SIGCONT)
                process.terminate()
        lines = (Path(folder) / "log").read_text().splitlines()

    print("\n".join(line for line in lines if "Event " not in line))
    print(f"Slowed: the visits raised {raised} events; {slow['frames']} frames watched and {slow['dropped_frames']} "
          f"passed over, {slow['working_width']} wide. Freed: {freed['working_width']} wide.")
    checks = {
        "the width must be lowered; try a smaller --share": slow["working_width"] < WORKING_WIDTH,
        "each visit must be caught": min(raised) > 0,
        "each step must be logged once": all(sum(step in line for line in lines) == 1 for step in ("cannot keep up", "Too few")),
        "the width must come back": freed["working_width"] == WORKING_WIDTH,
    }
    for problem in (problem for problem, holds in checks.items() if not holds):
        print(f"FAILED: {problem}")
    return 0 if all(checks.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
