"""Leave qmod running on generated traffic, and on wind with a visitor each minute. The end must be like the start."""
import json
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from statistics import mean

FPS = 10
FIRST_VISIT, VISIT_SECONDS = 20, 9  # each minute's visitor is gone by then

Event = tuple[float, float]  # start and end, in seconds


@dataclass(frozen=True)
class Length:
    """In seconds: the whole run, and the spans at its two ends that are compared."""
    whole: int
    span: int


# The quarter's last span begins after the detector's longest memory, of ten minutes.
HOUR, QUARTER = Length(3600, 600), Length(900, 300)


def events_in(binary: Path, scene: str, start: float, seconds: int) -> list[Event]:
    footage = [str(word) for word in (binary, "generate", scene, "--seed", 101, "--fps", FPS, "--height", 180,
                                      "--start", start, "--seconds", seconds, "--out", "-")]
    with tempfile.TemporaryDirectory() as out, subprocess.Popen(footage, stdout=subprocess.PIPE) as generator:
        done = subprocess.run([binary, "detect", "-", "--json", "--out", out],
                              stdin=generator.stdout, check=True, capture_output=True, text=True)
    lines = [json.loads(line) for line in done.stdout.splitlines()]
    ends = {line["object"]: line["time"] for line in lines if line["type"] == "end"}
    return [(line["time"], ends.get(line["object"], seconds)) for line in lines if line["type"] == "detection"]


def check_traffic(binary: Path, length: Length) -> list[str]:
    events, figures = events_in(binary, "traffic-foliage", 1, length.whole), []
    for first in (5, length.whole - length.span):
        near = [(start, end) for start, end in events if end > first and start < first + length.span]
        cover = mean(any(start <= first + frame / FPS < end for start, end in near) for frame in range(length.span * FPS))
        figures.append((cover, sum(start >= first for start, _ in near)))
    (cover, alarms), (last_cover, last_alarms) = figures
    print(f"endurance: traffic: cover {cover:.3f} and {alarms} alarms in the first {length.span // 60} minutes, "
          f"{last_cover:.3f} and {last_alarms} in the last")
    return (["an event must be open for 95% of the traffic"] * (min(cover, last_cover) < 0.95)
            + ["traffic must raise as many alarms at the end, to a tenth"] * (abs(last_alarms - alarms) > 0.1 * alarms))


def check_wind(binary: Path, length: Length) -> list[str]:
    starts = [start for start, _ in events_in(binary, "visitor-foliage+water", FIRST_VISIT, length.whole)]
    minutes, figures = length.span // 60, []
    for first in (0, length.whole - length.span):
        visits = [[start - visit for start in starts if 0 <= start - visit < VISIT_SECONDS]
                  for visit in range(first + FIRST_VISIT, first + length.span, 60)]
        figures.append((sum(map(bool, visits)), mean(min(delays, default=VISIT_SECONDS) for delays in visits)))
    (caught, delay), (last_caught, last_delay) = figures
    false_alarms = sum((start - FIRST_VISIT) % 60 >= VISIT_SECONDS for start in starts)
    print(f"endurance: wind: {caught} of {minutes} visitors after {delay:.2f} s in the first {minutes} minutes, "
          f"{last_caught} after {last_delay:.2f} s in the last; {false_alarms} false alarms in all")
    return (["every visitor must be caught"] * (min(caught, last_caught) < minutes)
            + ["visitors must be caught as soon at the end, to a frame"] * (last_delay > delay + 1 / FPS)
            + ["the wind must raise no alarm"] * (false_alarms > 0))


def check(binary: Path, length: Length) -> list[str]:
    with ThreadPoolExecutor() as pool:
        traffic, wind = pool.submit(check_traffic, binary, length), pool.submit(check_wind, binary, length)
    return traffic.result() + wind.result()
