"""Makes one new example from the footage of one fold. data.toml says how many each recipe makes."""
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np
from numpy.random import Generator

import behaviours
import camera
import figures
import lighting
import particles
import pasting
import swaying
import video
from behaviours import Course
from labels import SCENERY, Array
from shot import Shot, blur, cover, smooth_noise
from sources import Source, Stretch

Behaviour = Callable[[Generator, Shot, float], Course]

# How often each is chosen, among restless scenery and at an owner's door.
AMONG_SCENERY: dict[Behaviour, int] = {
    behaviours.cross: 30, behaviours.approach: 2, behaviours.forage: 1, behaviours.roam: 1, behaviours.leave: 1}
AT_THE_DOOR: dict[Behaviour, int] = {
    behaviours.cross: 8, behaviours.approach: 5, behaviours.forage: 6, behaviours.roam: 3, behaviours.leave: 3,
    behaviours.come_back: 1}

# What is behind a visitor, what lights it, and what is in front of it. The second weight is for infrared.
BEHIND = {swaying.add_plant: (5, 3), swaying.add_shadow: (4, 0.3)}
LIGHT = {lighting.add_headlights: (4, 1.5), lighting.add_bands: (2, 0.5), lighting.add_lamp: (0.7, 0.7),
         lighting.add_cloud: (1, 0)}
IN_FRONT = {swaying.add_web: (0.5, 5), particles.add_moths: (1, 5), particles.add_dust: (0.3, 2), particles.add_flakes: (2, 2),
            particles.add_drops: (3, 0.5)}


@dataclass(frozen=True)
class Take:
    place: str
    has_real_visitors: bool
    frames: Iterator[Array]
    labels: Array
    fps: float


