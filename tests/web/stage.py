"""A service with a generated camera, qmod web before it, and a browser."""
import os
import re
import shutil
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from selenium import webdriver
from selenium.webdriver.chrome.service import Service

PATIENCE_SECONDS = 90
DESKTOP, PHONE = (1100, 640), (375, 720)


def until(condition: Callable[[], Any]) -> Any:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise AssertionError("timed out")
        time.sleep(0.05)
    return result


@contextmanager
def running(*command: str | Path, **options: Any) -> Iterator["subprocess.Popen[str]"]:
    with subprocess.Popen([str(word) for word in command], text=True, **options) as process:
        try:
            yield process
        finally:
            process.terminate()
            try:
                process.wait(20)
            finally:
                process.kill()


@contextmanager
def serving(qmod: Path, *arguments: str | Path, **options: Any) -> Iterator[str]:
    """Gives the link that qmod web prints."""
    with running(qmod, "web", "--port", "0", *arguments, stdout=subprocess.PIPE, **options) as web:
        yield next(found[0] for line in web.stdout or [] if (found := re.search(r"http://\S+", line)))


class Stage(ExitStack):
    def __init__(self, qmod: Path, folder: Path, pictures: Path, settings: str) -> None:
        super().__init__()
        self.qmod, self.folder, self.pictures, self.config = qmod, folder, pictures, folder / "qmod.toml"
        self.config.write_text(settings)

    def start(self) -> None:
        os.mkfifo(self.folder / "camera.y4m")
        self.enter_context(running(self.qmod, "generate", "traffic-foliage", "--width", "640", "--fps", "10", "--seconds", "900",
                                   "--seed", "3", "--out", self.folder / "camera.y4m", stderr=subprocess.DEVNULL))
        self.enter_context(running(self.qmod, "run", "--config", self.config, stderr=subprocess.DEVNULL))
        self.link = self.enter_context(serving(self.qmod, "--config", self.config))
        options = webdriver.ChromeOptions()
        # No name resolves, so the browser can reach nothing but the page. Its own sandbox does not work in a container.
        for argument in ("--headless", "--no-sandbox", "--disable-dev-shm-usage", "--no-proxy-server",
                         "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"):
            options.add_argument(argument)
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        self.browser = self.enter_context(webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options))

    def open(self, view: str, screen: tuple[int, int], link: str | None = None) -> None:
        self.screen = screen
        self.browser.get("about:blank")
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": screen[0], "height": screen[1], "deviceScaleFactor": 1, "mobile": screen == PHONE})
        self.browser.get(f"{link or self.link}#{view}")

    def value(self, expression: str) -> Any:
        return self.browser.execute_script(f"const $ = s => document.querySelector(s); return {expression}")

    def find(self, selector: str) -> Any:
        """The last that is shown."""
        return until(lambda: self.value(f"[...document.querySelectorAll('{selector}')].findLast(it => it.checkVisibility())"))

    def wait_for_text(self, selector: str, text: str) -> None:
        until(lambda: text in self.value(f"$('{selector}').textContent"))

    def tap(self, selector: str, *places: tuple[float, float]) -> None:
        """Touches an element at shares of its size. With several places, the finger is dragged through them."""
        box = self.value(f"($('{selector}').scrollIntoView(), $('{selector}').getBoundingClientRect())")
        points = [[{"x": box["left"] + x * box["width"], "y": box["top"] + y * box["height"]}] for x, y in places]
        for kind, touches in [("touchStart", points[0]), *(("touchMove", each) for each in points[1:]), ("touchEnd", [])]:
            self.browser.execute_cdp_cmd("Input.dispatchTouchEvent", {"type": kind, "touchPoints": touches})

    def shoot(self, name: str) -> None:
        assert self.value("document.documentElement.scrollWidth") <= self.screen[0], "the page is wider than the screen"
        self.browser.save_screenshot(str(self.pictures / f"{name}.png"))
