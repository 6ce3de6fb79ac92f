"""Builds the examples to fit on: every source as it is, and altered copies, most of them with pasted visitors.

The footage is other people's: keep the folder out of version control.
"""
import hashlib
import json
import shutil
import subprocess
import zlib
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict, dataclass
from enum import Enum
from functools import partial
from pathlib import Path

import cv2  # type: ignore[import]
import numpy as np
from numpy.random import Generator

import alterations
import pasting
import sources
from sources import BESIDE, OBJECT, SCENERY, UNKNOWN, Array, Source, Stretch

COLUMNS = 80
GENERATED_SEEDS = (1, 2)  # the accuracy check keeps those over 100 for itself
GENERATED_EXTRAS = ["quiet-walk+foliage+water+insects", "quiet-foliage+rain", "quiet-foliage+cloud", "quiet-shake+water",
                    "entry-foliage", "small-foliage", "slow-shake", "parked-zoom", "parked-shake+foliage"]
# Little real footage has an object that creeps, or one that sets off and leaves a place unlike the background that was learned.
GENERATED_STARTS = [f"{subject}-{effect}" for subject in ("slow", "parked")
                    for effect in ("still", "shake", "pan", "foliage", "water", "rain", "night", "flicker", "cloud", "clock")]
# Nor has much a small object under a moving camera, which the fit would then take for parallax.
GENERATED_SPECKS = [f"small-{camera}{weather}" for camera in ("pan", "shake", "zoom")
                    for weather in ("", "+rain", "+clock", "+cloud", "+flicker", "+drops")]
GENERATED_PARALLAX = [f"{subject}-{camera}" for subject in ("entry", "parked", "plain")
                      for camera in ("parallax", "walk", "parallax+rain")]


class Addition(Enum):
    NONE, VISITORS, TRAFFIC, CLOSE_UP = range(4)


@dataclass(frozen=True)
class Example:
    name: str
    kind: str  # a source's collection, or altered
    place: str
    fold: int
    fps: float
    source: str  # the folder that it was made from
    video: str  # Y4M, since starting ffmpeg for every play would take a third of the time
    cells: str  # the labels: two 32-bit sizes, then a byte for each cell of each frame
    pasted: bool


def write_cells(path: Path, labels: Array) -> None:
    size = (COLUMNS, round(COLUMNS * labels.shape[1] / labels.shape[2]))
    with open(path, "wb") as file:
        file.write(np.array(size, np.int32).tobytes())
        for mask in labels:
            if mask.min() == mask.max():
                file.write(bytes([mask[0, 0]]) * (size[0] * size[1]))
                continue
            share = {label: cv2.resize((mask == label).view(np.uint8) * 255, size, interpolation=cv2.INTER_AREA)
                     for label in (OBJECT, UNKNOWN, BESIDE)}
            cells = np.select([share[OBJECT] > 110, (share[OBJECT] > 30) | (share[UNKNOWN] > 127), share[BESIDE] > 0],
                              [OBJECT, UNKNOWN, BESIDE], SCENERY)
            file.write(cells.astype(np.uint8).tobytes())


def unpack(video: Path, path: Path) -> None:
    subprocess.run(["ffmpeg", "-nostdin", "-v", "error", "-y", "-threads", "1", "-i", str(video), "-vsync", "passthrough",
                    "-pix_fmt", "yuv420p", str(path)], check=True)


def encode(path: Path, video: Array, fps: float, crf: int) -> None:
    subprocess.run(["ffmpeg", "-v", "error", "-y", "-f", "rawvideo", "-pix_fmt", "rgb24",
                    "-s", f"{video.shape[2]}x{video.shape[1]}", "-r", f"{fps:.3f}", "-i", "-", "-threads", "1",
                    "-c:v", "libx264", "-preset", "veryfast", "-crf", str(crf), "-pix_fmt", "yuv420p", str(path)],
                   input=video.tobytes(), check=True)


def close_up(dice: Generator, source: Source, video: Array, labels: Array, stretch: Stretch,
             sprites: list[pasting.Sprite]) -> tuple[Array, Array, float]:
    """Large scenery is what most looks like an object, and few places have any."""
    frames, fps = alterations.pick_frames(dice, *stretch, source.fps, 130)
    view = alterations.choose_close_view(dice, video[frames])
    views = [view] * len(frames)
    video = alterations.look_through(video[frames], views, alterations.CLOSE_HEIGHT, cv2.INTER_CUBIC)
    labels = alterations.look_through(labels[frames], views, alterations.CLOSE_HEIGHT, cv2.INTER_NEAREST)
    if dice.random() < 0.7:
        start = int(dice.uniform(0.55, 0.85) * len(frames))
        pasting.paste_visitor(dice, video, labels, views, sprites[dice.integers(len(sprites))], start, fps)
    alterations.soften(video, view)
    return alterations.film(dice, video, fps), labels, fps


def alter(dice: Generator, source: Source, video: Array, labels: Array, stretch: Stretch, addition: Addition,
          sprites: list[pasting.Sprite]) -> tuple[Array, Array, float]:
    if addition is Addition.CLOSE_UP:
        return close_up(dice, source, video, labels, stretch, sprites)
    wanted = 80 if addition is Addition.NONE else int(dice.integers(90, 220))
    frames, fps = alterations.pick_frames(dice, *stretch, source.fps, wanted)
    views, height = alterations.choose_views(dice, (video.shape[2], video.shape[1]), len(frames), fps,
                                             zoom=dice.choice([1, 1.3] if addition is Addition.NONE else [1.1, 1.8]))
    video = alterations.look_through(video[frames], views, height, cv2.INTER_LINEAR)
    labels = alterations.look_through(labels[frames], views, height, cv2.INTER_NEAREST)
    if addition is Addition.TRAFFIC:
        pasting.paste_traffic(dice, video, labels, views, sprites, fps)
    for _ in range(dice.choice([0, 1, 2, 5], p=[0.12, 0.68, 0.14, 0.06]) if addition is Addition.VISITORS else 0):
        start = 0 if dice.random() < 0.12 else int(dice.uniform(0.25, 0.85) * len(frames))
        pasting.paste_visitor(dice, video, labels, views, sprites[dice.integers(len(sprites))], start, fps)
    return alterations.film(dice, video, fps), labels, fps


