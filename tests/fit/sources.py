"""The labelled footage that the fit starts from, its division into folds, and a label for every pixel."""
import csv
import json
import subprocess
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import cv2  # type: ignore[import]
import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Stretch = tuple[int, int]  # first and last frame

FOLDS = 5

# A pixel's label. BESIDE is background in a frame that has an object: it may hold a shadow, a wake or an unlabelled mover.
SCENERY, BESIDE, UNKNOWN, OBJECT = 0, 64, 128, 255

# Clips that were cut from the same camera as a scene must fall into its fold.
SAME_CAMERA = {"CDnet canoe": "cdnet-canoe", "CDnet pedestrians": "cdnet-pedestrians", "CDnet zoomInZoomOut": "cdnet-zoom",
               "I2R": "i2r-curtain", "Intel samples": "intel-cars"}
COLLECTIONS = ("DAVIS 2016", "UCSD")  # each of their clips is a place of its own


@dataclass(frozen=True)
class Source:
    name: str
    collection: str  # scenes, clips, more-clips or generated
    folder: Path
    place: str
    fps: float
    frames: int
    free: list[Stretch]
    visits: list[Stretch]
    fixed_camera: bool = False
    pasted: bool = False
    busy: bool = False
    fold: int = 0


def read_scene(path: Path) -> Source:
    labels = json.loads(path.read_text())
    visits = labels["visits"] + ([labels["pasted"]] if "pasted" in labels else [])
    return Source(f"scenes/{path.parent.name}", "scenes", path.parent, labels["scene"], labels["fps"], labels["frames"],
                  labels["free"], visits, labels["camera"] == "fixed", "pasted" in labels, labels.get("busy", False))


def read_clips(folder: Path, collection: str) -> list[Source]:
    sources = []
    with open(folder / "clips.tsv", newline="") as table:
        for row in csv.DictReader(table, delimiter="\t"):
            name, frames, origin = f"{folder.name}/{row['clip']}", int(row["frames"]), row["source"].removesuffix(" + DAVIS")
            own_place = collection == "generated" or origin in COLLECTIONS
            change = int(row["change_frame"] or frames)
            last_free = change - 1 - (3 if row["labels"] == "model" and change < frames else 0)
            # A generated object that stops does so after a second, and stays in the true mask.
            last_moving = change + 30 if collection == "generated" and row["clip"].startswith("stopping-") else frames - 1
            sources.append(Source(name, collection, folder / row["clip"],
                                  f"{origin}/{name}" if own_place else SAME_CAMERA.get(origin, origin), 30, frames,
                                  [(0, last_free)] * (last_free > 0), [(change, last_moving)] * (change < frames),
                                  pasted=origin != row["source"]))
    return sources


def read_all(shared: Path, generated: list[Path]) -> list[Source]:
    """Places go to the folds in turn, in the order of their names, which spreads each kind of weather over all folds."""
    sources = [read_scene(path) for path in sorted(shared.glob("scenes/*/labels.json"))]
    sources += read_clips(shared / "clips", "clips") + read_clips(shared / "more-clips", "more-clips")
    sources += [source for folder in generated for source in read_clips(folder, "generated")]
    places = sorted({source.place for source in sources}, key=lambda place: ("generated" in place, place))
    return [replace(source, fold=places.index(source.place) % FOLDS) for source in sources]


def decode(path: Path, pixel_format: str, channels: int) -> Array:
    capture = cv2.VideoCapture(str(path))
    width, height = int(capture.get(cv2.CAP_PROP_FRAME_WIDTH)), int(capture.get(cv2.CAP_PROP_FRAME_HEIGHT))
    raw = subprocess.run(["ffmpeg", "-nostdin", "-v", "error", "-threads", "1", "-i", str(path), "-vsync", "passthrough",
                          "-f", "rawvideo", "-pix_fmt", pixel_format, "-"], check=True, capture_output=True).stdout
    return np.frombuffer(raw, np.uint8).reshape(-1, height, width, channels)


def subtract_background(video: Array) -> Array:
    """Model-made masks for a fixed camera: what is far from the median picture, and does not stay, is the object."""
    def levelled(picture: Array) -> Array:
        smooth: Array = cv2.GaussianBlur(picture, (0, 0), 1).astype(np.float32)
        return np.asarray(smooth - np.median(smooth[::4, ::4], axis=(0, 1)), np.float32)

    samples = np.stack([levelled(picture) for picture in video[::max(1, len(video) // 40)]])
    background = np.median(samples, axis=0)
    usual = np.quantile(np.abs(samples - background).max(axis=3), 0.5, axis=0)
    masks = np.full(video.shape[:3], BESIDE, np.uint8)
    for mask, picture in zip(masks, video):
        distance = np.abs(levelled(picture) - background).max(axis=2) / (7 + 2 * usual)
        far = cv2.morphologyEx((distance > 2).astype(np.uint8), cv2.MORPH_CLOSE, np.ones((5, 5), np.uint8))
        mask[distance > 1] = UNKNOWN
        mask[far > 0] = OBJECT
        if far.mean() > 0.25:  # a change of exposure
            mask[:] = UNKNOWN
    return masks


def load(source: Source) -> tuple[Array, Array]:
    """The frames as RGB, and their labels at the same size."""
    video, truth = decode(source.folder / "video.mp4", "rgb24", 3), source.folder / "truth.mkv"
    labels = np.full(video.shape[:3], UNKNOWN, np.uint8)
    if truth.exists():
        masks = decode(truth, "gray", 1)[..., 0]
        masks = np.stack([cv2.resize(mask, labels.shape[:0:-1], interpolation=cv2.INTER_NEAREST) for mask in masks])
        if source.collection != "generated":  # there, nothing moves that is not labelled
            masks[masks == SCENERY] = BESIDE
    else:
        masks = subtract_background(video) if source.fixed_camera and source.visits else labels
    for first, last in source.visits:
        labels[first:min(last + 1, len(masks))] = masks[first:min(last + 1, len(labels))]
    for first, last in source.free:
        labels[first:last + 1] = SCENERY
    for _, last in source.visits:
        labels[last + 1:last + 1 + round(source.fps / 2)] = UNKNOWN
    return video, labels
