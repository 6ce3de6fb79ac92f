"""Runs the detector itself, as it ships, on examples. Qmod.Replay also tells the fit what the detector has for constants."""
import json
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import labels
from footage import Example


@dataclass(frozen=True)
class Detector:
    program: Path
    cell_features: list[str]
    region_features: list[str]
    cell_header: list[str]
    region_header: list[str]
    unit_quantum: int

    @staticmethod
    def ask(program: Path) -> "Detector":
        return Detector(program, **json.loads(subprocess.run([program], check=True, capture_output=True).stdout))

    def play(self, examples: list[Example], parameters: Callable[[Example], Path], folder: Path, scores: bool = False) -> None:
        """Writes each example's alarms, and either its features or its score."""
        jobs = [{"video": f"{example.stem}.y4m", "parameters": str(parameters(example)), "output": str(folder / example.name),
                 **({"source": example.source} if scores else {"cells": f"{example.stem}.cells"})} for example in examples]
        values = {"scenery": labels.SCENERY, "beside": labels.BESIDE, "object": labels.OBJECT}
        (folder / "plan.json").write_text(json.dumps({"labels": values, "jobs": jobs}))
        subprocess.run([self.program, folder / "plan.json"], check=True)
