"""Draws a visitor along its course, and labels it."""
import cv2
import numpy as np
from numpy.random import Generator

from behaviours import Course
from figures import Sprite
from labels import BESIDE, OBJECT, SCENERY, UNKNOWN, Array
from shot import Shot, blur, cover, log_uniform, shade

MARGIN = 12
NARROWEST_TURN = 0.55


def undergrowth(dice: Generator, picture: Array) -> Array:
    """How much shows through the picture's own bright or dark twigs, taken to stand in front."""
    grey = cv2.cvtColor(picture, cv2.COLOR_RGB2GRAY).astype(np.float32)
    relief = (blur(grey, 0.7) - blur(grey, dice.uniform(2, 8))) * dice.choice([1, 1, -1])
    return blur((relief < np.quantile(relief, dice.uniform(0.35, 0.8))).astype(np.float32), 0.6)


def pose_at(poses: Sprite, cycles: float) -> Array:
    """Between two poses, so that a slow gait does not jerk."""
    whole, part = divmod(cycles * len(poses), 1)
    return np.asarray(cv2.addWeighted(poses[int(whole) % len(poses)], 1 - part, poses[int(whole + 1) % len(poses)], part, 0))


def paste(dice: Generator, shot: Shot, poses: Sprite, cycle_seconds: float, course: Course) -> None:
    is_fixed = not shot.ground.any()
    gaps = undergrowth(dice, shot.video[0]) if is_fixed and dice.random() < 0.08 else None
    shadow = dice.uniform(0.15, 0.5) * (dice.random() < 0.25), dice.integers(-7, 8, 2)
    moves = np.diff(course.gait, prepend=0) > 0
    exposure = min(1 / shot.fps, log_uniform(dice, 0.003, 0.035))
    smears = 1 + np.minimum(MARGIN, np.abs(np.gradient(course.centres, axis=0)) * shot.fps * exposure).astype(int)
    for frame, centre in enumerate(course.centres + shot.ground):
        side, facing = course.sides[frame], course.facing[frame]
        left, top = np.maximum(0, centre - side / 2 - MARGIN).astype(int)
        right, bottom = np.minimum(shot.size, centre + side / 2 + MARGIN).astype(int)
        if right - left < 2 or bottom - top < 2:
            continue
        window = np.s_[top:bottom, left:right]
        extent = side * np.array([np.copysign(max(NARROWEST_TURN, abs(facing)), facing), 1])
        layer = cv2.warpAffine(pose_at(poses, course.gait[frame] / cycle_seconds),
                               np.column_stack([np.diag(extent / poses.shape[1]), centre - extent / 2 - (left, top)]),
                               (int(right - left), int(bottom - top)), borderMode=cv2.BORDER_REPLICATE)
        layer = cv2.blur(layer, smears[frame].tolist()) if smears[frame].max() > 1 else layer
        alpha = layer[..., 3] / np.float32(255)
        if shadow[0]:
            shade(shot.video[frame][window], 1 - shadow[0] * blur(np.roll(alpha, shadow[1], axis=(0, 1)), 1.5))
        cover(shot.video[frame][window], layer[..., :3], alpha if gaps is None else alpha * gaps[window])
        label(shot, frame, window, (alpha > 0.5).astype(np.uint8), moves)


def label(shot: Shot, frame: int, window: tuple[slice, slice], body: Array, moves: Array) -> None:
    """What has stood still for a moment is scenery again, and so is the place that a visitor has left."""
    if moves[frame]:
        near = cv2.dilate(body, np.ones((21, 21), np.uint8)) > 0
        trail = shot.labels[frame:frame + 1 + round(0.6 * shot.fps), window[0], window[1]]
        trail[near & (trail == SCENERY)] = BESIDE
    if moves[max(0, frame - int(0.3 * shot.fps)):frame + 1].any():
        shot.labels[frame][window][body > 0] = OBJECT if moves[frame] else UNKNOWN
