"""The ways in which visitors move. Each takes the time at which its visitor starts to, and gives its every frame."""
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from labels import Array
from shot import Shot, direction, log_uniform, oscillation

OUT_OF_VIEW = -1e4


@dataclass(frozen=True)
class Course:
    centres: Array
    sides: Array  # the sprite's, in pixels
    gait: Array  # in seconds of its own movement. It moves in the frames in which this grows.
    facing: Array  # 1 to the right and -1 to the left. Between them it is turning.


def since(shot: Shot, start: float) -> Array:
    return np.asarray(np.maximum(0, shot.seconds - start + 1 / shot.fps))


def way_out(shot: Shot, spot: Array, heading: Array, side: float) -> float:
    """How far it is from a spot, along a heading, to just outside the picture."""
    return float(np.min((np.where(heading < 0, spot, shot.size - spot) + 0.4 * side) / (np.abs(heading) + 1e-6)))


def step_out(dice: Generator, centres: Array, elapsed: Array) -> Array:
    """Most who start late have not stood there frozen, but come out of a door or a bush, and are there all at once."""
    return np.where((elapsed[:, None] == 0) & (dice.random() < 0.8), OUT_OF_VIEW, centres)


def cross(dice: Generator, shot: Shot, start: float) -> Course:
    """It comes in over an edge, or stands from the first frame and sets off. Some curve, and some stop again."""
    side, speed = log_uniform(dice, 20, 190), log_uniform(dice, 8, 220 if shot.fps > 4 else 80)
    angle = dice.normal(0, 0.2) + dice.choice([0, np.pi]) if dice.random() < 0.65 else dice.uniform(0, 2 * np.pi)
    origin, elapsed = shot.size * dice.uniform(0.15, 0.85, 2), since(shot, start)
    enters = start > 0 and dice.random() < 0.7
    if enters:
        speed = max(speed, dice.uniform(20, 70))
        origin -= direction(angle) * way_out(shot, origin, -direction(angle), side)
    if dice.random() < 0.2:
        elapsed = np.minimum(elapsed, dice.uniform(1, 2.5))
    heading = direction(angle + dice.choice([0, 0.25]) * dice.normal() * elapsed)
    centres = origin + np.cumsum(heading * speed * np.diff(elapsed, prepend=0)[:, None], axis=0)
    centres[(elapsed == 0) & enters] = OUT_OF_VIEW
    growth = np.clip(np.exp(dice.normal(0, 0.1) * elapsed), 0.5, 2)
    return Course(centres, side * growth, dice.choice([0, 0.5, 1, 1, 1]) * elapsed + 1e-3 * elapsed,
                  np.full(len(elapsed), np.sign(heading[0, 0])))


def approach(dice: Generator, shot: Shot, start: float) -> Course:
    """It walks straight at the camera or away from it, in perspective. Lengths are in metres."""
    elapsed, focal, stature = since(shot, start), dice.uniform(140, 380), dice.choice([0.9, 1.9], p=[0.15, 0.85])
    speed = dice.uniform(0.5, 1.6) * dice.choice([1, -1], p=[0.75, 0.25])
    distance = log_uniform(dice, 4, 24) if speed > 0 else log_uniform(dice, 1.5, 14)
    elapsed = np.minimum(elapsed, (distance - 1) / speed) if speed > 0 else elapsed
    metre, stride = focal / (distance - speed * elapsed), 2 * np.pi * elapsed
    lens_height = dice.uniform(0.4, min(3, 0.3 * distance + 1))
    across = dice.normal(0, 0.4) + dice.normal(0, 0.1) * elapsed + dice.uniform(0.005, 0.035) * np.sin(stride)
    down = lens_height - stature / 2 + dice.uniform(0.005, 0.025) * np.cos(2 * stride)
    vanishing_point = shot.size * (dice.uniform(0.2, 0.8), dice.uniform(0.15, 0.55))
    centres = vanishing_point + metre[:, None] * np.column_stack([across, down])
    return Course(centres, stature * metre, elapsed, np.ones(len(metre)))


def potter(dice: Generator, shot: Shot, elapsed: Array, side: float) -> tuple[Array, Array]:
    """Short steps and pauses about one spot: the way from it, and the facing."""
    eagerness = np.clip(oscillation(dice, elapsed, dice.uniform(0.15, 0.5)) + dice.uniform(0, 1), 0.1, 1.5)
    heading = direction(dice.uniform(0, 6) + 1.5 * oscillation(dice, elapsed, dice.uniform(0.05, 0.25))) * (1, 0.5)
    steps = side * log_uniform(dice, 0.04, 0.35) * (eagerness * np.diff(elapsed, prepend=0))[:, None] * heading
    return np.cumsum(steps, axis=0), np.tanh(4 * heading[:, 0])


