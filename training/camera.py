"""Shows footage as another camera would have: its view, frame rate, infrared lamp, clock, lens, sensor and encoder."""
from collections.abc import Iterator

import cv2
import numpy as np
from numpy.random import Generator

import video
from labels import Array
from shot import WIDTH, Shot, blur, log_uniform, shade

HEIGHT, TALL_HEIGHT = 180, 240

# The detector analyses no more frames than this, so faster footage would only take longer to make.
RATES, RATE_CHANCES = (20, 15, 12, 10, 5, 2, 1), (0.06, 0.5, 0.17, 0.12, 0.07, 0.04, 0.04)


def pick_rate(dice: Generator) -> float:
    return float(dice.choice(RATES, p=RATE_CHANCES))


def pick_frames(dice: Generator, first: int, last: int, fps: float, wanted: int) -> tuple[Array, float]:
    """Some frames of a stretch, and the rate at which to play them. Some are played faster, slower or backwards."""
    rate = min(pick_rate(dice), fps)
    step = max(1, min(round(fps / rate * dice.choice([0.5, 1, 1, 1, 1.5, 2.5])), (last - first) // 4))
    frames = np.arange(first + dice.integers(step), last + 1, step)
    start = dice.integers(max(1, len(frames) - wanted + 1))
    return frames[start:start + wanted][::-1 if dice.random() < 0.2 else 1], rate


def view_from(corner: Array, scale: float, mirrored: bool) -> Array:
    """The affine map from the new picture into the old."""
    return np.array([[-scale if mirrored else scale, 0, corner[0] + mirrored * scale * (WIDTH - 1)], [0, scale, corner[1]]])


def choose_views(dice: Generator, size: Array, count: int, fps: float, zoom: float, moving: float) -> tuple[list[Array], int]:
    """Each frame's view, and their height. `moving` is the chance that the camera pans or shakes."""
    moves = dice.random() < moving
    height = TALL_HEIGHT if size[1] / size[0] > 0.7 and dice.random() < 0.3 else HEIGHT
    scale = min(size / (WIDTH, height)) / dice.uniform(1.2 if moves else 1, max(zoom, 1.4 if moves else 1))
    room = np.maximum(0, size - scale * np.array([WIDTH, height]))
    corners = np.tile(dice.random(2) * room, (count, 1))
    if moves:
        seconds = np.arange(count)[:, None] / fps
        corners = room * (0.5 + dice.choice([0, 0.4]) * np.sin(seconds * dice.uniform(0.2, 1.2, 2) + dice.uniform(0, 6, 2)))
        corners = np.clip(corners + dice.normal(0, dice.uniform(0.2, 1.5), (count, 2)), 0, room)
    mirrored = dice.random() < 0.5
    return [view_from(corner, scale, mirrored) for corner in corners], height


def choose_close_view(dice: Generator, pictures: list[Array]) -> Array:
    """A small part of the picture, most likely a restless one, as if the camera stood next to it."""
    size = np.array(pictures[0].shape[1::-1])
    coarse = np.stack([cv2.resize(picture[..., 1], (size // 8).tolist(), interpolation=cv2.INTER_AREA)
                       for picture in pictures[::3]])
    stir = coarse.std(axis=0) ** 3 + 1e-6
    row, column = np.unravel_index(dice.choice(stir.size, p=stir.ravel() / stir.sum()), stir.shape)
    scale = min(size / (WIDTH, HEIGHT)) / dice.uniform(2, 4)
    seen = scale * np.array([WIDTH, HEIGHT])
    corner = np.clip(8 * np.array([column, row]) + 4 - seen * dice.uniform(0.1, 0.9, 2), 0, size - seen)
    view = view_from(corner, scale, mirrored=dice.random() < 0.5)
    # Turned a little, so that the lie of one place's stalks is not learned. What it then lacks is mirrored in.
    turn = cv2.getRotationMatrix2D((WIDTH / 2, HEIGHT / 2), dice.choice([0, 35]) * dice.normal(), 1)
    return np.asarray(view @ np.vstack([turn, (0, 0, 1)]))


def look(picture: Array, view: Array, height: int, interpolation: int = cv2.INTER_LINEAR) -> Array:
    return np.asarray(cv2.warpAffine(picture, view, (WIDTH, height), flags=interpolation | cv2.WARP_INVERSE_MAP,
                                     borderMode=cv2.BORDER_REFLECT))


def ground_shifts(views: list[Array]) -> Array:
    return np.array([(views[0][:, 2] - view[:, 2]) / np.diag(view) for view in views])


def regrade(dice: Generator, pictures: list[Array]) -> list[Array]:
    """Half get another contrast, brightness and colour, so that a place is not known by those."""
    if dice.random() < 0.5:
        return pictures
    saturation, contrast, mean = log_uniform(dice, 0.4, 3), log_uniform(dice, 0.6, 1.8), pictures[0].mean()
    mixing = contrast * (saturation * np.eye(3)[dice.permutation(3)] + (1 - saturation) / 3)
    tones = np.column_stack([mixing, np.full(3, np.clip(mean * log_uniform(dice, 0.6, 1.6), 20, 190) - contrast * mean)])
    return [cv2.transform(picture, tones) for picture in pictures]


def to_infrared(dice: Generator, pictures: list[Array]) -> list[Array]:
    """Grey and hazy, and lit by a lamp beside the lens."""
    height, width = pictures[0].shape[:2]
    y, x = np.mgrid[:height, :width] / width
    spread, floor = dice.uniform(0.2, 0.8), dice.uniform(0.05, 0.5)
    lamp = np.exp(-((x - dice.uniform(0.3, 0.7)) ** 2 + (y - dice.uniform(0.3, 0.6)) ** 2) / spread ** 2)
    gain = (floor + (1 - floor) * lamp).astype(np.float32) * log_uniform(dice, 50, 220) / (pictures[0].mean() + 10)
    haze, greys = dice.uniform(5, 45), (cv2.cvtColor(picture, cv2.COLOR_RGB2GRAY) * gain for picture in pictures)
    return [cv2.cvtColor(cv2.convertScaleAbs(grey, beta=haze), cv2.COLOR_GRAY2RGB) for grey in greys]


def burn_in_clock(dice: Generator, shot: Shot) -> None:
    corner = (int(dice.uniform(2, 200)), int(dice.choice([10, shot.size[1] - 4])))
    size, start = dice.uniform(0.22, 0.4), dice.uniform(0, 3600)
    for picture, second in zip(shot.video, (shot.seconds + start).astype(int)):
        cv2.putText(picture, f"12-05 21:{second // 60:02}:{second % 60:02}", corner, cv2.FONT_HERSHEY_SIMPLEX, size,
                    (240, 240, 240), 1, cv2.LINE_AA)


def record(dice: Generator, shot: Shot, least_blur: float) -> Iterator[Array]:
    """The lens, sensor and encoder come last, so that what was pasted shares them and leaves no trace to learn."""
    width, height = shot.size
    is_grey = shot.is_infrared or dice.random() < 0.07
    softness = max(least_blur, dice.uniform(0.5, 1.2) * (dice.random() < (0.7 if shot.is_infrared else 0.3)))
    dimness = np.full((height, width), dice.uniform(0.3, 0.8), np.float32) if dice.random() < 0.1 else None
    noise = dice.choice([0.5, 1.2, 2.5, 4.5], p=[0.35, 0.35, 0.2, 0.1])
    grain = blur(dice.standard_normal((2 * height, 2 * width), np.float32), dice.choice([0.1, 0.1, 0.6, 1]))
    grain = np.round(grain * noise / grain.std()).astype(np.int16)
    frames = []
    for picture in shot.video:
        if dimness is not None:
            shade(picture, dimness)
        planes = cv2.cvtColor(picture, cv2.COLOR_RGB2YUV_I420)
        top, left = dice.integers(height), dice.integers(width)
        luma = blur(planes[:height], softness) if softness else planes[:height]
        planes[:height] = cv2.add(luma, grain[top:top + height, left:left + width], dtype=cv2.CV_8U)
        if is_grey:
            planes[height:] = 128
        frames.append(planes)
    # A USB camera's frames are not compressed over time.
    if dice.random() < 0.15:
        return iter(frames)
    return video.compress(frames, shot.fps, int(dice.integers(17, 30)), ("ultrafast", "superfast")[dice.integers(2)],
                          dice.uniform(1, 6))
