#!/usr/bin/env python3
"""Score a qmod binary on each set of clips in floors.json, and fail where it does worse than the set's floors.

A set is "scenes" (../shared/scenes, every event judged), "visits" (what an owner is told of those and ../shared/home),
"plain" (../shared/clips), a variation of those, "more-clips", or "generated-SEED" (one scene of every kind). Its floors are
figures of its scorer's summary, or below_plain (at most so many fewer right than "plain").
"endurance" leaves the detector running, the "calibration" checks try `qmod calibrate`'s
advice on unseen footage, and "arm64" compares the two architectures. Each clip's result is left in artifacts/accuracy.
"""
import argparse
import json
import shutil
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

import calibration
import endurance
import variations

HERE = Path(__file__).resolve().parent
SHARED = HERE.parents[2] / "shared"
WORK = HERE.parents[1] / "artifacts" / "accuracy"
PARITY_SCENES = ["entry-shake+foliage", "parked-pan"]
RESTLESS_SCENE = "quiet-walk+insects"
# The fitted ratio gives too few peaks on generated scenery to calibrate on.
CALIBRATIONS = {
    "counted": calibration.Trial(RESTLESS_SCENE, seed=2, seen_minutes=5.5, unseen_minutes=6, per_hour=120, fps=3, mode="paper"),
    "extrapolated": calibration.Trial(RESTLESS_SCENE, seed=1, seen_minutes=3, unseen_minutes=12, per_hour=30, fps=3,
                                      mode="paper"),
}
LONG_ONLY = {"generated-102"}  # another seed of a set that always runs
# The scorers watch two clips at once.
DETECT = ["detect", "{video}", "--out", "{out}", "--json", "--threads", "1"]
AT_LEAST = ("right", "mean_f", "real_caught", "pasted_caught", "worst_cover", "told", "person_named", "vehicle_named",
            "animal_named")
CALIBRATION_FACTOR = 4  # both the advice and the count rest on a few rare peaks

Summary = dict[str, Any]


class Skipped(Exception):
    pass


def run(*words: object) -> str:
    return subprocess.run([str(word) for word in words], check=True, capture_output=True, text=True).stdout


def clips_for(name: str, binary: Path) -> Path:
    if name.startswith("generated-"):
        run(binary, "generate", "--format", "clips", "--seed", name.removeprefix("generated-"), "--out", WORK / name)
        return WORK / name
    if not (SHARED / "clips").is_dir():
        raise Skipped("../shared/clips is not beside the checkout")
    if name == "more-clips":
        return SHARED / name
    return SHARED / "clips" if name == "plain" else variations.build(SHARED / "clips", WORK, name)


def watch_scenes(name: str, scorer: str, binary: Path) -> Summary:
    if not (SHARED / scorer).exists() or not (SHARED / "scenes").is_dir():
        raise Skipped("../shared/scenes is not beside the checkout")
    results, lines = WORK / f"{name}.json", WORK / "lines"
    lines.mkdir(exist_ok=True)
    table = run(sys.executable, SHARED / scorer, "--json", results, "--", HERE / "remember", lines, "{video}", binary, *DETECT)
    print(f"{name}:", "\n  ".join(reversed(table.splitlines())))
    summary: Summary = json.loads(results.read_text())["summary"]
    return summary


@cache
def score(name: str, binary: Path) -> Summary:
    if name in ("scenes", "visits"):
        return watch_scenes(name, "watch.py" if name == "scenes" else "visits.py", binary)
    if not (SHARED / "score.py").exists():
        raise Skipped("../shared/score.py is not beside the checkout")
    results = WORK / f"{name}.json"
    table = run(sys.executable, SHARED / "score.py", "--clips", clips_for(name, binary), "--json", results,
                "--", binary, *DETECT)
    scored = json.loads(results.read_text())
    print(f"{name}: {table.splitlines()[-1]}")
    for clip in scored["clips"]:
        if clip["outcome"] != "right":
            print(f"  {clip['clip']}: {clip['outcome']}" + ("" if clip["frame"] is None else f", frame {clip['frame']}"))
    summary: Summary = scored["summary"]
    return summary


def check_floors(name: str, floors: dict[str, float], binary: Path) -> list[str]:
    summary = score(name, binary)
    problems = []
    for key, floor in floors.items():
        value = score("plain", binary)["right"] - summary["right"] if key == "below_plain" else summary[key]
        at_least = key in AT_LEAST
        if value is None or (value < floor if at_least else value > floor):
            problems.append(f"{key} is {value}, and must be at {'least' if at_least else 'most'} {floor}")
    return problems


