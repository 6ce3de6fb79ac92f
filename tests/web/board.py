"""A board in a folder: two services with generated cameras, stored visits, and qmod web before them."""
import json
import os
import queue
import re
import signal
import subprocess
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from datetime import datetime, timedelta, timezone
from pathlib import Path
from typing import Any

from processes import running, until

WIDTH, HEIGHT, QUIET_FRAMES = 320, 240, 15
MAIN = """# The yard
[camera]
source = "../../main.y4m"
[storage]
directory = "../../it's <b> a #store%20"
min_free_megabytes = 0
[service]
socket = "../../main.sock"
[visits]
pause = 1
[location]
time_zone = "Asia/Tokyo"

[[zone]] # by the road
name = "drive"
polygon = [[0.05, 0.55], [0.55, 0.5], [0.6, 0.95], [0.05, 0.95]]
"""
# An upright camera.
GARDEN = """camera = { source = "../../../garden.y4m", rotate = 90 }
storage.min_free_megabytes = 0
video.enabled = false
classifier.enabled = false
location.time_zone = "Asia/Tokyo"
"""


class Footage:
    """A quiet scene that someone crosses, and a picture of it."""

    def __init__(self, qmod: Path, folder: Path) -> None:
        clip, self.picture = folder / "clip.y4m", folder / "picture.jpg"
        subprocess.run([qmod, "generate", "entry-still", "--width", str(WIDTH), "--fps", "10", "--seconds", "7", "--seed", "3",
                        "--out", clip], check=True, capture_output=True)
        subprocess.run(["ffmpeg", "-v", "error", "-ss", "4", "-i", clip, "-frames:v", "1", self.picture], check=True)
        self.header, frames = clip.read_bytes().split(b"\n", 1)
        size = len(b"FRAME\n") + WIDTH * HEIGHT * 3 // 2
        self.frames = [frames[start:start + size] for start in range(0, len(frames), size)]


class Camera:
    """Feeds a named pipe, which the service reads at the footage's own pace."""

    def __init__(self, footage: Footage, pipe: Path) -> None:
        self.footage, self.pipe = footage, pipe
        self.plugged, self.visitors = threading.Event(), queue.SimpleQueue[None]()
        self.plugged.set()
        os.mkfifo(pipe)
        threading.Thread(target=self.feed, daemon=True).start()

    def send_visitor(self) -> None:
        self.visitors.put(None)

    def feed(self) -> None:
        while self.plugged.wait() and self.pipe.exists():
            with suppress(BrokenPipeError), self.pipe.open("wb") as pipe:
                pipe.write(self.footage.header + b"\n")
                while self.plugged.is_set():
                    frames = self.footage.frames[:QUIET_FRAMES]
                    with suppress(queue.Empty):
                        self.visitors.get_nowait()
                        frames = self.footage.frames[QUIET_FRAMES:]
                    pipe.writelines(frame for frame in frames if self.plugged.is_set())


class Board(ExitStack):
    def __init__(self, qmod: Path, root: Path, footage: Footage) -> None:
        super().__init__()
        self.qmod, self.root, self.footage = qmod, root, footage
        self.environment = os.environ | {"QMOD_ROOT": str(root), "STATE_DIRECTORY": str(root / "var/lib/qmod")}
        self.files = {"main": root / "etc/qmod/qmod.toml", "garden": root / "etc/qmod/cameras/garden.toml"}
        self.stores = {"main": root / "it's <b> a #store%20", "garden": root / "var/lib/qmod/cameras/garden"}
        self.services: dict[str, "subprocess.Popen[str]"] = {}
        self.files["garden"].parent.mkdir(parents=True)
        self.files["main"].write_text(MAIN)
        self.files["garden"].write_text(GARDEN)
        self.cameras = {name: Camera(footage, root / f"{name}.y4m") for name in self.files}

    def start(self) -> None:
        """Main has 100 visits, a quarter of an hour apart. Every fifth is a flag at the top right, and every seventh a leaf."""
        for number in range(1, 101):
            flag = {"box": {"x": 280, "y": 10, "width": 30, "height": 30}, "area": 0.004, "classes": ["unknown"], "zones": []}
            leaf = flag | {"confirmed": False, "peak_log_lambda": 50}
            usual = {"classes": ["vehicle"], "zones": []} if number % 2 else {}
            self.store("main", number, 15 * (102 - number), flag if number % 5 == 0 else leaf if number % 7 == 0 else usual)
        self.store("garden", 1, 35, {"classes": ["animal"], "zones": []})
        for name in self.files:
            self.start_service(name)
        self.start_web()
        until(lambda: self.command("status", "--json").count('"state":"watching"') == 2, "both cameras")

    def start_service(self, name: str) -> None:
        self.services[name] = self.enter_context(
            running(self.qmod, "run", "--config", self.files[name], env=self.environment, stderr=subprocess.DEVNULL))

    def start_web(self, port: str = "0") -> None:
        self.web, self.link = self.enter_context(self.serving("--port", port))

    @contextmanager
    def serving(self, *arguments: str | Path) -> Iterator[tuple["subprocess.Popen[str]", str]]:
        """Gives qmod web, and the link that it prints."""
        with running(self.qmod, "web", *arguments, env=self.environment, stdout=subprocess.PIPE) as web:
            yield web, next(found[0] for line in web.stdout or [] if (found := re.search(r"https?://\S+", line)))

    def command(self, *arguments: str | Path) -> str:
        return subprocess.run([self.qmod, *arguments], env=self.environment, capture_output=True, text=True).stdout

    def status(self, camera: str) -> Any:
        return json.loads(self.command("status", "--json", "--camera", camera))

    def configure(self, camera: str, text: str) -> None:
        self.files[camera].write_text(text)
        self.services[camera].send_signal(signal.SIGHUP)

    def folder(self, camera: str, number: int) -> Path:
        return self.stores[camera] / "events" / f"{number:08}"

    def store(self, camera: str, number: int, minutes_ago: float, fields: dict[str, Any]) -> None:
        folder, start = self.folder(camera, number), datetime.now(timezone.utc) - timedelta(minutes=minutes_ago)
        folder.mkdir(parents=True)
        for name in ("best.jpg", "alarm.jpg"):
            os.link(self.footage.picture, folder / name)
        (folder / "event.json").write_text(json.dumps({
            "version": 1, "sequence": number, "kind": "motion", "time": start.isoformat(), "camera": "test", "width": WIDTH,
            "height": HEIGHT, "log_lambda": 34, "peak_log_lambda": 150, "threshold": 30, "area": 0.03, "zones": ["drive"],
            "box": {"x": 90, "y": 120, "width": 60, "height": 70}, "visit": number, "classes": ["person"], "confirmed": True,
            "files": {"alarm": "alarm.jpg", "best": "best.jpg"}, "later_masks": [],
            "end": {"time": (start + timedelta(seconds=9)).isoformat(), "frame": 90, "seconds": 9, "reason": "finished"},
        } | fields))
