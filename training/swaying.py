"""Things that are tied to one point and sway: boughs, stalks, cloth and spiders' threads, and their shadows."""
import cv2
import numpy as np
from numpy.random import Generator

from labels import Array
from shot import Shot, blur, colourfulness, cover, direction, log_uniform, oscillation, shade, smooth_noise


def stroke(alpha: Array, points: Array, thickness: float, opacity: float = 255) -> None:
    cv2.polylines(alpha, [np.round(points).astype(np.int32)], False, opacity, max(1, round(thickness)), cv2.LINE_AA)


def blot(alpha: Array, centre: Array, size: tuple[float, float], angle: float, opacity: float = 255) -> None:
    cv2.ellipse(alpha, (centre.tolist(), size, np.degrees(angle)), opacity, -1, cv2.LINE_AA)


def arc(dice: Generator, root: Array, angle: float, length: float) -> Array:
    return np.asarray(root + np.cumsum(direction(angle + np.linspace(0, dice.normal(0, 0.5), 12)), axis=0) * length / 12)


def draw_bough(dice: Generator, alpha: Array, root: Array, angle: float, length: float) -> None:
    leaf, leaves = log_uniform(dice, 3, 26), dice.integers(1, 7)
    twigs = [(root, angle, 0.42 * length, int(dice.integers(2, 5)))]
    for start, heading, reach, depth in twigs:
        tip = start + reach * direction(heading)
        stroke(alpha, np.stack([start, tip]), depth * length / 200)
        for along in dice.random(leaves * (depth < 3)):
            blot(alpha, start + (tip - start) * along + dice.normal(0, leaf / 3, 2), (leaf, leaf * dice.uniform(0.3, 0.7)),
                 heading + dice.normal(0, 0.7))
        twigs += [(tip, heading + side * dice.uniform(0.1, 0.7), reach * dice.uniform(0.5, 0.8), depth - 1)
                  for side in (-1, 1) if depth]


def draw_stalks(dice: Generator, alpha: Array, root: Array, angle: float, length: float) -> None:
    thickness, plume = log_uniform(dice, 1, 6), log_uniform(dice, 3, 30)
    for _ in range(int(log_uniform(dice, 1, 14))):
        stalk = arc(dice, root + dice.normal(0, 10, 2), angle + dice.normal(0, 0.25), length * dice.uniform(0.6, 1))
        stroke(alpha, stalk, thickness)
        blot(alpha, stalk[-1], (plume, plume / 3), angle)


def draw_crown(dice: Generator, alpha: Array, root: Array, angle: float, length: float) -> None:
    """A bare stem with a dense head: a palm, a sapling, a sunflower."""
    stem, radius = arc(dice, root, angle, length), length * log_uniform(dice, 0.1, 0.4)
    stroke(alpha, stem, radius * dice.uniform(0.05, 0.2))
    lean, width = dice.uniform(0, 2 * np.pi), radius * log_uniform(dice, 0.04, 0.25)
    for heading in dice.normal(lean, dice.uniform(0.8, 2.5), dice.integers(10, 45)):
        stroke(alpha, arc(dice, stem[-1], heading, radius * dice.uniform(0.5, 1)), width)


def draw_cloth(dice: Generator, alpha: Array, root: Array, angle: float, length: float) -> None:
    across, hem = direction(angle + np.pi / 2) * length * dice.uniform(0.12, 0.45), root + length * direction(angle)
    cv2.fillConvexPoly(alpha, np.array([root - across, root + across, hem + across, hem - across], np.int32), 255, cv2.LINE_AA)


def draw_web(dice: Generator, alpha: Array, root: Array, angle: float, length: float) -> None:
    """Threads with dew on them. One that has broken ends in a tuft, or in the spider."""
    thickness = log_uniform(dice, 1, 6)
    for _ in range(dice.integers(1, 4)):
        is_loose = dice.random() < 0.6
        thread = arc(dice, root, angle + dice.normal(0, 0.4), length * (dice.uniform(0.6, 1) if is_loose else 2.5))
        stroke(alpha, thread, thickness, dice.uniform(50, 220))
        for bead in thread[dice.integers(12, size=dice.integers(4))]:
            blot(alpha, bead, (3 * thickness, 3 * thickness), 0, dice.uniform(120, 255))
        if is_loose:
            tuft = log_uniform(dice, 4, 30)
            blot(alpha, thread[-1], (tuft, tuft * dice.uniform(0.4, 1)), angle)


