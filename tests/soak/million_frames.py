#!/usr/bin/env python3
"""Feeds the service a million frames, with events, reloads and status requests, and checks that nothing grows."""

import os
import re
import signal
import statistics
import tempfile
from pathlib import Path
from typing import NamedTuple

from service import QUIET_FRAMES, Footage, Service, arguments

FRAMES_BETWEEN_OBJECTS = 2400
ROUNDS_BETWEEN_RELOADS = 10
ALLOWED_GROWTH = {"kilobytes": 1024, "descriptors": 0, "threads": 1}


class Usage(NamedTuple):
    kilobytes: int
    descriptors: int
    threads: int


def measure(pid: int) -> Usage:
    numbers = dict(re.findall(r"(\w+):\s+(\d+)", Path(f"/proc/{pid}/status").read_text()))
    return Usage(int(numbers["VmRSS"]), len(os.listdir(f"/proc/{pid}/fd")), int(numbers["Threads"]))


def feed(service: Service, footage: Footage, pid: int, frames: int) -> list[Usage]:
    samples: list[Usage] = []
    with service.camera.open("wb") as camera:
        camera.write(footage.header)
        watched = 0
        while watched < frames:
            camera.write(footage.quiet * (FRAMES_BETWEEN_OBJECTS // QUIET_FRAMES))
            samples.append(measure(pid))
            status = service.status()
            watched = status["frames"]
            if len(samples) % ROUNDS_BETWEEN_RELOADS == 0:
                os.kill(pid, signal.SIGHUP)
                print(f"{watched:>8} frames, {status['events']:>4} events: {samples[-1]}", flush=True)
            camera.write(footage.quiet * 10 + footage.crossing)
        status = service.status()
    print(f"{status['frames']} frames watched, {status['dropped_frames']} dropped, {status['events']} events.")
    if status["faults"] or status["events"] < len(samples) // 4:
        raise SystemExit(f"FAILED: too few events, or a fault: {status['faults']}. Try a lower --fps.")
    return samples


def judge(samples: list[Usage]) -> bool:
    """Compares the last quarter with the second. The first is warm-up, in which the heap and the quota fill."""
    quarter = len(samples) // 4
    flat = True
    for name, allowed in ALLOWED_GROWTH.items():
        early, late = (
            statistics.median_low(getattr(sample, name) for sample in part)
            for part in (samples[quarter : 2 * quarter], samples[-quarter:])
        )
        print(f"{name}: {early} in the second quarter, {late} in the last.")
        flat &= late - early <= allowed
    return flat


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--frames", type=int, default=1_000_000, help="how many the detector must see")
    parser.add_argument("--fps", type=int, default=500, help="how fast the camera sends them; qmod believes up to 500")
    options = parser.parse_args()
    if options.frames < 10 * FRAMES_BETWEEN_OBJECTS:
        parser.error(f"--frames must be at least {10 * FRAMES_BETWEEN_OBJECTS}")
    footage = Footage.generate(options.qmod, options.fps)
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as log:
        service = Service(options.qmod, Path(folder))
        os.mkfifo(service.camera)
        process = service.start(log.fileno())
        try:
            samples = feed(service, footage, process.pid, options.frames)
        finally:
            process.terminate()
            process.wait()
    if not judge(samples) or process.returncode != 0:
        raise SystemExit(f"FAILED: something grew, or the exit status ({process.returncode}) is not 0.")
    print("Passed.")


if __name__ == "__main__":
    main()
