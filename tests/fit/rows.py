"""Reads the features that Qmod.Replay has dumped."""
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from footage import Example
from sources import Array

CELL_HEADER = ("frame", "label", "stands_for", "object_cells")
REGION_HEADER = ("frame", "serial", "parent", "on_object", "on_scenery", "frame_weight", "log_lambda", "x", "y")


@dataclass(frozen=True)
class Rows:
    names: list[str]
    inputs: Array
    columns: dict[str, Array]  # the header's, and each row's example and fold


def stem(folder: Path, example: Example) -> Path:
    return folder / example.name.replace("/", "-")


def read(folder: Path, examples: list[Example], ending: str, header: tuple[str, ...], names: list[str]) -> Rows:
    tables = [np.fromfile(f"{stem(folder, example)}.{ending}", np.float32).reshape(-1, len(header) + len(names))
              for example in examples]
    table, example = np.vstack(tables), np.repeat(np.arange(len(tables)), [len(each) for each in tables])
    columns = {name: table[:, index].copy() for index, name in enumerate(header)}
    return Rows(names, table[:, len(header):].copy(),
                columns | {"example": example, "fold": np.array([each.fold for each in examples])[example]})


def cells(folder: Path, examples: list[Example], names: list[str]) -> Rows:
    return read(folder, examples, "cell", CELL_HEADER, names)


def regions(folder: Path, examples: list[Example], names: list[str]) -> Rows:
    """`parent` becomes the index of a row, or -1."""
    rows = read(folder, examples, "region", REGION_HEADER, names)
    serial, parent = rows.columns["serial"].astype(int), rows.columns["parent"].astype(int)
    rows.columns["parent"] = np.where(parent > 0, np.arange(len(serial)) - serial + parent, -1)
    return rows


def labels(example: Example) -> Array:
    """A row of cells for each frame."""
    raw = np.fromfile(example.cells, np.uint8)
    return raw[8:].reshape(-1, raw[:8].view(np.int32).prod())


def is_as_filmed(examples: list[Example], example: Array) -> Array:
    return np.asarray(np.array([each.kind not in ("altered", "generated") for each in examples])[example])


def temper(weights: Array, example: Array) -> Array:
    """An example's weight grows only with the root of its rows. A visit or a gust is one event, however long it lasts."""
    return np.asarray(weights / np.sqrt(np.bincount(example, weights) + 10)[example])


def balance(weights: Array, examples: list[Example], example: Array) -> Array:
    """A place's weight grows only with the root of its footage, so that the long ones do not decide. They sum to one.

    Each generated clip is a place of its own, yet they are all much alike.
    """
    place = np.unique([each.place for each in examples], return_inverse=True)[1][example]
    totals = np.bincount(place, weights)
    weights = weights / np.sqrt(totals + np.median(totals[totals > 0]))[place]
    weights *= np.array([0.4 if each.kind == "generated" else 1 for each in examples])[example]
    return np.asarray(weights / weights.sum())
