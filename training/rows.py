"""Reads the features that Qmod.Replay has written, and weighs their rows."""
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from footage import Example
from labels import Array
from replay import Detector
from sources import FOLDS, GENERATED

# Real footage is what the detector is for, and the generated scenes are all much alike.
AS_FILMED_WEIGHT, GENERATED_WEIGHT = 2, 0.6


@dataclass(frozen=True)
class Rows:
    examples: list[Example]
    names: list[str]
    inputs: Array
    columns: dict[str, Array]  # the header's, and the number of each row's example

    def of_example(self, values: list[float] | list[int] | list[bool]) -> Array:
        return np.asarray(np.array(values)[self.columns["example"]])

    def fitted_by(self) -> Array:
        """For each row, which of the models learn from it: one for each fold, without that fold, and last the one that ships."""
        mask = [[model == FOLDS or (model != each.fold and not each.is_pasted_elsewhere) for model in range(FOLDS + 1)]
                for each in self.examples]
        return np.asarray(np.array(mask)[self.columns["example"]])

    def balance(self, weights: Array) -> Array:
        """An example's weight grows only with the root of its rows: a visit or a gust is one event, however long it lasts."""
        example = self.columns["example"]
        weights = weights / np.sqrt(np.bincount(example, weights) + 10)[example] * self.of_example(
            [GENERATED_WEIGHT if each.kind == GENERATED else AS_FILMED_WEIGHT if each.source else 1 for each in self.examples])
        return np.asarray(weights / weights.sum())


def read(folder: Path, examples: list[Example], ending: str, header: list[str], names: list[str]) -> Rows:
    tables = [np.fromfile(folder / f"{example.name}.{ending}", np.float32).reshape(-1, len(header) + len(names))
              for example in examples]
    table, example = np.vstack(tables), np.repeat(np.arange(len(tables)), [len(each) for each in tables])
    columns = {name: table[:, index].copy() for index, name in enumerate(header)}
    return Rows(examples, names, table[:, len(header):].copy(), columns | {"example": example})


def cells(folder: Path, examples: list[Example], detector: Detector) -> Rows:
    return read(folder, examples, "cell", detector.cell_header, detector.cell_features)


def regions(folder: Path, examples: list[Example], detector: Detector) -> Rows:
    """`parent` becomes the index of a row, or -1."""
    rows = read(folder, examples, "region", detector.region_header, detector.region_features)
    serial, parent = rows.columns["serial"].astype(int), rows.columns["parent"].astype(int)
    rows.columns["parent"] = np.where(parent > 0, np.arange(len(serial)) - serial + parent, -1)
    return rows
