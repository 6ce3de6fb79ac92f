"""The classifier's time and memory, beside ONNX Runtime's time and with estimates for the boards."""
import json
import subprocess
from pathlib import Path

import cycles
from measure import Qmod, run

LOOKS, EMULATED_LOOKS = 100, 4
SKIPPED = 77
TIME_AIM, MEMORY_AIM_MB = 2, 30
BOARDS = {"Pi Zero 2 W": 1.0, "Pi 4": 1.5}  # GHz, in the order of cycles.CPUS

LOADING, CUTTING = "Loading, once", "Cutting a crop"
STAGES: cycles.Stages = {
    "Start-up": [],
    LOADING: ["Network___ctor"],
    CUTTING: ["FrameSample__CopyFrom"],
    "Input": ["NetworkInput__Fill"],
    "Convolutions": ["Convolution__Run"],
    "Depthwise convolutions": ["DepthwiseConvolution__Run"],
    "Additions and boxes": ["Addition__Run", "BoxDecoder__Decode"],
}


def time_qmod(qmod: Qmod) -> dict[str, float]:
    line: dict[str, float] = json.loads(run(qmod.binary, "bench", "--looks", LOOKS, "--json").splitlines()[-1])
    return line


def time_peer() -> dict[str, float] | None:
    try:
        line: dict[str, float] = json.loads(run(Path(__file__).with_name("onnx-peer"), "--looks", LOOKS))
    except subprocess.CalledProcessError as error:
        if error.returncode != SKIPPED:
            raise
        return None
    return line


def compare(qmod: Qmod) -> None:
    # They take turns, because a shared machine's speed drifts over seconds.
    turns = [(time_qmod(qmod), time_peer()) for _ in range(qmod.repeats)]
    ours = min((ours for ours, _ in turns), key=lambda line: line["look_ms"])
    print(f"The classifier on one thread: {ours['look_ms']:.1f} ms a look, {ours['cut_ms']:.2f} ms a cut, "
          f"{ours['load_ms']:.0f} ms to load, {ours['resident_bytes'] / 1e6:.1f} MB (aim: {MEMORY_AIM_MB})")
    peers = [peer for _, peer in turns if peer]
    if not peers:
        print("  ONNX Runtime: skipped: micromamba is not installed")
        return
    works = {"part_ms": f"the same layers and input size (aim: {TIME_AIM})", "whole_ms": "the whole model at 300x300"}
    for key, work in works.items():
        theirs = min(peer[key] for peer in peers)
        print(f"  ONNX Runtime {peers[0]['version']}{theirs:7.1f} ms, ratio {ours['look_ms'] / theirs:.2f}: {work}", flush=True)


def estimate(emulator: cycles.Emulator) -> None:
    print(f"Millions, estimated: instructions, and cycles on {' and '.join(cycles.CPUS)}; then ms on a {' and a '.join(BOARDS)}")
    columns = cycles.estimate(STAGES, emulator.count(STAGES, "bench", "--looks", EMULATED_LOOKS))
    rows = {stage: [column[stage] / 1e6 / (1 if stage == LOADING else EMULATED_LOOKS) for column in columns]
            for stage in columns[0]}
    look = [row for stage, row in rows.items() if stage not in (LOADING, CUTTING)]
    rows["A look"] = [sum(parts) for parts in zip(*look, strict=True)]
    for stage, row in rows.items():
        times = [millions / gigahertz for millions, gigahertz in zip(row[1:], BOARDS.values(), strict=True)]
        print(f"  {stage:28}" + "".join(f"{value:8.1f}" for value in row + times))


def report(qmod: Qmod, arm64: Path | None, sysroot: Path) -> None:
    compare(qmod)
    if arm64 is None:
        print("Cycles on arm64: skipped: it needs --arm64")
    else:
        estimate(cycles.Emulator(arm64, sysroot, qmod.work))
