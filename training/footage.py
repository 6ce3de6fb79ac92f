"""Keeps the examples to fit on in a folder: every source as it was filmed, and what the recipes make of them.

The footage is other people's, so the folder stays out of version control.
"""
import hashlib
import json
import shutil
import zlib
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path

import cv2
import numpy as np

import figures
import labels
import sources
import video
from recipes import Studio
from sources import DATA, FOLDS, GENERATED, Source

HERE = Path(__file__).resolve().parent
UNPACKING = ["sources", "labels", "video"]
MAKING = ["recipes", "shot", "camera", "figures", "behaviours", "pasting", "swaying", "particles", "lighting", "footage"]


@dataclass(frozen=True)
class Example:
    name: str
    kind: str  # a source's collection, or the recipe that made it
    place: str
    fold: int
    fps: float
    stem: str  # of its .y4m and its .cells
    has_real_visitors: bool
    is_pasted_elsewhere: bool = False
    source: str = ""  # the folder, if it is as it was filmed


def fresh_folder(parent: Path, kind: str, modules: list[str], *also: object) -> Path:
    """Named for all that goes into it, so that a change to any of that starts it anew."""
    digest = hashlib.sha256(b"".join((HERE / f"{module}.py").read_bytes() for module in modules) + repr(also).encode())
    folder = parent / f"{kind}-{digest.hexdigest()[:12]}"
    for stale in set(parent.glob(f"{kind}-*")) - {folder}:
        shutil.rmtree(stale)
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def unpack(folder: Path, source: Source) -> Example:
    stem = folder / source.name
    if not stem.with_suffix(".cells").exists():
        known = sources.unpack(source, stem)
        np.save(stem, known)
        if source.collection == DATA["actors"]:
            truth = video.decode(source.folder / "truth.mkv", "gray")
            masks = (cv2.inRange(mask, labels.OBJECT, labels.OBJECT) for mask in truth)
            sprite = figures.cut_out(map(video.to_rgb, video.read(stem.with_suffix(".y4m"))), masks)
            if sprite.size:
                np.save(folder / f"sprite-{source.fold}-{source.name}", sprite)
        labels.write_cells(stem.with_suffix(".part"), known)
        stem.with_suffix(".part").rename(stem.with_suffix(".cells"))
    return Example(source.name, source.collection, source.place, source.fold, source.fps, str(stem),
                   source.collection != GENERATED, source.is_pasted_elsewhere, str(source.folder))


def make(unpacked: Path, folder: Path, filmed: list[Source], order: tuple[str, int]) -> Example:
    (recipe, number), stem = order, folder / "{}-{}".format(*order)
    if not stem.with_suffix(".json").exists():
        fold = number % FOLDS
        studio = Studio(np.random.default_rng(zlib.crc32(stem.name.encode())), unpacked,
                        [source for source in filmed if source.fold == fold], sorted(unpacked.glob(f"sprite-{fold}-*")))
        made = getattr(studio, recipe)()
        video.write(stem.with_suffix(".y4m"), made.frames, made.fps)
        labels.write_cells(stem.with_suffix(".cells"), made.labels)
        example = Example(stem.name, recipe, made.place, fold, made.fps, "", made.has_real_visitors)
        stem.with_suffix(".json").write_text(json.dumps(asdict(example)))
    return Example(**json.loads(stem.with_suffix(".json").read_text()) | {"stem": str(stem)})


def build(shared: Path, qmod: Path, parent: Path) -> list[Example]:
    scenes = HERE.parent / "src" / "Qmod.Scenes"
    generator = [path.read_bytes() for path in sorted(scenes.rglob("*.cs")) if not path.is_relative_to(scenes / "obj")]
    given = [(path.relative_to(shared), path.stat().st_size) for name in DATA["scenes"] + DATA["clips"]
             for path in sorted((shared / name).rglob("*.*"))]
    unpacked = fresh_folder(parent, "sources", UNPACKING, generator, given, DATA | {"copies": None})
    made = fresh_folder(parent, "copies", MAKING, unpacked.name)
    with ProcessPoolExecutor(initializer=cv2.setNumThreads, initargs=(1,)) as pool:
        generated = pool.map(partial(sources.generate, qmod, unpacked), range(len(DATA[GENERATED])))
        everything = sources.read_all(shared, list(generated))
        examples = list(pool.map(partial(unpack, unpacked), everything))
        filmed = [each for each in everything if each.collection != GENERATED and not each.is_pasted_elsewhere]
        orders = [(recipe, number) for recipe, count in DATA["copies"].items() for number in range(count)]
        return examples + list(pool.map(partial(make, unpacked, made, filmed), orders, chunksize=10))
