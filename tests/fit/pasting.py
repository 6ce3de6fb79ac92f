"""Cuts moving objects out of labelled footage, and sends them through other scenes as visitors."""
import cv2  # type: ignore[import]
import numpy as np
from numpy.random import Generator

from sources import BESIDE, OBJECT, SCENERY, UNKNOWN, Array

Sprite = list[Array]  # RGBA pictures of one size, each centred on the object
SPRITE_SIDE = 192
SPRITE_FPS = 25


def cut_out(video: Array, labels: Array) -> Sprite:
    """Empty unless the object is large and mostly whole."""
    masks = [(mask == OBJECT).astype(np.uint8) for mask in labels]
    whole = [i for i, mask in enumerate(masks) if mask.sum() > 600 and mask[:, [0, -1]].sum() + mask[[0, -1]].sum() < 15]
    runs = np.split(np.array(whole, int), np.flatnonzero(np.diff(whole) > 1) + 1)
    frames = max(runs, key=len)[:40]
    if len(frames) < 15:
        return []
    centres = np.array([np.argwhere(masks[i]).mean(axis=0)[::-1] for i in frames], np.float32)
    centres = cv2.blur(centres, (1, 3), borderType=cv2.BORDER_REPLICATE)
    scale = 1.3 * max(max(cv2.boundingRect(masks[i])[2:]) for i in frames) / SPRITE_SIDE
    return [cv2.warpAffine(np.dstack([video[i], masks[i] * 255]),
                           np.column_stack([scale * np.eye(2), centre - scale * SPRITE_SIDE / 2]), (SPRITE_SIDE, SPRITE_SIDE),
                           flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP) for i, centre in zip(frames, centres)]


def dress(dice: Generator, sprite: Sprite, side: int, scene: Array) -> Sprite:
    """Gives it another size, colour and contrast, drawn towards the scene's so that it does not always stand out."""
    order, contrast = dice.permutation(3) if dice.random() < 0.4 else np.arange(3), dice.uniform(0.45, 1.1)
    own = sprite[0][sprite[0][..., 3] > 127][:, order].mean(axis=0)
    around = scene.mean(axis=(0, 1))
    level = (around.mean() / own.mean()) ** dice.uniform(0, 0.8)
    colour = own * level + dice.uniform(0, 0.4) * (around - own * level)
    flat, mirror = dice.random() < 0.15, dice.choice([-1, 1])
    dressed = []
    for picture in sprite:
        small = cv2.resize(picture, (side, side), interpolation=cv2.INTER_AREA)[:, ::mirror].astype(np.float32)
        colours = cv2.GaussianBlur(small[..., order], (0, 0), 3) if flat else small[..., order]
        dressed.append(np.dstack([np.clip((colours - own) * contrast * min(1, level) + colour, 0, 255),
                                  cv2.GaussianBlur(small[..., 3], (0, 0), 0.6) / 255]).astype(np.float32))
    return dressed


def plan_path(dice: Generator, size: Array, reach: float, count: int, start: int, fps: float) -> tuple[Array, Array, Array]:
    """Each frame's centre, scale, and whether it moves. It enters, or stands from the first frame; some stop again."""
    speed = np.exp(dice.uniform(np.log(8), np.log(220 if fps > 4 else 80))) / fps
    angle = dice.normal(0, 0.2) + dice.choice([0, np.pi]) if dice.random() < 0.65 else dice.uniform(0, 2 * np.pi)
    heading = np.array([np.cos(angle), np.sin(angle)])
    origin, elapsed = size * dice.uniform(0.2, 0.8, 2), np.maximum(0, np.arange(count) - start + 1).astype(float)
    if start > 0 and dice.random() < 0.75:
        speed = max(speed, dice.uniform(25, 70) / fps)
        origin -= heading * np.min((np.where(heading > 0, origin, size - origin) + reach) / (np.abs(heading) + 1e-6))
        elapsed[:start] = -1e4
    if dice.random() < 0.2:
        elapsed = np.minimum(elapsed, dice.uniform(1, 2.5) * fps)
    growth = np.clip(np.exp(dice.normal(0, 0.12) * np.maximum(0, elapsed) / fps), 0.5, 2)
    return origin + heading * speed * elapsed[:, None], growth, np.maximum(0, elapsed)


def side_for(sprite: Sprite, share: float, labels: Array) -> int:
    """The size at which the object covers this share of the picture."""
    scale = np.sqrt(share * labels[0].size / (sprite[0][..., 3] > 127).sum())
    return int(np.clip(SPRITE_SIDE * scale, 12, 1.3 * labels.shape[1]))


