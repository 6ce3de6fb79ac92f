#!/usr/bin/env python3
"""Measure a published qmod: its CPU time as a ratio to OpenCV's flow on the same frames, and how its costs scale.

Run it on an idle machine. It reports and does not judge: its exit status says only whether it could measure.
"""
import argparse
import csv
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from statistics import mean, median

import classifier
import cycles
import service
from measure import SHARED, Cost, Qmod, peer_ms, percentile, run

STILL, MOVING, OBJECT = "Still, empty scene", "Quiet, with a moving camera or background", "Object in view throughout"
BUSY, RESTLESS = "The busiest scene", "The most restless scene"
HOME = "Owners' cameras"
CASES = (HOME, MOVING, OBJECT, STILL, RESTLESS, BUSY)

# The scene with the most visitors, and one whose whole picture is restless.
SCENES = {"sbi-highwayi": BUSY, "stock-snow-heavy": RESTLESS}
MOVING_CLIP, OBJECT_CLIP = SHARED / "clips" / "quiet-kitchen-a", SHARED / "clips" / "moving-car-shadow"
HOME_SCENE = SHARED / "home" / "forecourt-walker-car"  # someone moves throughout, and no frame is passed over
EMULATED_FRAMES = 60


@dataclass(frozen=True)
class Result:
    clip: str
    case: str | None
    frames: int
    peer: float  # milliseconds a frame, like the next two
    whole_process: float
    slow_frame: float


def compare(qmod: Qmod, clip: str, case: str | None, video: Path) -> Result:
    # They take turns, because a shared machine's speed drifts over seconds.
    turns = [(qmod.cost_once(video), peer_ms(video)) for _ in range(qmod.repeats)]
    cost, peer = Cost.least([ours for ours, _ in turns]), min(theirs for _, theirs in turns)
    frames = len(cost.cpu_ms)
    result = Result(clip, case, frames, peer, cost.process_ms / frames, percentile(cost.cpu_ms, 99))
    print(f"  {clip:32}{frames:7}{peer:9.2f}{result.whole_process:9.2f}{result.whole_process / peer:8.2f}"
          f"{result.slow_frame:9.2f}{result.slow_frame / peer:8.2f}", flush=True)
    return result


def decode(qmod: Qmod, clip: Path, *options: object) -> Path:
    video = qmod.work / "clip.y4m"
    run("ffmpeg", "-nostdin", "-v", "error", "-y", "-i", clip / "video.mp4", *options, "-pix_fmt", "yuv420p", video)
    return video


def case_of(row: dict[str, str]) -> str | None:
    """The quiet clips with made labels are still views under simulated light; the others have real motion."""
    if row["kind"] == "quiet" and row["labels"] != "made":
        return MOVING
    return OBJECT if row["kind"] == "moving" else None


def compare_all(qmod: Qmod, only: str) -> Iterator[Result]:
    with open(SHARED / "clips" / "clips.tsv", newline="") as table:
        rows = [row for row in csv.DictReader(table, delimiter="\t") if only in row["clip"]]
    yield compare(qmod, "generated quiet-still", STILL, qmod.generate("quiet-still", "--seconds", 20))
    for row in rows:
        clip = SHARED / "clips" / row["clip"]
        if row["kind"] == "entry" and row["note"] == "still camera":
            yield compare(qmod, f"{row['clip']}, before it enters", STILL, decode(qmod, clip, "-frames:v", row["change_frame"]))
        yield compare(qmod, row["clip"], case_of(row), decode(qmod, clip))
    for scene, case in SCENES.items():
        if only in scene:
            yield compare(qmod, scene, case, decode(qmod, SHARED / "scenes" / scene))
    for labels in sorted(SHARED.glob("home/*/labels.json")):
        if only in f"home/{labels.parent.name}":
            yield compare(qmod, labels.parent.name, HOME, decode(qmod, labels.parent))


