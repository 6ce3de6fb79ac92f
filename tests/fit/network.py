"""A perceptron with one layer of ramps, as Perceptron.cs evaluates it, and its descent."""
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from sources import Array

# Gives a batch of inputs, and a function from their outputs to the loss's slope at each.
Batch = tuple[Array, Callable[[Array], Array]]


@dataclass
class Network:
    weights: Array
    biases: Array
    outputs: Array
    offset: Array

    def __call__(self, inputs: Array) -> Array:
        return np.asarray(np.maximum(inputs @ self.weights + self.biases, 0) @ self.outputs + self.offset)

    def plus(self, weights: Array, offset: float) -> "Network":
        """Adds a weighted sum of the inputs, as its positive part less its negative. Units come in whole vectors of eight."""
        sides = np.array([1, -1, 0, 0, 0, 0, 0, 0], np.float32)
        return Network(np.hstack([self.weights, np.outer(weights, sides).astype(np.float32)]),
                       np.hstack([self.biases, 0 * sides]), np.hstack([self.outputs, sides]), self.offset + offset)

    def lines(self, name: str, inputs: list[str]) -> list[str]:
        rows = [*zip(inputs, self.weights), ("bias", self.biases), ("output", self.outputs), ("offset", self.offset)]
        return [" ".join([name, row, *map(number, values)]) for row, values in rows]


def number(value: float) -> str:
    """Decay takes an unused unit's weights down to subnormal numbers, which are slow to multiply."""
    return f"{value:.5g}" if abs(value) >= 1e-9 else "0"


def constant(inputs: int, value: float) -> Network:
    return Network(np.zeros((inputs, 8)), np.zeros(8), np.zeros(8), np.array([value]))


def average(networks: list[Network]) -> Network:
    return Network(np.hstack([each.weights for each in networks]), np.hstack([each.biases for each in networks]),
                   np.hstack([each.outputs for each in networks]) / len(networks),
                   np.mean([each.offset for each in networks], axis=0))


def descend(dice: Generator, sample: Array, used: Array, units: int, steps: int, decay: float,
            next_batch: Callable[[int, Network], Batch]) -> Network:
    """Adam with weight decay, on inputs that are standardised by a sample. Inputs that are not `used` get no weight."""
    mean, scale = sample.mean(axis=0), (used / (sample.std(axis=0) + 0.02)).astype(np.float32)
    values = [array.astype(np.float32) for array in (dice.normal(0, len(mean) ** -0.5, (len(mean), units)), np.zeros(units),
                                                     dice.normal(0, 0.3, units), np.zeros(1))]
    weights, biases, outputs, offset = values
    first, second = [np.zeros_like(value) for value in values], [np.zeros_like(value) for value in values]

    def unscaled() -> Network:
        return Network(weights * scale[:, None], biases - (mean * scale) @ weights, outputs.copy(), offset.copy())

    for step in range(steps):
        network = unscaled()
        inputs, slope_of = next_batch(step, network)
        hidden = np.maximum(inputs @ network.weights + network.biases, 0)
        slope = slope_of(hidden @ outputs + offset).astype(np.float32)
        # Most frames of a window lie before its change time, and have no slope.
        felt = np.flatnonzero(slope)
        inputs, hidden, slope = inputs[felt], hidden[felt], slope[felt]
        inner = (hidden > 0) * outputs * slope[:, None]
        total = inner.sum(axis=0)
        gradients = [(inputs.T @ inner - np.outer(mean, total)) * scale[:, None] + decay * weights, total,
                     slope @ hidden + decay * outputs, slope.sum(keepdims=True)]
        rate = 0.012 * min(1, (step + 1) / 50) * (1 - step / steps)
        for value, gradient, moment, square in zip(values, gradients, first, second):
            moment += 0.1 * (gradient - moment)
            square += max(0.01, 1 / (step + 1)) * (gradient * gradient - square)
            value -= rate * moment / (np.sqrt(square) + 1e-8)
    return unscaled()


def logistic(values: Array) -> Array:
    return np.asarray(0.5 + 0.5 * np.tanh(values / 2))


def draw(dice: Generator, weights: Array, shape: tuple[int, ...]) -> Array:
    """Indices with chances in proportion to the weights."""
    sums = np.cumsum(weights, dtype=np.float64)
    picks = np.searchsorted(sums, (np.arange(np.prod(shape)) + dice.random()) * sums[-1] / np.prod(shape))
    return dice.permutation(picks).reshape(shape)