def forage(dice: Generator, shot: Shot, start: float) -> Course:
    """An animal that feeds, or someone who waits: always stirring, and going nowhere."""
    elapsed, side = since(shot, start), log_uniform(dice, 30, 230)
    way, facing = potter(dice, shot, elapsed, side)
    return Course(step_out(dice, shot.size * dice.uniform(0.15, 0.85, 2) + way, elapsed), side * np.exp(0.3 * way[:, 1] / side),
                  elapsed * dice.uniform(0.2, 0.8), facing)


def roam(dice: Generator, shot: Shot, start: float) -> Course:
    """It paces or circles, and stays in view."""
    elapsed, side = since(shot, start), log_uniform(dice, 35, 170)
    reach = shot.size * dice.uniform((0.15, 0), (0.4, 0.3))
    turn = elapsed * log_uniform(dice, 30, 150) / reach[0] + dice.uniform(0, 2 * np.pi)
    centres = shot.size * dice.uniform(0.4, 0.6, 2) + reach * np.sin(turn[:, None] + (0, dice.uniform(0, 2 * np.pi)))
    return Course(step_out(dice, centres, elapsed), np.full(len(elapsed), side), elapsed, np.tanh(6 * np.cos(turn)))


def leave(dice: Generator, shot: Shot, start: float) -> Course:
    """Someone so close as to be seen from the waist up, who shifts about, turns and goes."""
    elapsed, side = since(shot, start), log_uniform(dice, 200, 560)
    way, facing = potter(dice, shot, elapsed, side / 4)
    gone = np.maximum(0, elapsed - dice.uniform(0, 2))
    heading = direction(dice.choice([0, np.pi]) + dice.normal(0, 0.15))
    way += heading * log_uniform(dice, 50, 300) * (gone ** 2 / (gone + 0.6))[:, None]
    top = shot.size * (dice.uniform(0.25, 0.75), dice.uniform(-0.3, 0.3))
    return Course(step_out(dice, top + (0, 0.45 * side) + way, elapsed), side * np.exp(dice.normal(0, 0.08) * gone),
                  0.3 * elapsed + 0.5 * gone, np.tanh(2 * facing + 4 * heading[0] * gone))


def come_back(dice: Generator, shot: Shot, start: float) -> Course:
    """It comes to one spot, lingers and leaves, again and again."""
    side, spot = log_uniform(dice, 40, 170), shot.size * dice.uniform(0.2, 0.8, 2)
    heading = direction(dice.choice([0, np.pi]) + dice.normal(0, 0.3))
    reach, elapsed = way_out(shot, spot, heading, 1.5 * side), since(shot, start)
    walk, stay = reach / log_uniform(dice, 50, 160), dice.uniform(2, 12)
    moment = elapsed % (2 * walk + stay + dice.uniform(1, 6))
    way, facing = potter(dice, shot, elapsed, side / 2)
    centres = spot + way + heading * np.interp(moment, [0, walk, walk + stay, 2 * walk + stay], [reach, 0, 0, reach])[:, None]
    centres[(elapsed == 0) | (moment > 2 * walk + stay)] = OUT_OF_VIEW
    return Course(centres, np.full(len(elapsed), side), 0.7 * elapsed, facing)


def traffic(dice: Generator, shot: Shot) -> list[Course]:
    """Lanes of like visitors, close behind each other. Many lanes run up or down, with the near end larger."""
    side, is_already_busy, courses = log_uniform(dice, 14, 140), dice.random() < 0.6, []
    road = dice.normal(np.pi / 2, 0.35) if dice.random() < 0.55 else dice.normal(0, 0.3)
    for _ in range(dice.integers(1, 4)):
        heading = direction(road) * dice.choice([-1, 1, 1])
        speed = float(np.clip(side * log_uniform(dice, 0.3, 10), 4, min(550, 45 * shot.fps)))
        middle, crossing = shot.size * dice.uniform(0.2, 0.8, 2), (np.abs(heading) @ shot.size * 0.8 + side) / speed
        passes = -crossing * dice.random() if is_already_busy else crossing
        while passes - crossing < shot.length:
            along = (shot.seconds - passes) * speed
            scales = np.exp(np.clip(along * heading[1] / shot.size[1], -0.7, 0.7))
            courses.append(Course(middle + heading * (along * np.sqrt(scales))[:, None], side * dice.uniform(0.8, 1.25) * scales,
                                  since(shot, 0) + dice.random(), np.full(len(along), np.sign(heading[0]))))
            passes += max(side * dice.uniform(1.8, 5) / speed, crossing / 3, 0.4)
    return courses
