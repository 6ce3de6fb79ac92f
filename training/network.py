"""Perceptrons with one hidden layer, as Perceptron.cs evaluates them. Those of all folds are trained side by side."""
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import torch
from torch import Tensor

from labels import Array
from sources import FOLDS

MODELS = FOLDS + 1
OUTPUT_SCALE = 3  # about the spread of the ratios, so that weights of about one will do


@dataclass(frozen=True)
class Perceptron:
    weights: Array  # a row for each input
    biases: Array
    outputs: Array
    offset: float

    def __call__(self, inputs: Array) -> Array:
        return np.asarray(np.maximum(inputs @ self.weights + self.biases, 0) @ self.outputs + self.offset)

    @staticmethod
    def constant(inputs: int, value: float) -> "Perceptron":
        return Perceptron(np.zeros((inputs, 1)), np.zeros(1), np.zeros(1), value)

    def lines(self, name: str, inputs: list[str], unit_quantum: int) -> list[str]:
        def line(row: str, values: Array) -> str:
            # Decay takes an unused unit's weights down to subnormal numbers, which are slow to multiply.
            padded = np.pad(np.where(np.abs(values) < 1e-9, 0, values), (0, -len(values) % unit_quantum))
            return " ".join([name, row, *(f"{value:.5g}" for value in padded)])

        rows = [*zip(inputs, self.weights), ("bias", self.biases), ("output", self.outputs)]
        return [*(line(*row) for row in rows), f"{name} offset {self.offset:.5g}"]


class Ensemble:
    """For each model, some members that learn apart. What ships is their mean, which is one wider perceptron."""

    def __init__(self, sample: Array, used: Array, members: int, units: int) -> None:
        """Inputs are standardised by the sample. Those that are not `used` get no weight."""
        inputs = len(used)
        self.mean = torch.from_numpy(sample.mean(axis=0))
        self.scale = torch.from_numpy(used / (sample.std(axis=0) + 0.02))
        self.weights = (torch.randn(inputs, MODELS, members, units) / inputs ** 0.5).requires_grad_()
        self.biases = torch.zeros(MODELS, members, units, requires_grad=True)
        self.outputs = (torch.randn(MODELS, members, units) / units ** 0.5).requires_grad_()
        self.offsets = torch.zeros(MODELS, members, requires_grad=True)

    def standardise(self, inputs: Array) -> Tensor:
        return (torch.from_numpy(inputs) - self.mean) * self.scale

    def __call__(self, standardised: Tensor) -> Tensor:
        """For each row, model and member."""
        hidden = torch.addmm(self.biases.reshape(-1, 1), self.weights.flatten(1).T, standardised.T).relu_()
        outputs = torch.bmm(self.outputs.flatten(0, 1)[:, None], hidden.view(-1, self.biases.shape[-1], len(standardised)))
        return OUTPUT_SCALE * (outputs[:, 0].T.reshape(-1, *self.offsets.shape) + self.offsets)

    def parameters(self) -> list[Tensor]:
        return [self.weights, self.biases, self.outputs, self.offsets]

    def squared_size(self) -> Tensor:
        return self.weights.square().sum() + self.outputs.square().sum()

    def export(self, model: int, linear: Tensor | None = None) -> Perceptron:
        """A `linear` term of the standardised inputs takes two units: its positive part, less its negative."""
        with torch.no_grad():
            weights, biases = self.weights[:, model].flatten(1), self.biases[model].flatten()
            outputs = OUTPUT_SCALE * self.outputs[model].flatten() / self.offsets.shape[1]
            if linear is not None:
                sides = torch.tensor([1.0, -1.0])
                weights = torch.hstack([weights, torch.outer(linear, sides)])
                biases, outputs = torch.cat([biases, 0 * sides]), torch.cat([outputs, sides])
            weights = weights * self.scale[:, None]
            return Perceptron(weights.numpy(), (biases - self.mean @ weights).numpy(), outputs.numpy(),
                              OUTPUT_SCALE * self.offsets[model].mean().item())


def descend(parameters: list[Tensor], steps: int, loss: Callable[[int], Tensor]) -> None:
    torch.set_flush_denormal(True)
    optimiser = torch.optim.Adam(parameters, betas=(0.9, 0.99))
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 0.012, steps, pct_start=0.05, anneal_strategy="linear",
                                                   cycle_momentum=False)
    for step in range(steps):
        optimiser.zero_grad()
        loss(step).backward()
        optimiser.step()
        schedule.step()


def draw(dice: np.random.Generator, weights: Array, shape: tuple[int, int]) -> Array:
    """Indices with chances in proportion to the weights."""
    sums, count = np.cumsum(weights, dtype=np.float64), shape[0] * shape[1]
    return dice.permutation(np.searchsorted(sums, (np.arange(count) + dice.random()) * sums[-1] / count)).reshape(shape)
