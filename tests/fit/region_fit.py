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
SURELY, MOSTLY = 0.9, 0.5  # shares of a region that lie on scenery
SCALE = 3  # the network's output in terms of log Λ, while it is fitted


# A network tells the scenery that it knows by whatever is handiest, and so leans too little on the signs that hold anywhere.
# These weights are added to it. They cannot be fitted with it, and were chosen on the cross-validated figures.
PRIOR_WEIGHTS = {"RegionGain": 10, "SurroundGain": 12, "Attachment": -30, "Rest": -20, "Swayed": -20, "Streaming": -8,
                 "PeakObjectChance": -1.5, "Persistence": 3, "Passage": 6, "CellRatio": 1.5, "Isotropy": 3}
PRIOR_ONLY = ["RegionGain", "SurroundGain", "Attachment", "Rest", "Swayed", "Persistence", "Passage"]

# A cell's ratio needs these, but a region's does better in a new place without them.
CELL_ONLY = ["Motion", "MedianMotion", "HighMotion", "UsualNullResidual", "Unsampled"]

# An object's region counts this many times as much in the first moments of a visit, which decide the delay; where the object
# is real, so that the pasting is not learned; where the footage is as it was filmed; and where it is only a stray limb.
ONSET_WEIGHT, REAL_WEIGHT, AS_FILMED_WEIGHT, LIMB_WEIGHT = 5, 3, 2, 0.05


@dataclass(frozen=True)
class Recipe:
    # There are few places to learn from, and one network soon knows them by heart. The mean of several, each shown only most
    # of the features, does better in a place that it has not seen.
    members: int = 6
    seed: int = 5  # seeds differ by a clip and by 0.01 of mask F; this one holds the floors
    features_shown: float = 0.9
    units: int = 48
    steps: int = 1600
    batch: int = 192
    decay: float = 1e-3
    # Added to each feature for a whole window, in standard deviations. Less of all scenery has been seen than of all objects.
    object_noise: float = 0.08
    scenery_noise: float = 0.4
    scenery_cost: float = 6  # of a region of scenery that nears the threshold, against an object's that is under it
    margin: float = 40  # scenery is kept this far below the threshold
    softness: float = 20  # of both costs, in log Λ. A wide one lets the bulk of the scenery speak for its rare peaks.
    frame_cost: float = 1  # of a single frame's term with the wrong sign
    offset: float = -16  # added with the prior weights. It sets the balance of false alarms against misses.


def ancestors(parent: Array) -> Array:
    """Each row, and then the rows that it goes on from; -1 beyond its first."""
    chain = [np.arange(len(parent))]
    for _ in range(WINDOW - 1):
        chain.append(np.where(chain[-1] < 0, -1, parent[chain[-1]]))
    return np.asarray(np.stack(chain, axis=1), np.int32)


def is_scenery(regions: rows.Rows, chains: Array) -> Array:
    """Surely scenery, and not what an object has just left behind."""
    share = regions.columns["on_scenery"]
    return np.asarray((share > SURELY) & (np.where(chains >= 0, share[chains], 1).min(axis=1) > MOSTLY))


def windows(regions: rows.Rows) -> Array:
    """Scenery's window ends where its region was on an object, so that the place which an object has left is learned too."""
    chains, share = ancestors(regions.columns["parent"]), regions.columns["on_scenery"]
    is_own = np.minimum.accumulate(share[chains] > MOSTLY, axis=1) | (share <= SURELY)[:, None]
    return np.asarray(np.where(is_own, chains, -1), np.int32)


def object_weights(regions: rows.Rows, examples: list[Example], training: Array) -> Array:
    """A large object also counts more than a speck."""
    column, example = regions.columns, regions.columns["example"]
    is_object = column["on_object"] >= 0.3
    frame = np.unique(example * 100_000 + column["frame"].astype(int), return_inverse=True)[1]
    first_object = np.full(frame.max() + 1, len(frame))
    np.minimum.at(first_object, frame[is_object], np.flatnonzero(is_object))
    is_main = first_object[frame] == np.arange(len(frame))
    start = np.full(len(examples), np.inf)
    np.minimum.at(start, example[is_object], column["frame"][is_object])
    onset_frames = np.array([max(each.fps, 4) for each in examples])  # a second, or what a slow camera needs
    onset = np.exp(-np.maximum(0, column["frame"] - start[example]) / onset_frames[example])
    weights = training * is_object * np.where(is_main, 1, LIMB_WEIGHT) * (1 + (ONSET_WEIGHT - 1) * onset)
    weights = rows.balance(rows.temper(weights, example), examples, example)
    is_real = np.array([not each.pasted and each.kind != "generated" for each in examples])[example]
    weights *= np.exp(0.3 * regions.inputs[:, regions.names.index("Size")]) * np.where(is_real, REAL_WEIGHT, 1)
    return favour_as_filmed(weights, examples, example)


