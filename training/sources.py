"""The labelled footage that data.toml lists, its division into folds, and its unpacking."""
import csv
import json
import subprocess
import tomllib
from dataclasses import dataclass, replace
from pathlib import Path

import av
import cv2
import numpy as np

import labels
import video
from labels import BESIDE, OBJECT, SCENERY, UNKNOWN, Array

Stretch = tuple[int, int]  # first and last frame

DATA = tomllib.loads(Path(__file__).with_name("data.toml").read_text())
FOLDS = 5
GENERATED = "generated"
LABEL_WIDTH = 160


@dataclass(frozen=True)
class Source:
    name: str
    collection: str
    folder: Path
    place: str
    fps: float
    free: list[Stretch]
    visits: list[Stretch]  # without those that come ready pasted, whose actors are of no one fold
    has_plain_background: bool = False  # the camera is fixed, and nothing but visitors stands out from the median picture
    is_busy: bool = False
    fold: int = 0

    @property
    def is_pasted_elsewhere(self) -> bool:
        return self.place.split("/")[0] in DATA["pasted_elsewhere"]

    @property
    def has_masks(self) -> bool:
        return (self.folder / "truth.mkv").exists()


def read_scene(path: Path) -> Source:
    known, collection = json.loads(path.read_text()), path.parents[1].name
    return Source(f"{collection}-{path.parent.name}", collection, path.parent, known["scene"], known["fps"], known["free"],
                  known["visits"], known["camera"] == "fixed" and "insects" not in known["tags"], known.get("busy", False))


def read_clip(folder: Path, collection: str, row: dict[str, str]) -> Source:
    name, frames, origin = f"{folder.name}-{row['clip']}", int(row["frames"]), row["source"].removesuffix(" + DAVIS")
    with av.open(str(folder / row["clip"] / "video.mp4")) as container:
        fps = float(container.streams.video[0].average_rate)
    is_own_place = collection == GENERATED or origin in DATA["compilations"]
    change = int(row["change_frame"] or frames)
    last_free = change - 1 - (3 if row["labels"] == "model" and change < frames else 0)
    # A generated object that stops does so after a second, and stays in the true mask.
    stops = collection == GENERATED and row["clip"].startswith("stopping-")
    free = [(0, last_free)] * (last_free > 0) + [(change + round(1.5 * fps), frames - 1)] * stops
    visits = [(change, change + round(fps) if stops else frames - 1)] * (change < frames and origin == row["source"])
    place = f"{origin}/{name}" if is_own_place else DATA["same_camera"].get(origin, origin)
    return Source(name, collection, folder / row["clip"], place, fps, free, visits)


def read_clips(folder: Path, collection: str) -> list[Source]:
    with open(folder / "clips.tsv", newline="") as table:
        return [read_clip(folder, collection, row) for row in csv.DictReader(table, delimiter="\t")]


def generate(qmod: Path, folder: Path, number: int) -> Path:
    wanted, clips = DATA[GENERATED][number], folder / f"{GENERATED}-{number}"
    if not clips.exists():
        names = [f"{subject}-{effect}" for subject in wanted.get("subjects", []) for effect in wanted["effects"]]
        subprocess.run([qmod, "generate", *names, *wanted["options"].split(), "--fps", "15", "--format", "clips",
                        "--out", clips.with_suffix(".part")], check=True, capture_output=True)
        clips.with_suffix(".part").rename(clips)
    return clips


def read_all(shared: Path, generated: list[Path]) -> list[Source]:
    """Places go to the folds in turn, in the order of their names, which spreads each kind of weather over all folds."""
    sources = [read_scene(path) for name in DATA["scenes"] for path in sorted(shared.glob(f"{name}/*/labels.json"))]
    sources += [source for name in DATA["clips"] for source in read_clips(shared / name, name)]
    sources += [source for folder in generated for source in read_clips(folder, GENERATED)]
    places = sorted({source.place for source in sources}, key=lambda place: (GENERATED in place, place))
    return [replace(source, fold=places.index(source.place) % FOLDS) for source in sources]


def masks_of(source: Source, frames: Array, size: tuple[int, int]) -> Array:
    if source.has_masks:
        masks = np.stack([cv2.resize(mask, size, interpolation=cv2.INTER_NEAREST)
                          for mask in video.decode(source.folder / "truth.mkv", "gray")])
        background = SCENERY if source.collection == GENERATED else BESIDE  # there, nothing moves that is not labelled
        return np.select([masks == SCENERY, masks == OBJECT], [background, OBJECT], UNKNOWN).astype(np.uint8)
    if source.has_plain_background:
        return labels.subtract_background(
            np.stack([cv2.resize(video.to_rgb(planes), size, interpolation=cv2.INTER_AREA) for planes in frames]))
    return np.full((len(frames), *size[::-1]), UNKNOWN, np.uint8)


def unpack(source: Source, stem: Path) -> Array:
    """Writes its frames as Y4M, and gives their labels at a smaller size."""
    video.write(stem.with_suffix(".y4m"), video.decode(source.folder / "video.mp4"), source.fps)
    frames = video.read(stem.with_suffix(".y4m"))
    size = (LABEL_WIDTH, round(LABEL_WIDTH * frames.shape[1] * 2 / 3 / frames.shape[2]))
    known = np.full((len(frames), *size[::-1]), UNKNOWN, np.uint8)
    masks = masks_of(source, frames, size) if source.visits else known
    for first, last in source.visits:
        known[first:min(last + 1, len(masks))] = masks[first:min(last + 1, len(known))]
    for first, last in source.free:
        known[first:last + 1] = SCENERY
    for _, last in source.visits:
        known[last + 1:last + 1 + round(source.fps / 2)] = UNKNOWN
    return known
