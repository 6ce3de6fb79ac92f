"""Measures `qmod run` on a recording that plays in real time, with events."""
import json
import os
import re
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

from measure import Qmod, run

SECONDS = 14
TICKS = os.sysconf("SC_CLK_TCK")


@dataclass(frozen=True)
class Usage:
    events: int
    peak_mb: float  # resident, with the pages of the binary and the C library, which the kernel can drop
    private_mb: float
    cpu_ms: float  # a frame, like the next
    encoder_cpu_ms: float
    encoder_mb: float


def megabytes(process: int, field: str) -> float:
    """Zero for a process that has just ended."""
    try:
        found = re.search(rf"{field}:\s+(\d+) kB", Path(f"/proc/{process}/status").read_text())
    except OSError:
        return 0
    return int(found[1]) * 1024 / 1e6 if found else 0


def children_of(process: int) -> list[int]:
    return [int(child) for child in subprocess.run(["pgrep", "-P", str(process)], capture_output=True, check=False).stdout.split()]


def footage(qmod: Qmod, width: int, height: int) -> Path:
    """Two visits before a shaking camera. Drawing 1080p is slow, so it is enlarged."""
    small = qmod.generate("entry-shake", "--width", 640, "--height", 640 * height // width, "--start", 2, "--seconds", 8)
    video = qmod.work / "camera.y4m"
    run("ffmpeg", "-nostdin", "-v", "error", "-y", "-stream_loop", 1, "-i", small, "-s", f"{width}x{height}", video)
    return video


def watch(qmod: Qmod, video: Path, with_naming: bool, with_video: bool) -> Usage:
    """With four threads, as on the boards."""
    configuration = qmod.work / "service.toml"
    configuration.write_text(f'[camera]\nsource = "{video.name}"\n[detection]\nthreads = 4\n[service]\nsocket = "qmod.sock"\n'
                             f'[storage]\ndirectory = "store"\n[video]\nenabled = {str(with_video).lower()}\n'
                             f'[classifier]\nenabled = {str(with_naming).lower()}\n')
    private = encoder = 0.0
    with subprocess.Popen([qmod.binary, "run", "--config", configuration], stderr=subprocess.DEVNULL) as service:
        try:
            for _ in range(10 * SECONDS):
                time.sleep(0.1)
                private = max(private, megabytes(service.pid, "RssAnon"))
                encoder = max([encoder, *(megabytes(child, "VmHWM") for child in children_of(service.pid))])
            peak = megabytes(service.pid, "VmHWM")
            own, ended = cpu_ms(service.pid)
            running = sum(cpu_ms(child)[0] for child in children_of(service.pid))
            status = json.loads(run(qmod.binary, "status", "--json", "--config", configuration))
        finally:
            service.terminate()
    return Usage(status["events"], peak, private, own / status["frames"], (ended + running) / status["frames"], encoder)


def cpu_ms(process: int) -> tuple[float, float]:
    """Its own, and that of its children which have ended."""
    user, system, children_user, children_system = map(int, Path(f"/proc/{process}/stat").read_text().rsplit(")")[-1].split()[11:15])
    return 1000 * (user + system) / TICKS, 1000 * (children_user + children_system) / TICKS