def peer_table(qmod: Qmod, only: str) -> None:
    if not (SHARED / "peers.py").exists() or not (SHARED / "clips").is_dir():
        print("Ratios to the peer: skipped: ../shared is not beside the checkout")
        return
    print("CPU milliseconds a frame: the peer, qmod's whole process, and its 99th-percentile frame")
    print(f"  {'clip':32}{'frames':>7}{'peer':>9}{'qmod':>9}{'ratio':>8}{'99th':>9}{'ratio':>8}")
    results = list(compare_all(qmod, only))
    print("\n| Case | Clips | Peer, ms | qmod, ms | Ratio | Worst clip |\n|---|---|---|---|---|---|")
    for case in CASES:
        if group := [result for result in results if result.case == case]:
            frames = sum(result.frames for result in group)
            peer = sum(result.peer * result.frames for result in group) / frames
            ours = sum(result.whole_process * result.frames for result in group) / frames
            worst = max(group, key=lambda result: result.whole_process / result.peer)
            print(f"| {case} | {len(group)} | {peer:.2f} | {ours:.2f} | {ours / peer:.2f} "
                  f"| {worst.whole_process / worst.peer:.2f} ({worst.clip}) |")
    worst = max(results, key=lambda result: result.slow_frame / result.peer)
    print(f"| 99th-percentile frame, worst clip | {len(results)} | {worst.peer:.2f} | {worst.slow_frame:.2f} "
          f"| {worst.slow_frame / worst.peer:.2f} | {worst.clip} |")


def samples(qmod: Qmod, *options: object) -> Iterator[tuple[str, Path]]:
    """An owner's camera, a quiet moving view, one with an object, and the costliest scenes. Each file lasts until the next."""
    if not (SHARED / "clips").is_dir():
        print("  Real footage: skipped: ../shared is not beside the checkout")
        yield from ((name, qmod.generate(name, "--seconds", 2)) for name in ("quiet-shake+foliage", "moving-shake+foliage"))
        return
    for clip in (HOME_SCENE, MOVING_CLIP, OBJECT_CLIP, *(SHARED / "scenes" / scene for scene in SCENES)):
        yield clip.name, decode(qmod, clip, *options)


def threads(qmod: Qmod) -> None:
    print("Wall milliseconds a frame with one thread and with two")
    for name, video in samples(qmod):
        turns = [[qmod.cost_once(video, "--threads", count) for count in (1, 2)] for _ in range(qmod.repeats)]
        one, two = (mean(Cost.least(costs).wall_ms) for costs in zip(*turns))
        serial = 2 * two / one - 1
        print(f"  {name:24}{one:8.2f}{two:8.2f}   {one / two:.2f} times as fast; serial share {serial:.0%}; "
              f"four cores, estimated: {1 / (serial + (1 - serial) / 4):.1f}")


def boards(qmod: Qmod, arm64: Path | None, sysroot: Path) -> None:
    if arm64 is None:
        print("Cycles on arm64: skipped: it needs --arm64")
        return
    print(f"Millions a frame, estimated: instructions, and cycles on {' and '.join(cycles.CPUS)}")
    emulator = cycles.Emulator(arm64, sysroot, qmod.work)
    for name, video in samples(qmod, "-frames:v", EMULATED_FRAMES):
        print_cycles(qmod, emulator, name, [video])
    if scenes := sorted(labels.parent for labels in SHARED.glob("home/*/labels.json")):
        print_cycles(qmod, emulator, f"{HOME}, whole", (decode(qmod, scene) for scene in scenes))


def print_cycles(qmod: Qmod, emulator: cycles.Emulator, name: str, videos: Iterable[Path]) -> None:
    frames, blocks = 0, []
    for video in videos:
        frames += len(qmod.cost_once(video).cpu_ms)
        blocks += emulator.count(cycles.STAGES, "detect", video, "--json", "--threads", 1, *qmod.options())
    columns = cycles.estimate(cycles.STAGES, blocks)
    print(f"  {name}")
    for stage in columns[0]:
        print(f"    {stage:40}" + "".join(f"{column[stage] / frames / 1e6:8.2f}" for column in columns))
    print(f"    {'All':40}" + "".join(f"{sum(column.values()) / frames / 1e6:8.2f}" for column in columns), flush=True)


