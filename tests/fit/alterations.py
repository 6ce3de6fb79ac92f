"""Makes footage look as another camera, hour or frame rate would have shown it."""
import cv2  # type: ignore[import]
import numpy as np
from numpy.random import Generator

from sources import Array

WIDTH, CLOSE_HEIGHT = 320, 180


def pick_frames(dice: Generator, first: int, last: int, fps: float, wanted: int) -> tuple[Array, float]:
    """Some frames of a stretch, and the rate at which to play them: also slower cameras, and faster or slower motion."""
    rate = dice.choice([fps, 15, 10, 5, 2, 1], p=[0.62, 0.12, 0.1, 0.06, 0.04, 0.06])
    step = max(1, min(round(fps / rate), (last - first) // 4))
    frames = np.arange(first + dice.integers(step), last + 1, step)
    start = dice.integers(max(1, len(frames) - wanted + 1))
    speed = dice.choice([1, 1, 1, 1.5, 2]) if step in (2, 3) else 1
    return frames[start:start + wanted][::-1 if dice.random() < 0.2 else 1], min(30.0, fps / step * speed)


def choose_views(dice: Generator, size: tuple[int, int], count: int, fps: float, zoom: float) -> tuple[list[Array], int]:
    """For each frame, the affine map from the new picture into the old; and the new height. Some cameras pan or shake."""
    width, height = size
    moves = dice.random() < 0.18
    new_height = 240 if height / width > 0.7 and dice.random() < 0.5 else 180
    scale = min(width / WIDTH, height / new_height) / dice.uniform(1.2 if moves else 1, max(zoom, 1.4 if moves else 1))
    room = np.array([width - scale * WIDTH, height - scale * new_height])
    corners = np.tile(dice.random(2) * room, (count, 1))
    if moves:
        seconds = np.arange(count)[:, None] / fps
        corners = room * (0.5 + dice.choice([0, 0.4]) * np.sin(seconds * dice.uniform(0.2, 1.2, 2) + dice.uniform(0, 6, 2)))
        corners = np.clip(corners + dice.normal(0, dice.uniform(0.2, 1.5), (count, 2)), 0, room)
    mirrored = dice.random() < 0.5
    return [view_from(corner, scale, mirrored) for corner in corners], new_height


def choose_close_view(dice: Generator, video: Array) -> Array:
    """A small part of the picture, most likely a restless one, as if the camera stood next to it."""
    height, width = video.shape[1:3]
    coarse = np.stack([cv2.resize(picture[..., 1], (width // 8, height // 8), interpolation=cv2.INTER_AREA)
                       for picture in video[::3]])
    stir = coarse.std(axis=0) ** 3 + 1e-6
    row, column = np.unravel_index(dice.choice(stir.size, p=stir.ravel() / stir.sum()), stir.shape)
    scale = min(width / WIDTH, height / CLOSE_HEIGHT) / dice.uniform(2, 4)
    size = scale * np.array([WIDTH, CLOSE_HEIGHT])
    corner = np.clip(8 * np.array([column, row]) + 4 - size * dice.uniform(0.1, 0.9, 2), 0, (width, height) - size)
    return view_from(corner, scale, mirrored=dice.random() < 0.5)


def view_from(corner: Array, scale: float, mirrored: bool) -> Array:
    return np.array([[-scale if mirrored else scale, 0, corner[0] + mirrored * scale * (WIDTH - 1)], [0, scale, corner[1]]])


def soften(video: Array, view: Array) -> None:
    """To the detail that an enlarged view has, so that sharpness does not give a pasted visitor away."""
    for picture in video:
        picture[:] = cv2.GaussianBlur(picture, (0, 0), 0.4 / view[1, 1])


def look_through(pictures: Array, views: list[Array], height: int, interpolation: int) -> Array:
    return np.stack([cv2.warpAffine(picture, view, (WIDTH, height), flags=interpolation | cv2.WARP_INVERSE_MAP,
                                    borderMode=cv2.BORDER_REPLICATE) for picture, view in zip(pictures, views)])


def light_changes(dice: Generator, count: int, height: int, fps: float) -> Array:
    """Gains on a coarse grid for each frame: a lamp, a cloud's shadow, a change of exposure, or steady light."""
    seconds = np.arange(count)[:, None, None] / fps
    y, x = np.mgrid[0:height:10, 0:WIDTH:10]
    moment, kind = dice.uniform(0, count / fps), dice.random()
    onset = np.clip((seconds - moment) / dice.choice([0.03, 0.3, 1]), 0, 1)
    gains = np.ones((count, *x.shape))
    if kind < 0.07:
        pool = np.exp(-((x - dice.uniform(0, WIDTH)) ** 2 + (y - dice.uniform(0, height)) ** 2) / dice.uniform(30, 140) ** 2)
        gains += dice.uniform(0.4, 1.2) * pool * (onset if dice.random() < 0.6 else 1 - onset)
    elif kind < 0.16:
        angle, speed = dice.uniform(0, 2 * np.pi), dice.uniform(30, 150)
        along = (x - WIDTH / 2) * np.cos(angle) + (y - height / 2) * np.sin(angle) + 25 * np.sin(y / 40 + x / 70)
        gains -= dice.uniform(0.1, 0.28) * (1 + np.tanh((along - speed * (seconds - moment)) / dice.uniform(8, 50)))
    elif kind < 0.22:
        gains += dice.uniform(-0.4, 0.5) * onset
    return gains.astype(np.float32)


def film(dice: Generator, video: Array, fps: float) -> Array:
    """Light, then the camera: some are dim, grey, soft or noisy. It comes after pasting, so visitors share it."""
    count, height = video.shape[:2]
    gains = light_changes(dice, count, height, fps) * (dice.uniform(0.3, 0.8) if dice.random() < 0.3 else 1)
    grey, blur = dice.random() < 0.2, dice.uniform(0.5, 1.3) * (dice.random() < 0.25)
    grain = dice.normal(0, dice.choice([0.7, 1.5, 3, 5], p=[0.4, 0.35, 0.17, 0.08]), (2 * height, 2 * WIDTH)).astype(np.float32)
    for picture, gain in zip(video, gains):
        seen = cv2.cvtColor(cv2.cvtColor(picture, cv2.COLOR_RGB2GRAY), cv2.COLOR_GRAY2RGB) if grey else picture
        seen = cv2.GaussianBlur(seen, (0, 0), blur) if blur else seen
        top, left = dice.integers(height), dice.integers(WIDTH)
        noise = cv2.merge([grain[top:top + height, left:left + WIDTH]] * 3)
        lit = cv2.multiply(seen, cv2.merge([cv2.resize(gain, (WIDTH, height))] * 3), dtype=cv2.CV_32F)
        picture[:] = cv2.add(lit, noise, dtype=cv2.CV_8U)
    return video
