"""Light that changes or moves. Lamps add up in linear light, and a picture's levels go with its square root."""
import cv2
import numpy as np
from numpy.random import Generator

from labels import Array
from shot import Shot, blur, direction, log_uniform, oscillation, shade, smooth_noise

COARSENESS = 2


def grid(shot: Shot) -> tuple[Array, Array]:
    y, x = np.mgrid[0:shot.size[1]:COARSENESS, 0:shot.size[0]:COARSENESS].astype(np.float32)
    return x, y


def illuminate(shot: Shot, frame: int, light: Array) -> None:
    shade(shot.video[frame], cv2.resize(np.sqrt(light, dtype=np.float32), shot.size.tolist()))


def onset(dice: Generator, shot: Shot) -> Array:
    rise = np.clip((shot.seconds - dice.uniform(0, shot.length)) / dice.choice([0.03, 0.3, 1]), 0, 1)
    return np.asarray(rise if dice.random() < 0.6 else 1 - rise)


def add_lamp(dice: Generator, shot: Shot) -> None:
    """One that is switched, near or so far that it is a change of exposure."""
    (x, y), centre = grid(shot), shot.size * dice.random(2)
    pool = np.exp(-((x - centre[0]) ** 2 + (y - centre[1]) ** 2) / log_uniform(dice, 30, 600) ** 2) * log_uniform(dice, 0.4, 3)
    ambient = dice.uniform(0.3, 1)
    for frame, power in enumerate(onset(dice, shot)):
        illuminate(shot, frame, ambient + power * pool)


def add_cloud(dice: Generator, shot: Shot) -> None:
    (x, y), heading = grid(shot), direction(dice.uniform(0, 2 * np.pi))
    along = (x - x.mean()) * heading[0] + (y - y.mean()) * heading[1] + 25 * smooth_noise(dice, shot.size // COARSENESS, 40)
    depth, edge = dice.uniform(0.15, 0.38), dice.uniform(8, 50)
    for frame, front in enumerate(dice.uniform(30, 150) * (shot.seconds - dice.uniform(0, shot.length))):
        illuminate(shot, frame, 1 - depth * (1 + np.tanh((along - front) / edge)))


def draw_beam(dice: Generator) -> Array:
    """A spot, a dappled patch, or the shape of a window, a blind or a fence, in a square of 64."""
    x, y = np.meshgrid(np.linspace(-1.4, 1.4, 64), np.linspace(-1.4, 1.4, 64))
    beam = (np.hypot(x, y) < 1) if dice.random() < 0.45 else (np.maximum(np.abs(x), np.abs(y)) < 1)
    for along in (x, y):
        if dice.random() < 0.5:
            beam &= (along + 1) * dice.integers(2, 7) / 2 % 1 > dice.uniform(0.08, 0.4)
    dapple = np.exp(dice.choice([0, 0, 0.5]) * smooth_noise(dice, np.array([64, 64]), 10))
    return blur(beam.astype(np.float32) * dapple, log_uniform(dice, 0.8, 5))


def add_headlights(dice: Generator, shot: Shot) -> None:
    """Patches of light sweep over a dim scene, and change shape as they go."""
    beam, ambient = draw_beam(dice), log_uniform(dice, 0.03, 0.6)
    lights = np.full((len(shot.video), *grid(shot)[0].shape), ambient, np.float32)
    start = dice.uniform(0.3, 1.5)
    while start < shot.length:
        duration, power = log_uniform(dice, 1.2, 6), log_uniform(dice, 0.6 * ambient, 1.5)
        middle, way = shot.size * dice.uniform(0.25, 0.75, 2), direction(dice.choice([0, np.pi]) + dice.normal(0, 0.35))
        way *= dice.uniform(0.4, 1.5) * shot.size[0]
        shape = log_uniform(dice, 30, 220) / 64 * (np.eye(2) + dice.normal(0, 0.3, (2, 2)))
        change, fading = dice.normal(0, 0.4, (2, 2)), dice.uniform(0.2, 1.5)
        progress = (shot.seconds - start) / duration
        for frame in np.flatnonzero((progress > 0) & (progress < 1)):
            linear = shape @ (np.eye(2) + change * (progress[frame] - 0.5))
            corner = middle + way * (progress[frame] - 0.5) - linear @ (32, 32)
            lit = cv2.warpAffine(beam, np.column_stack([linear, corner]) / COARSENESS, lights.shape[:0:-1])
            lights[frame] += power * np.sin(np.pi * progress[frame]) ** fading * (lit + 0.3 * lit.mean())
        start += duration + dice.uniform(0, 2)
    for frame, light in enumerate(lights):
        illuminate(shot, frame, light)


def add_bands(dice: Generator, shot: Shot) -> None:
    """A rolling shutter meets each row at another phase of a mains lamp's ripple."""
    y = grid(shot)[1] / shot.size[1]
    count, depth = log_uniform(dice, 1.5, 10), dice.uniform(0.1, 0.6)
    drift = dice.choice([-1, 1]) * log_uniform(dice, 0.15, 5) * shot.seconds + 0.03 * oscillation(dice, shot.seconds, 0.3)
    for frame, phase in enumerate(drift):
        illuminate(shot, frame, (1 + depth * np.cos(2 * np.pi * (count * y - phase))) / (1 + depth / 2))
