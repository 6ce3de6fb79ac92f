"""Runs the detector itself on examples, each with its own fold's parameters, and scores it as the shared scorers do."""
import importlib
import json
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import rows
from footage import Example


@dataclass(frozen=True)
class Replay:
    program: Path
    shared: Path

    def feature_names(self) -> dict[str, list[str]]:
        names: dict[str, list[str]] = json.loads(subprocess.run([self.program], check=True, capture_output=True).stdout)
        return names

    def run(self, examples: list[Example], parameters: Callable[[Example], Path], folder: Path) -> None:
        def job(example: Example) -> dict[str, Any]:
            source = Path(example.source)
            has_truth = example.kind != "altered" and (source / "truth.mkv").exists()
            plays = json.loads((source / "labels.json").read_text()).get("repeat", 1) if example.kind == "scenes" else 1
            return {"video": example.video, "plays": plays, "truth": str(source / "truth.mkv") if has_truth else None,
                    "cells": example.cells, "parameters": str(parameters(example)),
                    "output": str(rows.stem(folder, example))}

        folder.mkdir(parents=True, exist_ok=True)
        (folder / "jobs.json").write_text(json.dumps([job(example) for example in examples]))
        subprocess.run([self.program, folder / "jobs.json"], check=True)

    def scorer(self, name: str) -> Any:
        sys.dont_write_bytecode = True
        sys.path.append(str(self.shared))
        return importlib.import_module(name)

    def score_scenes(self, examples: list[Example], folder: Path) -> tuple[str, list[dict[str, Any]]]:
        """watch.py's judgement, with the replayed alarms in place of a command's."""
        watch, results = self.scorer("watch"), []
        watch.mask_quality = lambda quality, *_: quality
        for example in (each for each in examples if each.kind == "scenes"):
            alarms = [[alarm["frame"], alarm["end"], quality_of(alarm)] for alarm in alarms_of(folder, example)]
            watch.alarms_of = lambda *_, alarms=alarms: alarms
            results.append(watch.judge(Path(example.source), []))
        return watch.describe(watch.summarise(results)), results

    def score_clips(self, examples: list[Example], folder: Path, kind: str) -> tuple[str, list[dict[str, Any]]]:
        score, results = self.scorer("score"), []
        for example in (each for each in examples if each.kind == kind):
            source = Path(example.source)
            [clip] = (row for row in score.read_clips(source.parent) if row["clip"] == source.name)
            first = (alarms_of(folder, example) or [{}])[0]
            results.append({"clip": example.name, "kind": clip["kind"], "frame": first.get("frame"),
                            **score.judge(clip, first.get("frame"), lambda: quality_of(first))})
        return score.describe(score.summarise(results)), results


def alarms_of(folder: Path, example: Example) -> list[dict[str, Any]]:
    alarms: list[dict[str, Any]] = json.loads(Path(f"{rows.stem(folder, example)}.json").read_text())["alarms"]
    return alarms


def quality_of(alarm: dict[str, Any]) -> tuple[float, float] | None:
    return (alarm["mask"]["precision"], alarm["mask"]["f"]) if alarm["mask"] else None
