"""Runs qmod and the peer on Y4M files, and reads what each run cost."""
import csv
import json
import math
import resource
import subprocess
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

SHARED = Path(__file__).resolve().parents[3] / "shared"


def run(*words: object) -> str:
    return subprocess.run([str(word) for word in words], check=True, stdout=subprocess.PIPE, text=True).stdout


def children_cpu_ms() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return 1000 * (usage.ru_utime + usage.ru_stime)


def percentile(values: list[float], percent: int) -> float:
    """By nearest rank."""
    return sorted(values)[math.ceil(len(values) * percent / 100) - 1]


def peer_ms(video: Path) -> float:
    """The peer's CPU time a frame. It leaves out its start-up, decoding and scaling; qmod's figures do not."""
    return float(run("/usr/bin/python3", SHARED / "peers.py", "flow", video, "--time"))


@dataclass(frozen=True)
class Cost:
    process_ms: float  # CPU time from exec to exit
    cpu_ms: list[float]  # for each frame, in the detector
    wall_ms: list[float]

    @staticmethod
    def least(costs: Sequence["Cost"]) -> "Cost":
        """The work is the same every time, so any excess is the machine's."""
        return Cost(min(cost.process_ms for cost in costs),
                    [min(frame) for frame in zip(*(cost.cpu_ms for cost in costs))],
                    [min(frame) for frame in zip(*(cost.wall_ms for cost in costs))])


@dataclass(frozen=True)
class Qmod:
    binary: Path
    work: Path
    repeats: int
    working_width: int = 320

    def options(self) -> list[object]:
        """For `qmod detect`. Naming is off, as the peer names nothing."""
        configuration = self.work / "qmod.toml"
        configuration.write_text(f"[detection]\nworking_width = {self.working_width}\n[classifier]\nenabled = false\n")
        return ["--config", configuration, "--out", self.work / "out"]

    def generate(self, name: str, *options: object) -> Path:
        path = self.work / "scene.y4m"
        run(self.binary, "generate", name, "--out", path, *options)
        return path

    def cost(self, video: Path, *options: object) -> Cost:
        return Cost.least([self.cost_once(video, *options) for _ in range(self.repeats)])

    def summary(self, y4m: Iterable[bytes]) -> dict[str, float]:
        """The last line of `qmod detect --timing` for a stream too long to store."""
        log = self.work / "detect.jsonl"
        command = [str(self.binary), "detect", "-", "--json", "--timing", "--out", str(self.work / "out")]
        with open(log, "wb") as output, subprocess.Popen(command, stdin=subprocess.PIPE, stdout=output) as process:
            assert process.stdin
            process.stdin.writelines(y4m)
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, command)
        summary: dict[str, float] = json.loads(log.read_text().splitlines()[-1])
        return summary

    def cost_once(self, video: Path, *options: object) -> Cost:
        trace, before = self.work / "trace.csv", children_cpu_ms()
        run(self.binary, "detect", video, "--json", "--timing", "--trace", trace, *self.options(), *options)
        process_ms = children_cpu_ms() - before
        with open(trace, newline="") as table:
            rows = list(csv.DictReader(table))
        return Cost(process_ms, [float(row["cpu_ms"]) for row in rows], [float(row["wall_ms"]) for row in rows])
