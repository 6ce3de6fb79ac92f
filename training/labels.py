"""What each pixel of an example is known to be, and the file of cells that Qmod.Replay reads."""
from pathlib import Path
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

# BESIDE is background near an object, or in a real frame that has one: it may hold a shadow, a wake or an unlabelled mover.
SCENERY, BESIDE, UNKNOWN, OBJECT = 0, 64, 128, 255

COLUMNS = 80


def write_cells(path: Path, labels: Array) -> None:
    """Two 32-bit sizes, and then a byte for each cell of each frame."""
    size = (COLUMNS, round(COLUMNS * labels.shape[1] / labels.shape[2]))
    with open(path, "wb") as file:
        file.write(np.array(size, np.int32).tobytes())
        for mask in labels:
            cells = np.full(size[::-1], mask[0, 0])
            if mask.min() != mask.max():
                share = {label: cv2.resize(cv2.inRange(mask, label, label), size, interpolation=cv2.INTER_AREA)
                         for label in (OBJECT, UNKNOWN, BESIDE)}
                cells = np.select([share[OBJECT] > 110, (share[OBJECT] > 30) | (share[UNKNOWN] > 127), share[BESIDE] > 0],
                                  [OBJECT, UNKNOWN, BESIDE], SCENERY)
            file.write(cells.astype(np.uint8).tobytes())


def read_cells(path: Path) -> Array:
    """A row of cells for each frame."""
    raw = np.fromfile(path, np.uint8)
    return raw[8:].reshape(-1, raw[:8].view(np.int32).prod())


def subtract_background(video: Array) -> Array:
    """Model-made masks for a fixed camera: what is far from the median picture, and does not stay, is the object."""
    def levelled(picture: Array) -> Array:
        return np.asarray(picture - np.median(picture[::4, ::4], axis=(0, 1)), np.float32)

    samples = np.stack([levelled(picture) for picture in video[::max(1, len(video) // 30)]])
    background = np.median(samples, axis=0)
    tolerance = 7 + 2 * np.median(np.abs(samples - background).max(axis=3), axis=0)
    masks = np.full(video.shape[:3], BESIDE, np.uint8)
    for mask, picture in zip(masks, video):
        distance = np.maximum.reduce(cv2.split(cv2.absdiff(levelled(picture), background))) / tolerance
        far = cv2.morphologyEx((distance > 2).astype(np.uint8), cv2.MORPH_CLOSE, np.ones((3, 3), np.uint8))
        mask[distance > 1] = UNKNOWN
        mask[far > 0] = OBJECT
        if far.mean() > 0.25:  # a change of exposure
            mask[:] = UNKNOWN
    return masks
