"""Three browsers behind the few WebDriver commands that the checks need."""
import json
import os
import shutil
import socket
import subprocess
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from selenium import webdriver
from selenium.webdriver.chrome.service import Service as ChromeService
from selenium.webdriver.webkitgtk.options import Options as WebKitOptions

from processes import running, until

Send = Callable[[str, dict[str, Any]], Any]
DRIVERS = {"chromium": "chromedriver", "firefox": "firefox-esr", "webkit": "WebKitWebDriver"}
# Selenium's names of the commands, and Marionette's.
MARIONETTE = {"get": "Navigate", "w3cExecuteScript": "ExecuteScript", "actions": "PerformActions", "screenshot": "TakeScreenshot",
              "setWindowRect": "SetWindowRect", "goBack": "Back", "refresh": "Refresh", "newSession": "NewSession"}
QUIET: dict[str, Any] = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


def through(driver: Any) -> Send:
    return lambda command, parameters: driver.execute(command, parameters)["value"]


@contextmanager
def chromium(_: Path) -> Iterator[Send]:
    options = webdriver.ChromeOptions()
    options.accept_insecure_certs = True
    # No name resolves, so the browser can reach nothing but the page. Its own sandbox does not work in a container.
    for argument in ("--headless", "--no-sandbox", "--disable-dev-shm-usage", "--disable-gpu", "--no-proxy-server",
                     "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"):
        options.add_argument(argument)
    with webdriver.Chrome(service=ChromeService(shutil.which(DRIVERS["chromium"])), options=options) as driver:
        yield through(driver)


@contextmanager
def firefox(folder: Path) -> Iterator[Send]:
    """Debian has no geckodriver, so this speaks to Firefox as that would: in JSON lists, each after its length and a colon."""
    profile = folder / "firefox"
    profile.mkdir()
    settings = {"marionette.port": 0, "network.dns.disabled": True, "network.proxy.type": 0}
    (profile / "user.js").write_text("".join(f'user_pref("{name}", {json.dumps(value)});\n' for name, value in settings.items()))
    port = profile / "MarionetteActivePort"
    with running(DRIVERS["firefox"], "--headless", "--marionette", "--profile", profile, env=os.environ | {"HOME": str(profile)},
                 **QUIET):
        address = ("127.0.0.1", int(until(lambda: port.read_text() if port.exists() else None, "Firefox")))
        with socket.create_connection(address, timeout=90) as link, link.makefile("rb") as replies:
            def receive() -> Any:
                length = b""
                while (digit := replies.read(1)).isdigit():
                    length += digit
                return json.loads(replies.read(int(length)))

            def send(command: str, parameters: dict[str, Any]) -> Any:
                only_the_window = {"full": False} if command == "screenshot" else {}
                message = json.dumps([0, 1, f"WebDriver:{MARIONETTE[command]}", parameters | only_the_window]).encode()
                link.sendall(b"%d:%s" % (len(message), message))
                _, _, error, result = receive()
                assert not error, error
                return (result or {}).get("value")

            receive()
            send("newSession", {"acceptInsecureCerts": True})
            yield send


@contextmanager
def webkit(folder: Path) -> Iterator[Send]:
    """It has no headless mode, so it gets a screen of its own."""
    with socket.create_server(("127.0.0.1", 0)) as placeholder:
        port = placeholder.getsockname()[1]

    def is_listening() -> bool:
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    with running("Xvfb", "-displayfd", "1", "-screen", "0", "1280x900x24", **QUIET | {"stdout": subprocess.PIPE}) as screen:
        assert screen.stdout
        environment = {"PATH": os.environ["PATH"], "HOME": str(folder), "DISPLAY": f":{screen.stdout.readline().strip()}",
                       "WEBKIT_DISABLE_COMPOSITING_MODE": "1"}
        with running(DRIVERS["webkit"], f"--port={port}", env=environment, **QUIET):
            until(is_listening, "WebKit's driver")
            options = WebKitOptions()
            options.set_capability("acceptInsecureCerts", True)
            with webdriver.Remote(f"http://127.0.0.1:{port}", options=options) as driver:
                yield through(driver)


BROWSERS = {"chromium": chromium, "firefox": firefox, "webkit": webkit}
