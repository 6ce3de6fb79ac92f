"""Small things just before the lens: moths, dust, flakes, and drops that run down the glass."""
from collections.abc import Callable

import cv2
import numpy as np
from numpy.random import Generator

from labels import Array
from shot import Shot, blur, cover, direction, log_uniform, oscillation

STEPS_A_SECOND = 120
LONGEST_SECONDS = 5

# Gives a velocity for each step of a flight, in pixels a second.
Flight = Callable[[Array], Array]


def add_moths(dice: Generator, shot: Shot) -> None:
    def flight(seconds: Array) -> Array:
        turning = log_uniform(dice, 1, 14) * oscillation(dice, seconds, log_uniform(dice, 0.5, 3))
        heading = dice.uniform(0, 2 * np.pi) + np.cumsum(turning) / STEPS_A_SECOND
        return np.asarray(direction(heading) * log_uniform(dice, 90, 700) * np.exp(0.3 * oscillation(dice, seconds, 1))[:, None])

    scatter(dice, shot, flight, log_uniform(dice, 0.4, 2), log_uniform(dice, 3, 24), flutter=dice.uniform(0.1, 0.35))


def add_dust(dice: Generator, shot: Shot) -> None:
    draught = direction(dice.uniform(0, 2 * np.pi)) * log_uniform(dice, 40, 300)

    def flight(seconds: Array) -> Array:
        eddies = np.column_stack([oscillation(dice, seconds, 0.5) for _ in range(2)])
        return np.asarray(draught * log_uniform(dice, 0.6, 1.6) + 0.35 * np.linalg.norm(draught) * eddies)

    scatter(dice, shot, flight, log_uniform(dice, 0.4, 8), log_uniform(dice, 2, 10), flutter=0.03)


def add_flakes(dice: Generator, shot: Shot) -> None:
    fall = direction(dice.normal(np.pi / 2, 0.35)) * log_uniform(dice, 30, 700)

    def flight(seconds: Array) -> Array:
        drift = np.outer(oscillation(dice, seconds, dice.uniform(0.3, 1.5)), (dice.uniform(0, 25), 0))
        return np.asarray(fall * log_uniform(dice, 0.6, 1.6) + drift)

    scatter(dice, shot, flight, log_uniform(dice, 0.4, 20), log_uniform(dice, 2, 14), flutter=0.05)


def add_drops(dice: Generator, shot: Shot) -> None:
    """A drop is a lens, and shows the scene upside down. It runs in fits and starts."""
    def flight(seconds: Array) -> Array:
        haste = np.maximum(0.1, 0.8 + oscillation(dice, seconds, log_uniform(dice, 0.3, 2))) * log_uniform(dice, 6, 160)
        return np.asarray(haste[:, None] * direction(np.pi / 2 + 0.2 * oscillation(dice, seconds, 1)))

    refracted = cv2.convertScaleAbs(blur(shot.video[0, ::-1, ::-1].copy(), 1), alpha=dice.uniform(0.7, 1.5))
    scatter(dice, shot, flight, log_uniform(dice, 0.3, 2), log_uniform(dice, 3, 18), flutter=0.04, colours=refracted)


def scatter(dice: Generator, shot: Shot, flight: Flight, per_second: float, usual_size: float, flutter: float,
            colours: Array | None = None) -> None:
    """Each is smeared over the exposure, which thins it, and is out of focus."""
    if colours is None:
        colours = np.full_like(shot.video[0], 255 if shot.is_infrared or dice.random() < 0.75 else 30)
    seconds = np.arange(LONGEST_SECONDS * STEPS_A_SECOND) / STEPS_A_SECOND
    exposure = round(STEPS_A_SECOND * min(1 / shot.fps, log_uniform(dice, 0.005, 0.07)))
    alphas, brightness = np.zeros(shot.video.shape[:3], np.uint8), log_uniform(dice, 0.3, 2.5)
    for middle in dice.uniform(0, shot.length, 1 + dice.poisson(per_second * min(shot.length, 15))):
        way = np.cumsum(flight(seconds), axis=0) / STEPS_A_SECOND
        way += shot.size * dice.uniform(0.1, 0.9, 2) - way[len(way) // 2]
        size, steps = usual_size * log_uniform(dice, 0.6, 1.5), (shot.seconds - middle) * STEPS_A_SECOND + len(way) // 2
        for frame in np.flatnonzero((steps >= 0) & (steps < len(way) - exposure - 1)):
            smear = way[int(steps[frame]):int(steps[frame]) + exposure + 1]
            if np.abs(smear[0] / shot.size - 0.5).max() < 0.7:
                width = size * np.exp(flutter * dice.normal())
                opacity = 255 * min(1, brightness * width / (width + np.linalg.norm(smear[-1] - smear[0])))
                points = np.round(16 * np.vstack([smear[:1], smear])).astype(np.int32)
                cv2.polylines(alphas[frame], [points], False, opacity, max(1, round(width)), cv2.LINE_AA, shift=4)
    defocus = 0.5 + usual_size * log_uniform(dice, 0.05, 0.3)
    for picture, alpha in zip(shot.video, alphas):
        if alpha.any():
            cover(picture, colours, blur(alpha, defocus) / np.float32(255))