def bend(dice: Generator, shot: Shot, layer: Array, root: Array, length: float, wind: float = 1) -> list[Array]:
    """The layer in each frame. It swings about its root in gusts, its tip lagging, and flutters."""
    y, x = np.mgrid[:layer.shape[0], :layer.shape[1]].astype(np.float32)
    offset: Array = np.dstack([x, y]) - root.astype(np.float32)
    reach = np.minimum(1.2, np.linalg.norm(offset, axis=2, keepdims=True) / length)
    swing = offset[..., ::-1] * np.array([1, -1], np.float32) / length * reach ** dice.uniform(0, 1)
    grain = log_uniform(dice, 15, 90)
    shapes = [swing, swing * np.cos(3 * reach), *(
        np.dstack([smooth_noise(dice, shot.size, grain) for _ in range(2)]) * reach for _ in range(2))]

    gusts = np.clip(oscillation(dice, shot.seconds, dice.uniform(0.05, 0.15)) + dice.uniform(0, 1.2), 0.05, 2)
    if dice.random() < 0.5:  # the first gust after a calm, of which nothing has been learned
        gusts *= np.clip((shot.seconds - dice.uniform(0.1, 0.5) * shot.length) / dice.uniform(0.5, 3), 0.02, 1)
    size, hertz, flutter = length * log_uniform(dice, 0.012, 0.22), log_uniform(dice, 0.2, 1.3), log_uniform(dice, 0.2, 2.5)
    amounts = gusts[:, None] * np.column_stack([
        size * (dice.normal() + oscillation(dice, shot.seconds, hertz)), 0.25 * size * oscillation(dice, shot.seconds, 2 * hertz),
        *(wind * flutter * oscillation(dice, shot.seconds, 3 * hertz) for _ in range(2))])
    frames = []
    for amount, ground in zip(amounts, shot.ground):
        places = np.dstack([x - ground[0], y - ground[1]]) if ground.any() else offset + root.astype(np.float32)
        for shape, by in zip(shapes, amount):
            places = cv2.scaleAdd(shape, by, places)
        frames.append(cv2.remap(layer, places, None, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE))
    return frames


def place(dice: Generator, shot: Shot, at_edge: float) -> tuple[Array, float, float]:
    """A root, the angle in which the thing grows from it, and its length."""
    if dice.random() >= at_edge:
        return shot.size * dice.uniform((0.1, 0.4), 0.95), dice.normal(-np.pi / 2, 0.4), log_uniform(dice, 25, 120)
    angle = dice.uniform(0, 2 * np.pi)
    root = shot.size / 2 * (1 - 1.08 * direction(angle) / np.abs(direction(angle)).max())
    return root, angle + dice.normal(0, 0.3), log_uniform(dice, 60, 230)


def add_plant(dice: Generator, shot: Shot) -> None:
    root, angle, length = place(dice, shot, at_edge=0.7)
    alpha = np.zeros(shot.video.shape[1:3], np.uint8)
    (draw_bough, draw_bough, draw_stalks, draw_cloth)[dice.integers(4)](dice, alpha, root, angle, length)
    pattern = shot.video[0, ::-1, ::-1].astype(np.float32)
    tint = pattern.mean() * (log_uniform(dice, 1, 3) if shot.is_infrared else log_uniform(dice, 0.3, 1.6))
    hue = dice.normal(0, min(0.2, colourfulness(pattern) / (pattern.mean() + 1)), 3)
    colours = tint * np.exp(hue + 0.2 * smooth_noise(dice, shot.size, log_uniform(dice, 3, 30))[..., None])
    colours += (pattern - pattern.mean(axis=(0, 1))) * dice.uniform(0, 0.8)
    layer = blur(np.dstack([np.clip(colours, 0, 255).astype(np.uint8), alpha]), log_uniform(dice, 0.3, 1.5))
    for picture, bent in zip(shot.video, bend(dice, shot, layer, root, length)):
        cover(picture, bent[..., :3], bent[..., 3] / np.float32(255))


