"""Fits one frame's term of log Λ, so that its sum passes the threshold soon for an object and never for scenery."""
from dataclasses import dataclass

import numpy as np

import network
import rows
from footage import Example
from network import Batch, Network
from sources import Array

THRESHOLD, LARGEST_TERM = 30, 12  # as in DetectorSettings and RegionEvidence
WINDOW = 24
SCALE = 3  # the network's output in terms of log Λ, while it is fitted


# A network tells the scenery that it knows by whatever is handiest, and so leans too little on the signs that hold anywhere.
# These weights are added to it. They cannot be fitted with it, and were chosen on the cross-validated figures.
PRIOR_WEIGHTS = {"Swayed": -14, "Persistence": 8, "PeakObjectChance": -1.5, "CellRatio": 1.5}
PRIOR_ONLY = ["Swayed", "Persistence"]
# More of them, which the early rounds do without, so that others can be tried with --from-dump. Under a moving camera the
# network is so wary of parallax that it misses small objects.
FINAL_WEIGHTS = {"Streaming": -10, "LongResidualRatio": 1, "CameraMoves": 3.5}


@dataclass(frozen=True)
class Recipe:
    # There are few places to learn from, and one network soon knows them by heart. The mean of several, each shown only some
    # of the features, does better in a place that it has not seen.
    members: int = 6
    features_shown: float = 0.75
    units: int = 32
    steps: int = 2400
    batch: int = 192
    decay: float = 2e-3
    # Added to each feature for a whole window, in standard deviations. Less of all scenery has been seen than of all objects.
    object_noise: float = 0.08
    scenery_noise: float = 0.2
    scenery_cost: float = 10  # of a region of scenery that nears the threshold, against an object's that is under it
    margin: float = 30  # scenery is kept this far below the threshold
    softness: float = 15  # of both costs, in log Λ. A wide one lets the bulk of the scenery speak for its rare peaks.
    frame_cost: float = 0.5  # of a single frame's term with the wrong sign
    offset: float = -9.5  # added with the prior weights. It sets the balance of false alarms against misses.
    is_final: bool = True


def ancestors(parent: Array) -> Array:
    """Each row, and then the rows that it goes on from; -1 beyond its first."""
    chain = [np.arange(len(parent))]
    for _ in range(WINDOW - 1):
        chain.append(np.where(chain[-1] < 0, -1, parent[chain[-1]]))
    return np.asarray(np.stack(chain, axis=1), np.int32)


def is_scenery(regions: rows.Rows, chains: Array) -> Array:
    """Surely scenery, and not what an object has just left behind."""
    share = regions.columns["on_scenery"]
    return np.asarray((share > 0.9) & (np.where(chains >= 0, share[chains], 1).min(axis=1) > 0.5))


def windows(regions: rows.Rows) -> Array:
    """Scenery's window ends where its region was on an object, so that the place which an object has left is learned too."""
    chains, share = ancestors(regions.columns["parent"]), regions.columns["on_scenery"]
    is_own = np.minimum.accumulate(share[chains] > 0.5, axis=1) | (share <= 0.9)[:, None]
    return np.asarray(np.where(is_own, chains, -1), np.int32)


def label_weights(regions: rows.Rows, examples: list[Example], training: Array, chains: Array) -> tuple[Array, Array]:
    """An object's main region counts more than its stray limbs, a large object more than a speck, and footage as it was
    filmed more than altered copies."""
    column = regions.columns
    is_object = column["on_object"] >= 0.3
    frame = np.unique(column["example"] * 100_000 + column["frame"].astype(int), return_inverse=True)[1]
    first_object = np.full(frame.max() + 1, len(frame))
    np.minimum.at(first_object, frame[is_object], np.flatnonzero(is_object))
    is_main = first_object[frame] == np.arange(len(frame))
    objects = training * is_object * np.where(is_main, 1, 0.15)
    scenery = training * is_scenery(regions, chains)
    is_real = rows.is_as_filmed(examples, column["example"])
    objects = rows.balance(objects, examples, column["example"]) * np.exp(0.3 * regions.inputs[:, regions.names.index("Size")])
    objects, scenery = objects * (1 + 3 * is_real), rows.balance(1.0 * scenery, examples, column["example"]) * (1 + is_real)
    return objects / objects.sum(), scenery / scenery.sum()


