"""Sums up what the detector did on the footage as it was filmed, by the definitions in docs/accuracy.md."""
import csv
import json
from pathlib import Path
from statistics import mean, median
from typing import Any

from footage import Example

Figures = dict[str, float]

DEADLINE_FRAMES, MODEL_LABEL_SLACK, LEAST_PRECISION = 45, 3, 0.25


def result_of(folder: Path, example: Example) -> Any:
    return json.loads((folder / f"{example.name}.json").read_text())


def of_scenes(folder: Path, examples: list[Example]) -> tuple[Figures, list[str]]:
    """The figures, and what went wrong where."""
    scores = [result_of(folder, example)["score"] for example in examples]
    visits = [visit for score in scores for visit in score["visits"]]
    figures = {
        "false alarms": sum(len(score["falseAlarms"]) for score in scores),
        "wrongly on, %": 100 * sum(score["wronglyOnSeconds"] for score in scores) / sum(score["freeSeconds"] for score in scores),
        f"caught of {len(visits)}": sum(visit["caught"] for visit in visits),
        "delay, s": median(visit["delay"] for visit in visits if visit["delay"] is not None),
    }
    if masks := [visit["maskF"] for visit in visits if visit["maskF"] is not None]:
        figures["mask F"] = mean(masks)
    if covers := [score["cover"] for score in scores if score["cover"] is not None]:
        figures["worst cover"] = min(covers)
    faults = [f"{score['name']} false at {frame}" for score in scores for frame in score["falseAlarms"]]
    faults += [f"{score['name']} missed" for score in scores for visit in score["visits"] if not visit["caught"]]
    return figures, faults + [f"{score['name']} cover {score['cover']:.2f}" for score in scores if (score["cover"] or 1) < 0.95]


def judge_clip(row: dict[str, str], alarms: list[Any]) -> str:
    if not row["change_frame"]:
        return "false" if alarms else "right"
    if not alarms or alarms[0]["frame"] > int(row["change_frame"]) + DEADLINE_FRAMES:
        return "missed"
    if alarms[0]["frame"] < int(row["change_frame"]) - MODEL_LABEL_SLACK * (row["labels"] == "model"):
        return "false"
    return "misplaced" if alarms[0]["mask"] and alarms[0]["mask"]["precision"] < LEAST_PRECISION else "right"


def of_clips(folder: Path, examples: list[Example]) -> tuple[Figures, list[str]]:
    with open(Path(examples[0].source).parent / "clips.tsv", newline="") as table:
        rows = {row["clip"]: row for row in csv.DictReader(table, delimiter="\t")}
    clips = [(rows[Path(example.source).name], result_of(folder, example)["alarms"]) for example in examples]
    faults = [f"{row['clip']} {outcome}" for row, alarms in clips if (outcome := judge_clip(row, alarms)) != "right"]
    hits = [(int(row["change_frame"]), alarms[0]) for row, alarms in clips if alarms and judge_clip(row, alarms) == "right"]
    return {f"right of {len(clips)}": len(clips) - len(faults),
            "delay, frames": mean(max(0, alarm["frame"] - change) for change, alarm in hits),
            "mask F": mean(alarm["mask"]["f"] for _, alarm in hits if alarm["mask"])}, faults
