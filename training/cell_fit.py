"""Fits the log-likelihood ratio of one cell, by logistic regression of object against scenery."""
import numpy as np
import torch
from torch import Tensor
from torch.nn.functional import binary_cross_entropy_with_logits

import network
from labels import BESIDE, OBJECT, Array
from network import MODELS, Ensemble, Perceptron
from rows import Rows

UNITS, STEPS, BATCH, DECAY, NOISE = 16, 2500, 1024, 4e-4, 0.12

# A cell of scenery that is taken for an object costs this many of the opposite mistake.
SCENERY_COST = 4

# The background right beside an object decides how well a region fits it.
BESIDE_WEIGHT = 2


def weigh(cells: Rows) -> tuple[Array, Array]:
    """Each row's weight as an object and as scenery. A small object has few cells, and matters nearly as much as a large one."""
    label, stands_for = cells.columns["label"], cells.columns["stands_for"]
    objects = cells.balance((label == OBJECT) * stands_for / (cells.columns["object_cells"] + 10) ** 0.5)
    return objects, SCENERY_COST * cells.balance((label != OBJECT) * stands_for * np.where(label == BESIDE, BESIDE_WEIGHT, 1))


def fit(cells: Rows, seed: int) -> list[Perceptron]:
    dice = np.random.default_rng(seed)
    torch.manual_seed(seed)
    objects, scenery = weigh(cells)
    # Scenery is drawn as often as it was written, which favours the hard cells, and weighed to make up for that.
    written = scenery / cells.columns["stands_for"]
    chances = objects + 2 * written / written.sum()
    batches, fitted_by = network.draw(dice, chances, (STEPS, BATCH)), cells.fitted_by()
    ensemble = Ensemble(cells.inputs[batches[:20].ravel()], np.ones(len(cells.names), bool), 1, UNITS)

    def loss(step: int) -> Tensor:
        batch = batches[step]
        inputs = ensemble.standardise(cells.inputs[batch])
        ratios = ensemble(inputs + NOISE * torch.randn_like(inputs))[..., 0]
        weights = torch.from_numpy(((objects[batch] + scenery[batch]) / chances[batch])[:, None] * fitted_by[batch]).float()
        truth = torch.from_numpy(objects[batch] > 0).float()[:, None].expand_as(ratios)
        return binary_cross_entropy_with_logits(ratios, truth, weights, reduction="sum") / BATCH + DECAY * ensemble.squared_size()

    network.descend(ensemble.parameters(), STEPS, loss)
    return [ensemble.export(model) for model in range(MODELS)]