def stir(dice: Generator, shot: Shot, picture: Array) -> None:
    """The dark or bright shapes of a picture sway before the shot, so that scenery may look like anything that is filmed."""
    root, angle, length = place(dice, shot, at_edge=0.7)
    alpha = np.zeros(shot.video.shape[1:3], np.uint8)
    if dice.random() < 0.5:
        for _ in range(dice.integers(1, 4)):
            (draw_crown, draw_crown, draw_bough, draw_cloth)[dice.integers(4)](dice, alpha, root, dice.normal(angle, 0.4), length)
        picture = cv2.convertScaleAbs(picture, alpha=log_uniform(dice, 0.15, 1.3))
    else:
        grey = blur(cv2.cvtColor(picture, cv2.COLOR_RGB2GRAY).astype(np.float32), 0.8) * dice.choice([-1, -1, 1])
        y, x = np.mgrid[:len(alpha), :shot.size[0]]
        relief = (grey - grey.mean()) / (grey.std() + 1) - dice.uniform(1, 4) * np.hypot(x - root[0], y - root[1]) / length
        alpha[relief > np.quantile(relief, 1 - log_uniform(dice, 0.04, 0.5))] = 255
    layer = np.dstack([picture, blur(alpha, 0.6)])
    for frame, bent in zip(shot.video, bend(dice, shot, layer, root, length, wind=log_uniform(dice, 0.7, 2.5))):
        cover(frame, bent[..., :3], bent[..., 3] / np.float32(255))


def add_shadow(dice: Generator, shot: Shot) -> None:
    """Of trees that are out of view. What is left in the shade is skylight, which is bluer."""
    depth, softness = dice.uniform(0.2, 0.65) * np.array([1, 0.95, dice.uniform(0.8, 1)]), log_uniform(dice, 0.7, 3.5)
    gains = (1 - np.arange(256)[:, None, None] / 255 * depth).astype(np.float32)
    for _ in range(dice.integers(1, 3)):
        root, angle, length = place(dice, shot, at_edge=1)
        alpha = np.zeros(shot.video.shape[1:3], np.uint8)
        (draw_bough, draw_bough, draw_bough, draw_cloth)[dice.integers(4)](dice, alpha, root, angle, length)
        for picture, bent in zip(shot.video, bend(dice, shot, blur(alpha, softness), root, length)):
            shade(picture, cv2.LUT(cv2.cvtColor(bent, cv2.COLOR_GRAY2RGB), gains))


def add_web(dice: Generator, shot: Shot) -> None:
    """So near the lens that it is out of focus, and glows in the lamp."""
    root, angle, length = place(dice, shot, at_edge=1)
    alpha = np.zeros(shot.video.shape[1:3], np.uint8)
    draw_web(dice, alpha, root, angle, length)
    glow = dice.uniform(0.3, 1) * (1 + dice.uniform(0, 0.2) * oscillation(dice, shot.seconds, 0.6)) / 255
    white = np.full_like(shot.video[0], 255)
    for picture, bent, shine in zip(shot.video, bend(dice, shot, blur(alpha, log_uniform(dice, 1, 4)), root, length), glow):
        cover(picture, white, np.minimum(1, bent * np.float32(shine)))


def draw_orb(dice: Generator, alpha: Array, hub: Array) -> None:
    """Taut spokes about a hub, some with the spiral between them, and dew."""
    thickness, spokes = log_uniform(dice, 1, 5), direction(np.sort(dice.uniform(0, 2 * np.pi, dice.integers(2, 9))))
    for spoke in spokes:
        stroke(alpha, np.stack([hub, hub + 500 * spoke]), thickness * dice.uniform(0.6, 1.4), dice.uniform(80, 255))
        for along in dice.uniform(0, 200, dice.integers(5)):
            blot(alpha, hub + along * spoke, (thickness * dice.uniform(2, 4),) * 2, 0, dice.uniform(150, 255))
    for radius in dice.uniform(10, 150, dice.choice([0, 0, 3, 8])):
        stroke(alpha, hub + radius * spokes, 0.6 * thickness, dice.uniform(50, 160))


def add_orb_web(dice: Generator, shot: Shot) -> None:
    """A whole web across the view, which heaves as one, and glints. A thread may trail from it."""
    alpha, (root, angle, length) = np.zeros((2, *shot.video.shape[1:3]), np.uint8), place(dice, shot, at_edge=1)
    draw_orb(dice, alpha[0], shot.size * dice.uniform(0, 1, 2))
    if dice.random() < 0.6:
        draw_web(dice, alpha[1], root, angle, length)
    softness, brightness = log_uniform(dice, 0.8, 4), log_uniform(dice, 0.4, 2)
    glints = np.exp(0.35 * smooth_noise(dice, shot.size, log_uniform(dice, 15, 60))) * brightness / 255
    orb = bend(dice, shot, blur(alpha[0], softness), shot.size / 2 + 250 * direction(dice.uniform(0, 2 * np.pi)), 250, wind=0.5)
    white = np.full_like(shot.video[0], 255)
    for picture, *layers in zip(shot.video, orb, bend(dice, shot, blur(alpha[1], softness), root, 2.5 * length, wind=0.5)):
        cover(picture, white, np.minimum(1, np.maximum(*layers) * glints).astype(np.float32))