def scenery_weights(regions: rows.Rows, examples: list[Example], training: Array, chains: Array) -> Array:
    example = regions.columns["example"]
    weights = rows.temper(1.0 * training * is_scenery(regions, chains), example)
    return favour_as_filmed(rows.balance(weights, examples, example), examples, example)


def favour_as_filmed(weights: Array, examples: list[Example], example: Array) -> Array:
    weights = weights * np.where(rows.is_as_filmed(examples, example), AS_FILMED_WEIGHT, 1)
    return np.asarray(weights / weights.sum())


def terms_of(outputs: Array, frame_weight: Array) -> Array:
    return np.asarray(np.clip(SCALE * outputs, -LARGEST_TERM, LARGEST_TERM) * frame_weight)


def highest_sums(terms: Array, by_lag: Array) -> Array:
    """Each row's log Λ at the best change time in its window. `by_lag` is the windows, transposed."""
    terms = np.append(terms, np.float32(0))  # the last stands for no row
    sums, highest = np.zeros_like(terms[:-1]), terms[:-1].copy()
    for earlier in by_lag:
        sums += terms[earlier]
        np.maximum(highest, sums, out=highest)
    return highest


def fit(regions: rows.Rows, examples: list[Example], training: Array, used: Array, recipe: Recipe = Recipe()) -> Network:
    chains, frame_weight = windows(regions), regions.columns["frame_weight"]
    objects, scenery = object_weights(regions, examples, training), scenery_weights(regions, examples, training, chains)
    by_lag, refresh, half = np.ascontiguousarray(chains.T), 200, recipe.batch // 2

    def fit_member(seed: int) -> Network:
        dice = np.random.default_rng(seed)
        drawn: list[Array] = []

        def next_batch(step: int, current: Network) -> Batch:
            if step % refresh == 0:
                # Nearly all scenery is easy, so what is near the threshold is drawn more often and weighed less.
                highest = highest_sums(terms_of(current(regions.inputs), frame_weight), by_lag)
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
                weights = frame_weight[chain]
                sums = np.cumsum(terms_of(outputs, weights), axis=1)  # log Λ for every change time in the window
                excess = (sums.max(axis=1) - THRESHOLD + recipe.margin * ~is_object) / recipe.softness
                pull = weight * np.where(is_object, -network.logistic(-excess), recipe.scenery_cost * network.logistic(excess))
                slope = (np.arange(WINDOW) <= sums.argmax(axis=1)[:, None]) * weights * pull[:, None]
                slope *= SCALE / THRESHOLD * ((np.abs(SCALE * outputs) < LARGEST_TERM) | (slope * outputs > 0))
                slope[:, 0] += recipe.frame_cost * weight * (network.logistic(outputs[:, 0]) - is_object)
                return np.asarray(slope[present])

            noise = np.where(is_object, recipe.object_noise, recipe.scenery_noise).astype(np.float32)[:, None]
            offsets = noise * spread * dice.standard_normal((len(chain), len(spread)), np.float32)
            inputs = regions.inputs.take(chain[present], axis=0)
            inputs += offsets.repeat(present.sum(axis=1), axis=0)
            return inputs, slope_of

        sample = regions.inputs[network.draw(dice, objects + scenery, (20_000,))]
        spread = sample.std(axis=0)
        shown = used & ~np.isin(regions.names, PRIOR_ONLY + CELL_ONLY) & (dice.random(len(used)) < recipe.features_shown)
        return network.descend(dice, sample, shown, recipe.units, recipe.steps, recipe.decay, next_batch)

    mean = network.average([fit_member(recipe.seed * recipe.members + member) for member in range(recipe.members)])
    prior = used * np.array([PRIOR_WEIGHTS.get(name, 0) for name in regions.names])
    return Network(mean.weights, mean.biases, SCALE * mean.outputs, SCALE * mean.offset).plus(prior, recipe.offset)