def stretches_to_copy(dice: Generator, source: Source) -> list[tuple[Stretch, Addition]]:
    """A place that the clips show many times gets few copies of each."""
    free = [(first, last) for first, last in source.free if last - first >= max(38, 1.5 * source.fps)]
    visits = [(max(0, first - round(1.5 * source.fps)), last) for first, last in source.visits if not source.pasted]
    if source.collection == "generated" or not (source.fixed_camera or (source.folder / "truth.mkv").exists()):
        visits = []
    is_quiet_clip = source.collection != "generated" and not source.visits
    visited, busy = (6, 2) if source.collection == "scenes" else (3, 1) if is_quiet_clip else (0, 0)
    long_free = [(first, last) for first, last in source.free if last - first >= 60 and source.fps >= 10]
    copies = [(free, Addition.VISITORS, visited), (visits, Addition.NONE, 4), (free, Addition.TRAFFIC, busy),
              (visits, Addition.NONE, 8 * source.busy), (long_free, Addition.CLOSE_UP, 5 * (source.collection == "scenes"))]
    return [(stretches[dice.integers(len(stretches))], addition)
            for stretches, addition, count in copies if stretches for _ in range(count)]


def build_from(folder: Path, sprites: dict[int, list[pasting.Sprite]], source: Source) -> list[Example]:
    cv2.setNumThreads(1)
    video, labels = sources.load(source)
    stem = folder / source.name.replace("/", "-")
    write_cells(Path(f"{stem}.cells"), labels)
    unpack(source.folder / "video.mp4", Path(f"{stem}.y4m"))
    examples = [Example(source.name, source.collection, source.place, source.fold, source.fps, str(source.folder),
                        f"{stem}.y4m", f"{stem}.cells", source.pasted)]
    dice = np.random.default_rng(zlib.crc32(source.name.encode()))
    for number, (stretch, addition) in enumerate(stretches_to_copy(dice, source)):
        altered, altered_labels, fps = alter(dice, source, video, labels, stretch, addition, sprites[source.fold])
        copy = f"{stem}+{number}"
        encode(Path(f"{copy}.mp4"), altered, fps, int(dice.integers(17, 30)))
        unpack(Path(f"{copy}.mp4"), Path(f"{copy}.y4m"))
        write_cells(Path(f"{copy}.cells"), altered_labels)
        examples.append(Example(f"{source.name}+{number}", "altered", source.place, source.fold, fps,
                                str(source.folder), f"{copy}.y4m", f"{copy}.cells", addition is not Addition.NONE))
    return examples


def generate(qmod: Path, folder: Path) -> list[Path]:
    sets = {folder / f"generated-{seed}": ["--seed", str(seed)] for seed in GENERATED_SEEDS}
    sets[folder / "generated-long"] = [*GENERATED_EXTRAS, "--seed", "3", "--seconds", "10", "--start", "7"]
    sets[folder / "generated-small"] = [*GENERATED_EXTRAS, "--seed", "4", "--seconds", "10", "--start", "7", "--width", "160"]
    sets[folder / "generated-starts"] = [*GENERATED_STARTS, "--seed", "5", "--start", "1"]
    sets[folder / "generated-small-starts"] = [*GENERATED_STARTS, "--seed", "6", "--start", "1.5", "--width", "160"]
    sets[folder / "generated-specks"] = [*GENERATED_SPECKS, "--seed", "7", "--start", "1"]
    sets[folder / "generated-small-specks"] = [*GENERATED_SPECKS, "--seed", "8", "--start", "1", "--width", "160"]
    for seed in (9, 10):
        sets[folder / f"generated-parallax-{seed}"] = [*GENERATED_PARALLAX, "--seed", str(seed)]
    for path, arguments in sets.items():
        if not path.exists():
            partial_set = path.with_name("partial")
            subprocess.run([qmod, "generate", "--format", "clips", "--out", partial_set, *arguments], check=True,
                           capture_output=True)
            partial_set.rename(path)
    return list(sets)


def build(shared: Path, qmod: Path, folder: Path) -> list[Example]:
    """The folder is filled again only when the code that fills it has changed."""
    recipe = b"".join(Path(__file__).with_name(f"{name}.py").read_bytes()
                      for name in ("sources", "alterations", "pasting", "footage"))
    index = folder / f"index-{hashlib.sha256(recipe).hexdigest()[:12]}.json"
    if not index.exists():
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        everything = sources.read_all(shared, generate(qmod, folder.with_name("generated")))
        # A visitor stays in its own fold, so that no held-out object is ever fitted on.
        sprites: dict[int, list[pasting.Sprite]] = {fold: [] for fold in range(sources.FOLDS)}
        for source in everything:
            if "davis" in source.place.lower() and (sprite := pasting.cut_out(*sources.load(source))):
                sprites[source.fold].append(sprite)
        with ProcessPoolExecutor() as pool:
            built = pool.map(partial(build_from, folder, sprites), everything, chunksize=4)
            index.write_text(json.dumps([asdict(example) for examples in built for example in examples]))
    return [Example(**fields) for fields in json.loads(index.read_text())]
