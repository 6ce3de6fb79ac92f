"""Fits the log-likelihood ratio of one region in one frame, by logistic regression of object against scenery."""
from dataclasses import dataclass

import numpy as np
import torch
from torch import Tensor
from torch.nn.functional import softplus

import network
from labels import Array
from network import MODELS, Ensemble, Perceptron
from rows import Rows

# A region is an object's if this share of it lies on one, and scenery if this share lies on that. The others teach nothing.
ON_OBJECT, ON_SCENERY = 0.25, 0.9

STILLS = ("doorstep", "nuisance")

# What is known beforehand: each of these speaks for an object wherever the camera is, whatever else a network finds handy.
EVIDENCE = ["ResidualRatio", "MeanRegionGain", "SurroundGain", "Straightness", "Isotropy"]

# An object with more of these is still one.
BOLDNESS = ["ResidualRatio", "CoarseChange", "CoarseContrast", "MeanColourDistance", "ColourDistance", "ChromaDistance",
            "NearColourDistance", "WideColourDistance", "Saturation", "ChromaContrast", "Size"]


@dataclass(frozen=True)
class Recipe:
    members: int = 12
    units: int = 32
    steps: int = 2500
    batch: int = 768
    decay: float = 3e-3
    # Added to each feature, in standard deviations, up to twice this. Less of all scenery has been seen than of all objects.
    object_noise: float = 0.1
    scenery_noise: float = 0.4
    # The noise alone would make scenery of whatever is extreme. So this share of the objects gets more of BOLDNESS.
    emboldened: float = 0.1
    scenery_cost: float = 12  # of scenery that is taken for an object, against the opposite. It sets false alarms against misses.
    evidence_prior: float = 0.15  # the weight, for each standard deviation, to which those of EVIDENCE are drawn
    evidence_pull: float = 1
    # An object's region counts this many times as much in a visit's first moments, which decide the delay; where the visitor
    # is real, so that the pasting is not learned; and where it is not the frame's first, as a stray limb is not.
    onset_weight: float = 3
    real_weight: float = 2.5
    limb_weight: float = 0.3
    size_power: float = 0.2  # of its area, as another weight: whoever is large is near, and matters most
    still_weight: float = 0.4  # of the scenery in STILLS. Drawn nuisances are many, though real weather is the harder.


def object_weights(regions: Rows, recipe: Recipe) -> Array:
    example, frame = regions.columns["example"], regions.columns["frame"]
    rows = np.flatnonzero(regions.columns["on_object"] >= ON_OBJECT)
    weights = np.zeros(len(frame))
    weights[rows] = recipe.limb_weight
    weights[rows[np.unique(np.column_stack([example, frame])[rows], axis=0, return_index=True)[1]]] = 1
    start = np.full(len(regions.examples), np.inf)
    np.minimum.at(start, example[rows], frame[rows])
    onset_frames = regions.of_example([max(each.fps, 4) for each in regions.examples])  # a second, or what a slow camera needs
    weights *= 1 + (recipe.onset_weight - 1) * np.exp(-np.maximum(0, frame - start[example]) / onset_frames)
    is_real = regions.of_example([each.has_real_visitors for each in regions.examples])
    nearness = np.exp(recipe.size_power * regions.inputs[:, regions.names.index("Size")])
    return np.asarray(regions.balance(weights) * np.where(is_real, recipe.real_weight, 1) * nearness)


def scenery_weights(regions: Rows, recipe: Recipe) -> Array:
    """A region does harm in proportion to the samples that it counts for in log Λ."""
    samples = regions.columns["samples"]
    weights = regions.balance((regions.columns["on_scenery"] > ON_SCENERY) * samples / samples.max())
    is_still = regions.of_example([each.kind in STILLS for each in regions.examples])
    return np.asarray(weights * np.where(is_still, recipe.still_weight, 1))


def fit(regions: Rows, used: Array, seed: int, recipe: Recipe = Recipe()) -> list[Perceptron]:
    """The ratio is a network of the other features, plus a sum of EVIDENCE whose weights cannot be negative."""
    dice, half = np.random.default_rng(seed), recipe.batch // 2
    torch.manual_seed(seed)
    batches = np.hstack([network.draw(dice, weights(regions, recipe), (recipe.steps, half))
                         for weights in (object_weights, scenery_weights)])
    ensemble = Ensemble(regions.inputs[batches[:30].ravel()], used, recipe.members, recipe.units)
    is_evidence = torch.from_numpy(np.isin(regions.names, EVIDENCE) & used)[:, None]
    is_boldness = torch.from_numpy(np.isin(regions.names, BOLDNESS) & used)
    log_weights = torch.zeros(len(used), MODELS, requires_grad=True)
    noise = torch.tensor([recipe.object_noise, recipe.scenery_noise]).repeat_interleave(half)[:, None]
    fitted_by, bold = regions.fitted_by(), round(recipe.emboldened * half)

    def evidence_weights() -> Tensor:
        return is_evidence * recipe.evidence_prior * log_weights.exp()

    def loss(step: int) -> Tensor:
        inputs = ensemble.standardise(regions.inputs[batches[step]])
        inputs[:bold] += is_boldness * torch.randn_like(inputs[:bold]).abs()
        inputs += 2 * noise * torch.rand_like(noise) * torch.randn_like(inputs)
        ratios = ensemble(inputs) + (inputs @ evidence_weights())[..., None]
        costs = torch.cat([softplus(-ratios[:half]), recipe.scenery_cost * softplus(ratios[half:])]).sum(2)
        return ((costs * torch.from_numpy(fitted_by[batches[step]])).sum() / half + recipe.decay * ensemble.squared_size()
                + recipe.evidence_pull * log_weights.square().sum())

    network.descend([*ensemble.parameters(), log_weights], recipe.steps, loss)
    return [ensemble.export(model, evidence_weights()[:, model]) for model in range(MODELS)]
