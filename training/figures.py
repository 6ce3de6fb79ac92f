"""What visitors look like: real actors cut from their footage, and jointed puppets in cloth cut from pictures."""
from collections.abc import Iterable
from dataclasses import dataclass

import cv2
import numpy as np
from numpy.random import Generator

from labels import Array
from shot import blur, colourfulness, cover, direction, log_uniform, smooth_noise

Sprite = Array  # a cycle of square RGBA poses

ACTOR_SIDE, PUPPET_SIDE, PUPPET_POSES = 160, 96, 18
DOWN = np.pi / 2


@dataclass(frozen=True)
class Limb:
    """Lengths are shares of the sprite's side. It hangs from its joint at an angle, and swings or lifts with the gait."""
    joint: tuple[float, float]
    length: float
    width: float
    angle: float
    garment: int
    swing: float = 0
    lift: float = 0
    phase: float = 0


def cut_out(pictures: Iterable[Array], masks: Iterable[Array]) -> Sprite:
    """The longest run in which the actor is large and whole, forwards and then backwards. It may be empty."""
    frames = [np.dstack([picture, mask]) for picture, mask in zip(pictures, masks)]
    whole = [number for number, frame in enumerate(frames) if np.count_nonzero(alpha := frame[..., 3]) > 400
             and np.count_nonzero(alpha[:, [0, -1]]) + np.count_nonzero(alpha[[0, -1]]) < 15]
    run = [frames[number] for number in max(np.split(np.array(whole, int), np.flatnonzero(np.diff(whole) > 1) + 1), key=len)]
    if len(run) < 12:
        return np.empty(0)
    centres = np.array([np.argwhere(frame[..., 3]).mean(axis=0)[::-1] for frame in run], np.float32)
    scale = 1.25 * max(max(cv2.boundingRect(frame[..., 3].copy())[2:]) for frame in run) / ACTOR_SIDE
    poses = [cv2.warpAffine(frame, np.column_stack([scale * np.eye(2), centre - scale * ACTOR_SIDE / 2]),
                            (ACTOR_SIDE, ACTOR_SIDE), flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP)
             for frame, centre in zip(run, cv2.blur(centres, (1, 3), borderType=cv2.BORDER_REPLICATE))]
    return np.stack(poses + poses[-2:0:-1])


def person(dice: Generator, is_facing: bool) -> list[Limb]:
    girth, stride = dice.uniform(0.8, 1.3), dice.uniform(0.2, 0.5)
    apart, swing, lift = (girth, 0.03, 0.35 * stride) if is_facing else (0, stride, 0.04)
    legs = [Limb((0.5 + side * 0.045 * apart, 0.48), 0.48, 0.095 * girth, DOWN, 0, swing, lift, side * DOWN) for side in (-1, 1)]
    arms = [Limb((0.5 + side * 0.11 * apart, 0.19), 0.35, 0.06 * girth, DOWN, 1, 0.7 * swing, 0.5 * lift, -side * DOWN)
            for side in (-1, 1)]
    torso = Limb((0.5, 0.14), dice.uniform(0.42, 0.58), (0.22 if is_facing else 0.16) * girth, DOWN, 1, 0.02)
    return [arms[0], *legs, torso, Limb((0.5, 0.03), 0.14, 0.1, DOWN, 2, 0.05), arms[1]]


def quadruped(dice: Generator) -> list[Limb]:
    girth, leg = dice.uniform(0.14, 0.28), dice.uniform(0.15, 0.33)
    legs = [Limb((x, 0.46), leg, 0.055, DOWN, 0, 0.35, 0.08, phase) for x, phase in ((0.29, 0), (0.33, 3), (0.62, 4), (0.66, 1))]
    tail = Limb((0.27, 0.42), dice.uniform(0.1, 0.26), dice.uniform(0.03, 0.09), dice.uniform(2.2, 3.8), 0, 0.25)
    head = Limb((0.66, 0.42), 0.28, 0.12, dice.uniform(-0.6, 0.9), dice.choice([0, 2]), dice.uniform(0.05, 0.4), phase=2)
    return [*legs, tail, Limb((0.21, 0.45), 0.54, girth, 0, 0, 0.03), head]


def vehicle(dice: Generator) -> list[Limb]:
    return [Limb((dice.uniform(0.1, 0.3), 0.4), 0.55, 0.26, 0, 0), Limb((0.33, 0.38), 0.4, 0.12, 0, 1),
            Limb((0.03, 0.52), 0.94, dice.uniform(0.2, 0.4), 0, 0), *(Limb((x, 0.64), 0.16, 0.16, 0, 2) for x in (0.14, 0.68))]


