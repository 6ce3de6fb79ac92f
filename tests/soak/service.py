"""Runs a published qmod as a service in a scratch folder, for the long checks beside this file."""

import argparse
import json
import platform
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

WIDTH, HEIGHT = 128, 96
FRAME_BYTES = len(b"FRAME\n") + WIDTH * HEIGHT * 3 // 2
QUIET_FRAMES = 24


def arguments(description: str | None) -> argparse.ArgumentParser:
    rid = "linux-arm64" if platform.machine() == "aarch64" else "linux-x64"
    published = Path(__file__).resolve().parents[2] / "artifacts" / rid / "qmod"
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--qmod", type=Path, default=published, help="the binary (default: from ./build.sh publish)")
    return parser


@dataclass
class Footage:
    """One generated scene as Y4M: its header, a still stretch that can be repeated, and an object crossing."""

    header: bytes
    quiet: bytes
    crossing: bytes

    @staticmethod
    def generate(qmod: Path, frames_per_second: int) -> "Footage":
        if not qmod.is_file():
            raise SystemExit(f"There is no {qmod}. Run ./build.sh publish first.")
        options = ["--width", str(WIDTH), "--height", str(HEIGHT), "--fps", "15", "--start", "2", "--seconds", "8"]
        video = subprocess.check_output([str(qmod), "generate", "entry-still", *options, "--out", "-"])
        frames = video[video.index(b"\n") + 1 :]
        header = f"YUV4MPEG2 W{WIDTH} H{HEIGHT} F{frames_per_second}:1 Ip C420jpeg\n".encode()
        return Footage(header, frames[: QUIET_FRAMES * FRAME_BYTES], frames[QUIET_FRAMES * FRAME_BYTES :])


class Service:
    """Its camera is the file `camera.y4m`, and it touches nothing outside its folder."""

    def __init__(self, qmod: Path, folder: Path, detection: str = f"working_width = {WIDTH}\nend_after = 0.1") -> None:
        self.qmod = qmod
        self.camera = folder / "camera.y4m"
        self.events = folder / "store" / "events"
        self.config = folder / "qmod.toml"
        self.config.write_text(
            f'[camera]\nsource = "{self.camera}"\nstall_timeout = 60\n'
            f"[detection]\n{detection}\n"
            '[storage]\ndirectory = "store"\nmax_megabytes = 1\nmin_free_megabytes = 0\nmask_interval = 0.1\n'
            '[service]\nsocket = "qmod.sock"\n'
        )

    def start(self, log: int) -> "subprocess.Popen[str]":
        return subprocess.Popen([str(self.qmod), "run", "--config", str(self.config)], stderr=log, text=True)

    def status(self) -> dict[str, Any]:
        reply: dict[str, Any] = json.loads(
            subprocess.check_output([str(self.qmod), "status", "--json", "--config", str(self.config)])
        )
        return reply