def running(qmod: Qmod) -> None:
    print("qmod run with events: peak and private MB, and CPU ms a frame")
    for width, height in ((640, 360), (640, 480), (1920, 1080)):
        video = service.footage(qmod, width, height)
        for with_naming, with_video in ((False, False), (True, False), (True, True)):
            used = service.watch(qmod, video, with_naming, with_video)
            encoder = f"; ffmpeg {used.encoder_mb:.0f} MB and {used.encoder_cpu_ms:.1f} ms" if with_video else ""
            print(f"  {f'{width}x{height}':10}{'naming' * with_naming:7}{'video' * with_video:6}{used.peak_mb:7.1f}"
                  f"{used.private_mb:7.1f}{used.cpu_ms:7.2f}   {used.events} events{encoder}", flush=True)


def memory(qmod: Qmod) -> None:
    print("Peak memory of qmod detect with 1080p input and an object")
    video = qmod.generate("parked-shake", "--width", 1920, "--height", 1080, "--start", 0.5, "--seconds", 1.5)
    header, frames = video.read_bytes().split(b"\n", 1)
    for loops in (1, 10):
        summary = qmod.summary([header + b"\n", *[frames] * loops])
        print(f"  {summary['frames']:6} frames, {summary['detections']:3} detections{summary['peak_memory_bytes'] / 1e6:8.1f} MB")


def pixels(qmod: Qmod) -> None:
    print("Cost against working pixels, with a moving camera; each input is at the working size")
    for width in (160, 320, 480, 640):
        cost = mean(replace(qmod, working_width=width).cost(qmod.generate("quiet-pan", "--width", width)).cpu_ms)
        height = width * 3 // 4
        print(f"  {width}x{height}{cost:8.2f} ms{1e6 * cost / (width * height):8.1f} ns a pixel")


def window(qmod: Qmod) -> None:
    print("A quiet frame's median cost as the window fills, with a moving camera")
    cost = qmod.cost(qmod.generate("quiet-pan", "--seconds", 20)).cpu_ms
    for first, end in ((2, 8), (8, 30), (30, 150), (150, 600)):
        print(f"  frames {first:3} to {end - 1:3}{median(cost[first:end]):8.2f} ms")


def garbage(qmod: Qmod) -> None:
    print("Garbage in quiet frames")
    for frames in (1000, 100_000):
        command = [str(qmod.binary), "generate", "quiet-shake", "--seconds", str(frames / 30), "--out", "-"]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as generator:
            assert generator.stdout
            summary = qmod.summary(iter(partial(generator.stdout.read, 1 << 16), b""))
        print(f"  {summary['frames']:6} frames, {summary['detections']} detections: {summary['garbage_collections']} collections, "
              f"{summary['allocated_bytes']} bytes allocated since start-up", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART",
                        help="peer, threads, boards, classifier, service, memory, pixels, window or garbage; "
                             "by default all but garbage")
    parser.add_argument("--binary", type=Path, required=True)
    parser.add_argument("--arm64", type=Path, help="qmod for arm64, with its .dbg file beside it, to run under qemu-user")
    parser.add_argument("--sysroot", type=Path, default=Path("/usr/aarch64-linux-gnu"), help="its libraries")
    parser.add_argument("--only", default="", help="compare with the peer only on clips whose name contains this")
    parser.add_argument("--repeats", type=int, default=1, help="run each timing this often and keep the least")
    args = parser.parse_args()
    parts = {"peer": lambda qmod: peer_table(qmod, args.only), "threads": threads,
             "boards": lambda qmod: boards(qmod, args.arm64, args.sysroot), "service": running,
             "classifier": lambda qmod: classifier.report(qmod, args.arm64, args.sysroot),
             "memory": memory, "pixels": pixels, "window": window, "garbage": garbage}
    if unknown := set(args.parts) - set(parts):
        parser.error(f"there is no part called {', '.join(sorted(unknown))}")
    if args.repeats < 1 or not args.binary.is_file():
        parser.error("--repeats must be at least 1, and --binary must name a file")
    with tempfile.TemporaryDirectory() as work:
        for name in args.parts or [name for name in parts if name != "garbage"]:
            parts[name](Qmod(args.binary.resolve(), Path(work), args.repeats))
            print(flush=True)


if __name__ == "__main__":
    try:
        main()
    except subprocess.CalledProcessError as error:
        sys.exit(f"bench: {' '.join(error.cmd)} ended with status {error.returncode}")