class Studio:
    """Has only what belongs to one fold, so that nothing of a place or an actor is seen in two."""

    def __init__(self, dice: Generator, folder: Path, sources: list[Source], actors: list[Path]) -> None:
        self.dice, self.folder, self.sources, self.actors = dice, folder, sources, actors
        self.place = ""

    def visited(self) -> Take:
        shot = self.refilm(*self.pick_free(), self.dice.integers(50, 130), zoom=self.dice.choice([1.1, 1.8]))
        return self.stage(shot, AMONG_SCENERY, self.dice.choice([0, 1, 2, 4], p=[0.12, 0.7, 0.13, 0.05]), nuisances=0.2)

    def close_up(self) -> Take:
        """Large scenery is what most looks like an object, and few places have any."""
        source, stretch = self.pick_free()
        numbers, fps = camera.pick_frames(self.dice, *stretch, source.fps, 80)
        pictures = self.pictures(source, numbers)
        view = camera.choose_close_view(self.dice, pictures)
        seen = [camera.look(picture, view, camera.HEIGHT, cv2.INTER_CUBIC) for picture in pictures]
        shot = self.empty_shot(camera.regrade(self.dice, seen), fps)
        least_blur = 0.4 / np.hypot(*view[1, :2])  # sharpness must not give a pasted visitor away
        return self.stage(shot, AMONG_SCENERY, int(self.dice.random() < 0.6), nuisances=0.1, least_blur=least_blur)

    def traffic(self) -> Take:
        shot = self.refilm(*self.pick_free(), 90, zoom=1.5) if self.dice.random() < 0.5 else self.still(80)
        kinds = [self.figure(shot, behaviours.cross) for _ in range(3)]
        for course in behaviours.traffic(self.dice, shot):
            self.paste(shot, *kinds[self.dice.integers(3)], course)
        return self.stage(shot, AMONG_SCENERY, 0, nuisances=0.15)

    def refilmed(self) -> Take:
        source, (first, last) = self.pick(lambda each: each.visits * (each.has_masks or each.has_plain_background))
        lead_in = max(0, first - round(1.5 * source.fps))
        shot = self.refilm(source, (lead_in, last), 55, zoom=self.dice.choice([1, 1.4, 2.2]))
        return self.stage(shot, AMONG_SCENERY, 0, nuisances=0.15, has_real_visitors=True)

    def doorstep(self) -> Take:
        return self.stage(self.still(self.dice.integers(45, 85)), AT_THE_DOOR, 1, nuisances=0.25)

    def nuisance(self) -> Take:
        shot = self.still(self.dice.integers(60, 120))
        if self.dice.random() < 0.22:
            self.add_restless_patch(shot)
            return self.stage(shot, AT_THE_DOOR, int(self.dice.random() < 0.3), nuisances=0)
        return self.stage(shot, AT_THE_DOOR, int(self.dice.random() < 0.3), nuisances=1.15)

    def stirred(self) -> Take:
        """Few real places have scenery that is hard to tell from an object, so more are made up."""
        shot = self.still(self.dice.integers(45, 90), is_free=True, infrared=0.15)
        for _ in range(self.dice.integers(1, 3)):
            other = self.still(1, is_free=True, infrared=shot.is_infrared).video[0]
            swaying.stir(self.dice, shot, cv2.resize(other, shot.size.tolist()))
        return self.stage(shot, AMONG_SCENERY, int(self.dice.random() < 0.5), nuisances=0)

    def lamplit(self) -> Take:
        """What glows close before the lens, night after night. It is as bold as any visitor."""
        shot = self.still(self.dice.integers(60, 110), infrared=0.85)
        if self.dice.random() < 0.35:
            self.add_visitor(shot, behaviours.cross if self.dice.random() < 0.6 else behaviours.approach)
        (swaying.add_orb_web if self.dice.random() < 0.65 else particles.add_moths)(self.dice, shot)
        return self.stage(shot, AT_THE_DOOR, 0, nuisances=0)

    def stage(self, shot: Shot, ways: dict[Behaviour, int], visitors: int, nuisances: float, least_blur: float = 0,
              has_real_visitors: bool = False) -> Take:
        """`nuisances` is their mean number."""
        dice, kinds = self.dice, BEHIND | LIGHT | IN_FRONT
        weights = np.array([each[shot.is_infrared] for each in kinds.values()])
        numbers = dice.choice(len(kinds), int(nuisances + dice.random()), replace=False, p=weights / weights.sum())
        chosen = [list(kinds)[number] for number in sorted(numbers)]
        for add in (each for each in chosen if each in BEHIND):
            add(dice, shot)
        for number in dice.choice(len(ways), visitors, p=np.array(list(ways.values())) / sum(ways.values())):
            self.add_visitor(shot, list(ways)[number])
        for add in (each for each in chosen if each not in BEHIND):
            add(dice, shot)
        if dice.random() < 0.15:
            camera.burn_in_clock(dice, shot)
        return Take(self.place, has_real_visitors, camera.record(dice, shot, least_blur), shot.labels, shot.fps)

    def add_visitor(self, shot: Shot, way: Behaviour) -> None:
        # Trail cameras, and a restart, begin with the visitor in view.
        is_there = self.dice.random() < (0.12 if way is behaviours.cross else 0.4)
        start = 0 if is_there else self.dice.uniform(0.2, 0.65) * shot.length
        self.paste(shot, *self.figure(shot, way), way(self.dice, shot, start))

    def figure(self, shot: Shot, way: Behaviour) -> tuple[figures.Sprite, float]:
        """A sprite, and the seconds that its cycle takes."""
        dice, is_facing = self.dice, way in (behaviours.approach, behaviours.leave)
        if self.actors and dice.random() < (0.25 if is_facing else 0.75):
            sprite = np.load(self.actors[dice.integers(len(self.actors))])
            return sprite, len(sprite) / 24
        if way in (behaviours.cross, behaviours.roam) and dice.random() < 0.3:
            return figures.crate(dice), 1
        kind = 0 if is_facing else dice.integers(3 if way is behaviours.cross else 2)
        limbs = [figures.person(dice, is_facing), figures.quadruped(dice), figures.vehicle(dice)][kind]
        return figures.animate(dice, limbs, shot.video[0]), dice.uniform(0.9, 1.3)

    def paste(self, shot: Shot, sprite: figures.Sprite, cycle_seconds: float, course: Course) -> None:
        side = int(max(8, np.median(course.sides), 0.7 * course.sides[0]))
        poses = figures.dress(self.dice, sprite, side, shot.video[0], shot.is_infrared)
        pasting.paste(self.dice, shot, poses, cycle_seconds, course)

    def pick(self, stretches: Callable[[Source], list[Stretch]]) -> tuple[Source, Stretch]:
        """A place's chance grows only with the root of its recordings. Owners' cameras and busy roads are few, and count more."""
        able = [source for source in self.sources if stretches(source)]
        recordings = Counter(source.place for source in able)
        weights = np.array([(3 if each.collection == "home" or each.is_busy else 1) / recordings[each.place] ** 0.5
                            for each in able])
        source = able[self.dice.choice(len(able), p=weights / weights.sum())]
        self.place = source.place
        return source, stretches(source)[self.dice.integers(len(stretches(source)))]

    def pick_free(self, only_fixed: bool = False) -> tuple[Source, Stretch]:
        return self.pick(lambda each: [(first, last) for first, last in each.free if last - first >= max(50, 2 * each.fps)]
                         * (each.has_plain_background or not only_fixed))

    def pictures(self, source: Source, numbers: Array) -> list[Array]:
        frames = video.read(self.folder / f"{source.name}.y4m")
        return [video.to_rgb(frames[number]) for number in numbers]

    def empty_shot(self, pictures: list[Array], fps: float, is_infrared: bool = False) -> Shot:
        frames = np.stack(pictures)
        return Shot(frames, np.full(frames.shape[:3], SCENERY, np.uint8), fps, np.zeros((len(frames), 2)), is_infrared)

    def refilm(self, source: Source, stretch: Stretch, wanted: int, zoom: float) -> Shot:
        numbers, fps = camera.pick_frames(self.dice, *stretch, source.fps, wanted)
        pictures, masks = self.pictures(source, numbers), np.load(self.folder / f"{source.name}.npy", mmap_mode="r")
        size = np.array(pictures[0].shape[1::-1])
        views, height = camera.choose_views(self.dice, size, len(numbers), fps, zoom, moving=0.18)
        seen = [camera.look(picture, view, height) for picture, view in zip(pictures, views)]
        is_infrared = self.dice.random() < 0.15
        known = [camera.look(masks[number], view * masks.shape[2] / size[0], height, cv2.INTER_NEAREST)
                 for number, view in zip(numbers, views)]
        return Shot(np.stack((camera.to_infrared if is_infrared else camera.regrade)(self.dice, seen)), np.stack(known), fps,
                    camera.ground_shifts(views), is_infrared)

    def still(self, count: int, is_free: bool = False, infrared: float = 0.42) -> Shot:
        """Any frame will do for a place in which nothing moves. `infrared` is the chance of that."""
        source, (first, last) = self.pick(lambda each: each.free + each.visits * (not is_free))
        pictures = self.pictures(source, self.dice.integers(first, last + 1, 1))
        fps, is_infrared = camera.pick_rate(self.dice), self.dice.random() < infrared
        count = min(count, round(25 * fps))
        pictures = camera.to_infrared(self.dice, pictures) if is_infrared else pictures
        views, height = camera.choose_views(self.dice, np.array(pictures[0].shape[1::-1]), count, fps, zoom=1.5, moving=0.07)
        ground = camera.ground_shifts(views)
        seen = [camera.look(pictures[0], view, height) for view in (views if ground.any() else views[:1])]
        shot = self.empty_shot(seen * (count // len(seen)), fps, is_infrared)
        shot.ground = ground
        return shot

    def add_restless_patch(self, shot: Shot) -> None:
        """Real leaves or water in one part of a still scene, or else a calm picture would itself be a sign of a visitor."""
        source, (first, last) = self.pick_free(only_fixed=True)
        step = max(1, round(source.fps / shot.fps))
        there_and_back = np.abs((np.arange(len(shot.video)) * step + last - first) % (2 * (last - first)) - (last - first))
        pictures = self.pictures(source, first + there_and_back)
        view = camera.choose_close_view(self.dice, pictures)
        shape = smooth_noise(self.dice, shot.size, self.dice.uniform(60, 160))
        alpha = blur((shape > np.quantile(shape, self.dice.uniform(0.6, 0.96))).astype(np.float32), 2)
        patches = camera.regrade(self.dice, [camera.look(each, view, len(alpha)) for each in pictures])
        for picture, other in zip(shot.video, patches):
            cover(picture, other, alpha)
