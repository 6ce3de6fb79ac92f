"""Judges a region ratio on dumped features alone, which is quick enough to try one term after another."""
import numpy as np

import region_fit
import rows
from footage import Example
from network import Network
from sources import OBJECT, Array

CHANGE_BACK = 30  # as in SequentialTest
DEADLINE_SECONDS = 3
FALSE_ALARMS = (20, 30, 45, 70)  # results are averaged over these, as any one rests on a few chance peaks
SHIFTS = (15, 12, 9, 6, 3, 0, -3, -7, -12)


class Judge:
    def __init__(self, regions: rows.Rows, examples: list[Example]) -> None:
        self.regions, column = regions, regions.columns
        self.is_scenery = region_fit.is_scenery(regions, region_fit.ancestors(column["parent"]))
        fps = np.array([each.fps for each in examples])
        shows_object = [(rows.labels(each) == OBJECT).sum(axis=1) >= 8 for each in examples]
        self.has_visit = np.array([shown.sum() for shown in shows_object]) >= fps
        self.visits = int(self.has_visit.sum())
        start = np.array([shown.argmax() for shown in shows_object])
        self.delay = np.maximum(0, column["frame"] - start[column["example"]]) / fps[column["example"]]
        # False alarms within a few seconds of each other would be one event.
        self.event = column["example"] * 1000 + column["frame"] // (4 * fps[column["example"]])
        order = np.argsort(column["frame"], kind="stable")
        self.by_frame = np.split(order, np.flatnonzero(np.diff(column["frame"][order])) + 1)

    def alarms(self, ratios: Array) -> Array:
        column = self.regions.columns
        terms = np.clip(ratios, -region_fit.LARGEST_TERM, region_fit.LARGEST_TERM) * column["frame_weight"]
        sums, peaks = np.zeros((2, len(terms) + 1))  # the last stands for no parent
        for frame in self.by_frame:
            total = sums[column["parent"][frame]] + terms[frame]
            peak = np.maximum(peaks[column["parent"][frame]], total)
            goes_on = total > np.maximum(0, peak - CHANGE_BACK)
            sums[frame], peaks[frame] = total * goes_on, peak * goes_on
        return np.asarray(sums[:-1] >= region_fit.THRESHOLD)

    def at_equal_false_alarms(self, networks: list[Network]) -> tuple[float, float]:
        """Visits caught by the deadline, and the mean delay with a miss as the deadline. Each fold has its own network."""
        column, ratios, points = self.regions.columns, np.zeros(len(self.regions.inputs)), []
        for fold, network in enumerate(networks):
            ratios[column["fold"] == fold] = network(self.regions.inputs[column["fold"] == fold])
        for shift in SHIFTS:
            alarms, delays = self.alarms(ratios + shift), np.full(len(self.has_visit), float(DEADLINE_SECONDS))
            right = alarms & (column["on_object"] >= 0.25)
            np.minimum.at(delays, column["example"][right], self.delay[right])
            delays = delays[self.has_visit]
            points.append((np.log(len(np.unique(self.event[alarms & self.is_scenery])) + 0.5),
                           (delays < DEADLINE_SECONDS).sum(), delays.mean()))
        false_alarms, caught, delay = np.array(sorted(points)).T
        return (float(np.interp(np.log(FALSE_ALARMS), false_alarms, caught).mean()),
                float(np.interp(np.log(FALSE_ALARMS), false_alarms, delay).mean()))