def cloth(dice: Generator, picture: Array) -> Array:
    """An RGBA lozenge, lit from one side, with a faint or bold pattern from the picture."""
    side = int(log_uniform(dice, 16, 120))
    top, left = dice.integers(0, np.array(picture.shape[:2]) - side)
    pattern = cv2.resize(picture[top:top + side, left:left + side], (40, 16), interpolation=cv2.INTER_AREA).astype(np.float32)
    across, along = np.meshgrid(np.linspace(-1, 1, 16), np.linspace(-1, 1, 40), indexing="ij")
    colour = log_uniform(dice, 25, 220) * np.exp(dice.normal(0, dice.choice([0.05, 0.3]), 3))
    pattern = (pattern - pattern.mean(axis=(0, 1))) / (pattern.std(axis=(0, 1)).mean() + 2) * log_uniform(dice, 8, 45)
    colours = (colour + pattern) * (1 + dice.uniform(-0.3, 0.3) * across - 0.2 * across ** 2)[..., None]
    return np.dstack([np.clip(colours, 0, 255), 255 * (across ** 2 + along ** 6 < 1)]).astype(np.uint8)


def animate(dice: Generator, limbs: list[Limb], picture: Array) -> Sprite:
    garments = [cloth(dice, picture) for _ in range(3)]
    moves = any(limb.swing for limb in limbs)
    poses = np.zeros((PUPPET_POSES if moves else 1, PUPPET_SIDE, PUPPET_SIDE, 4), np.uint8)
    poses[..., :3] = garments[0][8, 20, :3]
    for pose, gait in zip(poses, np.linspace(0, 2 * np.pi, len(poses), endpoint=False)):
        for limb in limbs:
            beat = np.sin(gait + limb.phase)
            along = direction(limb.angle + limb.swing * beat)
            length, across = along * limb.length * (1 - limb.lift * max(0, beat)), along[::-1] * (-1, 1) * limb.width
            place = PUPPET_SIDE * np.column_stack([length / 40, across / 16, limb.joint - across / 2])
            layer = cv2.warpAffine(garments[limb.garment], place, pose.shape[:2], borderMode=cv2.BORDER_REPLICATE)
            alpha = layer[..., 3] / np.float32(255)
            layer[..., 3] = 255
            cover(pose, layer, alpha)
    return poses


def crate(dice: Generator) -> Sprite:
    """Whatever is rigid and boldly patterned: a van, a trolley, a parcel in someone's arms."""
    size, (width, height) = np.array([PUPPET_SIDE, PUPPET_SIDE]), (PUPPET_SIDE * dice.uniform(0.2, 0.47, 2)).astype(int)
    pattern = smooth_noise(dice, size, log_uniform(dice, 3, 24))[..., None] * log_uniform(dice, 10, 45)
    alpha = np.zeros(size, np.uint8)
    alpha[PUPPET_SIDE // 2 - height:PUPPET_SIDE // 2 + height, PUPPET_SIDE // 2 - width:PUPPET_SIDE // 2 + width] = 255
    colours = log_uniform(dice, 50, 200) * np.exp(dice.normal(0, dice.choice([0.1, 0.6]), 3)) + pattern
    return np.dstack([np.clip(colours, 0, 255).astype(np.uint8), alpha])[None]


def dress(dice: Generator, sprite: Sprite, side: int, scene: Array, is_infrared: bool) -> Sprite:
    """Another size, colour and contrast, drawn a little towards the scene's. A few are faint."""
    order = dice.permutation(3) if dice.random() < 0.4 else np.arange(3)
    body = sprite[0][sprite[0][..., 3] > 127][:, order]
    own, around = body.mean(axis=0) + 1, scene.mean(axis=(0, 1)) + 1
    is_faint = dice.random() < 0.12
    level, contrast = (around.mean() / own.mean()) ** dice.uniform(0, 0.5), dice.uniform(0.7, 1.2) * (0.5 if is_faint else 1)
    colour = own * level + (0.6 if is_faint else dice.uniform(0, 0.15)) * (around - own * level)
    if is_infrared:  # most cloth and fur is pale there, and nearer the lamp than what is behind it
        colour = around * log_uniform(dice, 1.35, 2.6) ** (dice.choice([1, -1], p=[0.75, 0.25]) * (0.4 if is_faint else 1))
        contrast *= dice.uniform(0.4, 1)
    # It shares the scene's light, or its colours alone would give it away. A few are gaudy all the same.
    saturation = min(1, colourfulness(scene[::4, ::4]) / (colourfulness(body) + 1) * log_uniform(dice, 0.6, 6))
    saturation = 1 if not is_infrared and dice.random() < 0.08 else saturation
    cast = (around / around.mean()) ** dice.uniform(0, 0.6)
    mixing = cast[:, None] * (saturation * np.eye(3) + (1 - saturation) / 3)
    tones = np.diag([0.0, 0, 0, 1, 0])[:4]
    tones[:3, order] = contrast * min(1, level) * mixing
    tones[:3, 4] = mixing @ colour - tones[:3, order] @ own
    side, softness = min(side, sprite.shape[1]), dice.choice([0.4, 0.8, 2], p=[0.7, 0.25, 0.05])
    small = [cv2.transform(cv2.resize(pose, (side, side), interpolation=cv2.INTER_AREA), tones) for pose in sprite]
    poses: Sprite = np.stack([np.dstack([blur(pose, softness)[..., :3], blur(pose[..., 3].copy(), min(softness, 0.8))])
                              for pose in small])
    poses[:, [0, -1], :, 3] = poses[:, :, [0, -1], 3] = 0  # its border is repeated when it is drawn
    return poses