def fit(regions: rows.Rows, examples: list[Example], training: Array, used: Array, recipe: Recipe = Recipe()) -> Network:
    chains, frame_weight = windows(regions), regions.columns["frame_weight"]
    objects, scenery = label_weights(regions, examples, training, chains)
    refresh, half = 200, recipe.batch // 2

    def sums_of(outputs: Array, chain: Array) -> Array:
        """log Λ for every change time in the window."""
        return np.cumsum(np.clip(SCALE * outputs, -LARGEST_TERM, LARGEST_TERM) * frame_weight[chain] * (chain >= 0), axis=1)

    def fit_member(seed: int) -> Network:
        dice = np.random.default_rng(seed)
        drawn: list[Array] = []

        def next_batch(step: int, current: Network) -> Batch:
            if step % refresh == 0:
                # Nearly all scenery is easy, so what is near the threshold is drawn more often and weighed less.
                highest = sums_of(current(regions.inputs)[chains], chains).max(axis=1)
                hardness = 0.01 + network.logistic((highest - THRESHOLD / 2) / recipe.softness)
                drawn[:] = [network.draw(dice, objects, (refresh, half)), network.draw(dice, scenery * hardness, (refresh, half)),
                            (scenery * hardness).sum() / hardness]
            own, other = drawn[0][step % refresh], drawn[1][step % refresh]
            chain = chains[np.concatenate([own, other])]
            present, is_object = chain >= 0, np.arange(2 * half) < half
            weight = np.concatenate([np.ones(half), drawn[2][other]]) / half

            def slope_of(flat: Array) -> Array:
                outputs = np.zeros(chain.shape, np.float32)
                outputs[present] = flat
                sums = sums_of(outputs, chain)
                excess = (sums.max(axis=1) - THRESHOLD + recipe.margin * ~is_object) / recipe.softness
                pull = weight * np.where(is_object, -network.logistic(-excess), recipe.scenery_cost * network.logistic(excess))
                slope = (np.arange(WINDOW) <= sums.argmax(axis=1)[:, None]) * frame_weight[chain] * pull[:, None]
                slope *= SCALE / THRESHOLD * ((np.abs(SCALE * outputs) < LARGEST_TERM) | (slope * outputs > 0))
                slope[:, 0] += recipe.frame_cost * weight * (network.logistic(outputs[:, 0]) - is_object)
                return np.asarray(slope[present])

            noise = np.where(is_object, recipe.object_noise, recipe.scenery_noise).astype(np.float32)[:, None]
            offsets = noise * spread * dice.standard_normal((len(chain), len(spread)), np.float32)
            return regions.inputs[chain[present]] + offsets[np.nonzero(present)[0]], slope_of

        sample = regions.inputs[network.draw(dice, objects + scenery, (20_000,))]
        spread = sample.std(axis=0)
        shown = used & ~np.isin(regions.names, PRIOR_ONLY) & (dice.random(len(used)) < recipe.features_shown)
        return network.descend(dice, sample, shown, recipe.units, recipe.steps, recipe.decay, next_batch)

    mean = network.average([fit_member(seed) for seed in range(recipe.members)])
    fixed = PRIOR_WEIGHTS | (FINAL_WEIGHTS if recipe.is_final else {})
    prior = used * np.array([fixed.get(name, 0) for name in regions.names])
    return Network(mean.weights, mean.biases, SCALE * mean.outputs, SCALE * mean.offset).plus(prior, recipe.offset)
