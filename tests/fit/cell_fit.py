"""Fits the log-likelihood ratio of one cell, by logistic regression of object against scenery."""
import numpy as np

import network
import rows
from footage import Example
from network import Batch, Network
from sources import BESIDE, OBJECT, Array

UNITS, STEPS, BATCH, DECAY, NOISE = 16, 2500, 1024, 1e-3, 0.12

# The log odds against an object at which a cell's ratio is zero, and it starts a cluster.
PRIOR = 2.5


def fit(cells: rows.Rows, examples: list[Example], training: Array, used: Array) -> Network:
    dice, column = np.random.default_rng(1), cells.columns
    is_object = column["label"] == OBJECT
    # A small object has few cells, and matters nearly as much as a large one.
    objects = rows.balance(training * is_object * column["stands_for"] / (column["object_cells"] + 10) ** 0.5,
                           examples, column["example"]) * (1 + 2 * rows.is_as_filmed(examples, column["example"]))
    objects /= objects.sum()
    scenery = rows.balance(training * ~is_object * column["stands_for"] * np.where(column["label"] == BESIDE, 0.4, 1),
                           examples, column["example"])
    weights = objects + np.exp(PRIOR) * scenery
    # Rows are drawn as often as they were dumped, which favours the hard ones, and weighed to make up for it.
    chances = objects + scenery / column["stands_for"] / (scenery / column["stands_for"]).sum() * 2
    batches = network.draw(dice, chances, (STEPS, BATCH))
    sample = cells.inputs[batches[:20].ravel()]
    spread = sample.std(axis=0)

    def next_batch(step: int, _: Network) -> Batch:
        batch = batches[step]
        weight = 3 * weights[batch] / chances[batch] / BATCH
        noise = NOISE * spread * dice.standard_normal((BATCH, len(spread)), np.float32)
        return cells.inputs[batch] + noise, lambda outputs: np.asarray(weight * (network.logistic(outputs) - is_object[batch]))

    return network.descend(dice, sample, used, UNITS, STEPS, DECAY, next_batch)
