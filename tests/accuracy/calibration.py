#!/usr/bin/env python3
"""Calibrate on the start of a long generated scene, and count the alarms that the advice gives on the unseen rest."""
import argparse
import json
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Trial:
    scene: str
    seed: int
    seen_minutes: float
    unseen_minutes: float
    per_hour: float
    width: int = 160
    fps: int = 10
    mode: str = "fast"

    @property
    def expected(self) -> float:
        return self.per_hour * self.unseen_minutes / 60


def watch(binary: Path, trial: Trial, minutes: float, *command: object) -> list[dict[str, Any]]:
    """A scene is the same however long it is made, so a longer one only adds footage at its end."""
    footage = [binary, "generate", trial.scene, "--seed", trial.seed, "--width", trial.width, "--fps", trial.fps,
               "--seconds", 60 * minutes, "--out", "-"]
    with subprocess.Popen([str(word) for word in footage], stdout=subprocess.PIPE) as generator:
        done = subprocess.run([str(word) for word in (binary, *command, "-", "--json")],
                              stdin=generator.stdout, check=True, capture_output=True, text=True)
    return [json.loads(line) for line in done.stdout.splitlines()]


def count_alarms(binary: Path, trial: Trial) -> tuple[int, str]:
    """The alarms in the unseen footage, and what the advice rested on."""
    with tempfile.TemporaryDirectory() as work:
        configuration = Path(work, "qmod.toml")
        settings = f'[detection]\nworking_width = {trial.width}\nmode = "{trial.mode}"\n'
        configuration.write_text(settings)
        [advice] = watch(binary, trial, trial.seen_minutes, "calibrate", "--rate", f"{trial.per_hour}/hour", "--config", configuration)
        configuration.write_text(f"{settings}sensitivity = {advice['sensitivity']}\n")
        lines = watch(binary, trial, trial.seen_minutes + trial.unseen_minutes, "detect", "--out", work, "--config", configuration)
    alarms = sum(line["type"] == "detection" and line["time"] > 60 * trial.seen_minutes for line in lines)
    print(f"calibration: {trial.scene}: {advice['peaks']} peaks in {trial.seen_minutes:g} minutes gave threshold "
          f"{advice['threshold']:.3g} ({advice['basis']}); {trial.unseen_minutes:g} unseen minutes had {alarms} alarms "
          f"for {trial.expected:g} foretold", flush=True)
    return alarms, advice["basis"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("scenes", nargs="+", help="such as quiet-water")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--seen", type=float, default=10, help="minutes to calibrate on")
    parser.add_argument("--unseen", type=float, default=120, help="minutes to count alarms in")
    parser.add_argument("--per-hour", type=float, default=3, help="the wanted false alarms")
    parser.add_argument("--width", type=int, default=320)
    parser.add_argument("--fps", type=int, default=15)
    args = parser.parse_args()
    for scene in args.scenes:
        count_alarms(args.binary.resolve(), Trial(scene, args.seed, args.seen, args.unseen, args.per_hour, args.width, args.fps))


if __name__ == "__main__":
    main()