def draw(video: Array, labels: Array, poses: Sprite, pace: float, path: tuple[Array, Array, Array], fps: float) -> None:
    """The path is as plan_path gives it. What has stopped for a moment is no longer labelled as an object."""
    (count, height, width), side = labels.shape, len(poses[0])
    centres, scales, elapsed = path
    moved = np.diff(elapsed, prepend=0) > 0
    for i in range(count):
        reach = scales[i] * side / 2
        left, top = np.maximum(0, centres[i] - reach - 12).astype(int)
        right, bottom = np.minimum((width, height), centres[i] + reach + 12).astype(int)
        if right <= left or bottom <= top:
            continue
        pose = poses[int(abs((elapsed[i] * pace) % (2 * len(poses) - 2) - len(poses) + 1))]
        layer = cv2.warpAffine(pose, np.column_stack([scales[i] * np.eye(2), centres[i] - reach - (left, top)]),
                               (int(right - left), int(bottom - top)))
        alpha, picture = np.ascontiguousarray(layer[..., 3]), video[i, top:bottom, left:right]
        picture[:] = cv2.blendLinear(cv2.convertScaleAbs(layer[..., :3]), np.ascontiguousarray(picture), alpha, 1 - alpha)
        if moved[i]:
            trail = labels[i:i + 1 + round(0.6 * fps), top:bottom, left:right]
            trail[(cv2.dilate(alpha, np.ones((21, 21), np.uint8)) > 0.5) & (trail == SCENERY)] = BESIDE
        if moved[max(0, i - int(0.3 * fps)):i + 1].any():
            labels[i, top:bottom, left:right][alpha > 0.5] = OBJECT if moved[i] else UNKNOWN


def ground_shifts(views: list[Array], start: int) -> Array:
    """How far the ground has moved in the picture since a frame, so that visitors keep to it."""
    return np.array([(views[start][:, 2] - view[:, 2]) / np.diag(view) for view in views])


def paste_visitor(dice: Generator, video: Array, labels: Array, views: list[Array], sprite: Sprite, start: int,
                  fps: float) -> None:
    side = side_for(sprite, np.exp(dice.uniform(np.log(0.002), np.log(0.12))), labels)
    poses, pace = dress(dice, sprite, side, video[start]), dice.choice([0, 0.5, 1, 1]) * SPRITE_FPS / fps
    centres, scales, elapsed = plan_path(dice, np.array(labels.shape[:0:-1]), 0.38 * side, len(labels), start, fps)
    draw(video, labels, poses, pace, (centres + ground_shifts(views, start), scales, elapsed), fps)


def paste_traffic(dice: Generator, video: Array, labels: Array, views: list[Array], sprites: list[Sprite], fps: float) -> None:
    """Lanes of like visitors, close behind each other. Many lanes run up or down, with the near end larger."""
    count, size = len(labels), np.array(labels.shape[:0:-1])
    share, already_busy = np.exp(dice.uniform(np.log(0.001), np.log(0.035))), dice.random() < 0.6
    road = dice.normal(np.pi / 2, 0.35) if dice.random() < 0.55 else dice.normal(0, 0.3)
    pace, width = dice.choice([0, 1]) * SPRITE_FPS / fps, np.sqrt(share * size.prod())
    for _ in range(dice.integers(1, 4)):
        heading = np.array([np.cos(road), np.sin(road)]) * dice.choice([-1, 1, 1])
        speed = np.clip(width * np.exp(dice.uniform(np.log(0.8), np.log(6))), 12, 250) / fps
        middle, half = size * dice.uniform(0.2, 0.8, 2), np.abs(heading) @ size * 0.8 + width
        passes = half / speed + dice.uniform(-2 * half / speed, -half / speed) * already_busy
        while passes - half / speed < count:
            sprite, along = sprites[dice.integers(len(sprites))], (np.arange(count) - passes) * speed
            scales = np.exp(np.clip(along * heading[1] / size[1], -0.7, 0.7))
            centres = middle + heading * (along * np.sqrt(scales))[:, None] + ground_shifts(views, 0)
            poses = dress(dice, sprite[:15], side_for(sprite, share * dice.uniform(0.6, 1.6), labels), video[0])
            draw(video, labels, poses, pace, (centres, scales, np.arange(1.0, count + 1)), fps)
            passes += max(width * dice.uniform(2.5, 7) / speed, 0.4 * fps)