def alarms_in(scene: Path, *program: object) -> list[tuple[int, float]]:
    lines = map(json.loads, run(*program, "detect", scene, "--json", "--out", WORK / "parity").splitlines())
    return [(line["frame"], line["log_lambda"]) for line in lines if line["type"] == "detection"]


def check_arm64(binary: Path, arm64: Path | None, sysroot: Path) -> list[str]:
    if arm64 is None:
        raise Skipped("it needs an x64 machine and an arm64 binary")
    problems = []
    for name in PARITY_SCENES:
        scene = WORK / "parity.y4m"
        run(binary, "generate", name, "--start", 1, "--seconds", 2, "--out", scene)
        native = alarms_in(scene, binary)
        emulated = alarms_in(scene, "qemu-aarch64", "-cpu", "cortex-a53", "-L", sysroot, arm64)
        print(f"arm64: {name} alarms at (frame, log Λ) {native} on x64 and {emulated} on emulated arm64")
        if not native or native != emulated:
            problems.append(f"on {name} both must alarm, at the same frames and with the same log Λ")
    return problems


def check_calibration(wanted_basis: str, trial: calibration.Trial, binary: Path) -> list[str]:
    """Only counted advice has a lower limit: the other kinds lean towards too few alarms, and rest on fewer peaks."""
    alarms, basis = calibration.count_alarms(binary, trial)
    if basis != wanted_basis:
        return [f"the advice was {basis}, so this tested nothing; choose a more restless scene"]
    fewest, most = trial.expected / CALIBRATION_FACTOR if basis == "counted" else 0, trial.expected * CALIBRATION_FACTOR
    return [] if fewest <= alarms <= most else [f"there must be from {fewest:g} to {most:g} alarms"]


def outcome_of(name: str, check: Callable[[], list[str]]) -> str:
    try:
        problems = check()
    except Skipped as reason:
        print(f"{name}: skipped: {reason}")
        return "skipped"
    except subprocess.CalledProcessError as error:
        problems = [f"{' '.join(error.cmd)} ended with status {error.returncode}: {error.stderr or ''}".strip()]
    for problem in problems:
        print(f"{name}: FAILED: {problem}")
    return "failed" if problems else "passed"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--binary", type=Path, required=True, help="qmod for this machine")
    parser.add_argument("--arm64", type=Path, help="qmod for arm64, to run under qemu-user")
    parser.add_argument("--sysroot", type=Path, default=Path("/usr/aarch64-linux-gnu"), help="its libraries")
    parser.add_argument("--only", default="", help="only the checks whose name contains this")
    parser.add_argument("--long", action="store_true", help="also further seeds, and an hour of each endurance scene")
    args = parser.parse_args()
    binary = args.binary.resolve()
    if not binary.is_file():
        parser.error(f"{binary} is missing; run ./build.sh publish")

    floors = json.loads((HERE / "floors.json").read_text())
    checks: dict[str, Callable[[], list[str]]] = {
        name: partial(check_floors, name, limits, binary) for name, limits in floors.items() if args.long or name not in LONG_ONLY}
    checks |= {f"calibration-{basis}": partial(check_calibration, basis, trial, binary) for basis, trial in CALIBRATIONS.items()}
    checks["endurance"] = partial(endurance.check, binary, endurance.HOUR if args.long else endurance.QUARTER)
    checks["arm64"] = partial(check_arm64, binary, args.arm64, args.sysroot)
    if not any(args.only in name for name in checks):
        parser.error(f"no check's name contains {args.only!r}; they are {', '.join(checks)}")
    shutil.rmtree(WORK / "lines", ignore_errors=True)
    WORK.mkdir(parents=True, exist_ok=True)
    tally: Counter[str] = Counter()
    for name, check in checks.items():
        if args.only in name:
            start = time.monotonic()
            outcome = outcome_of(name, check)
            tally[outcome] += 1
            print(f"{name}: {outcome} in {time.monotonic() - start:.0f} s", flush=True)
    print(f"{tally['passed']} passed, {tally['failed']} failed, {tally['skipped']} skipped")
    return 1 if tally["failed"] else 0


if __name__ == "__main__":
    sys.exit(main())
