"""An example in the making, and the kinds of randomness that its parts share."""
from dataclasses import dataclass

import cv2
import numpy as np
from numpy.random import Generator

from labels import Array

WIDTH = 320


@dataclass
class Shot:
    video: Array  # RGB
    labels: Array
    fps: float
    ground: Array  # how far the camera has moved the ground in each frame, in pixels
    is_infrared: bool = False

    @property
    def seconds(self) -> Array:
        return np.asarray(np.arange(len(self.video)) / self.fps)

    @property
    def length(self) -> float:
        return len(self.video) / self.fps

    @property
    def size(self) -> Array:
        return np.array(self.video.shape[2:0:-1])


def log_uniform(dice: Generator, low: float, high: float) -> float:
    return float(np.exp(dice.uniform(np.log(low), np.log(high))))


def direction(angle: float | Array) -> Array:
    return np.stack([np.cos(angle), np.sin(angle)], axis=-1)


def oscillation(dice: Generator, seconds: Array, hertz: float) -> Array:
    """Narrow-band noise with a variance of one."""
    phases = 2 * np.pi * (seconds[:, None] * hertz * np.exp(dice.normal(0, 0.3, 4)) + dice.random(4))
    return np.asarray(np.sin(phases).sum(axis=1) / np.sqrt(2))


def smooth_noise(dice: Generator, size: Array, grain: float) -> Array:
    """A picture of blobs about `grain` pixels apart."""
    coarse = dice.standard_normal((int(size[1] / grain) + 2, int(size[0] / grain) + 2), np.float32)
    return np.asarray(cv2.resize(coarse, size.tolist(), interpolation=cv2.INTER_CUBIC))


def blur(picture: Array, sigma: float) -> Array:
    return np.asarray(cv2.GaussianBlur(picture, (0, 0), sigma))


def colourfulness(pixels: Array) -> float:
    return float(np.ptp(pixels, axis=-1).mean())


def cover(picture: Array, colours: Array, alpha: Array) -> None:
    """Lays 8-bit colours over a picture, with an opacity from 0 to 1."""
    picture[:] = cv2.blendLinear(np.ascontiguousarray(colours), np.ascontiguousarray(picture), alpha, 1 - alpha)


def shade(picture: Array, gain: Array) -> None:
    """Multiplies a picture by one gain for each pixel, or by three."""
    gains = gain if gain.ndim == 3 else cv2.cvtColor(gain, cv2.COLOR_GRAY2RGB)
    picture[:] = cv2.multiply(np.ascontiguousarray(picture), gains, dtype=cv2.CV_8U)
