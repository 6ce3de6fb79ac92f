"""The page in a browser, used as a person would: by pointing at what can be seen."""
import base64
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from selenium.common.exceptions import NoSuchFrameException

from board import Board
from browsers import Send
from processes import until

ENTER = "\ue007"
HOSTILE = """<img src=x onerror="document.title='run'">]]\\ ../#&%"""
# $ gives the first that is shown, and $$ all of them.
PRELUDE = "const $$ = s => [...document.querySelectorAll(s)].filter(it => it.getClientRects().length), $ = s => $$(s)[0];"
NOTE_ERRORS = """addEventListener('error', it => sessionStorage.error = it.message),
    addEventListener('unhandledrejection', it => sessionStorage.error = it.reason),
    addEventListener('securitypolicyviolation', it => sessionStorage.error = it.violatedDirective)"""


class Screen(NamedTuple):
    name: str
    width: int
    height: int


DESKTOP, PHONE, SIDEWAYS = Screen("desktop", 1100, 700), Screen("phone", 320, 568), Screen("sideways", 568, 320)
Place = tuple[float, float]


class Stage:
    def __init__(self, board: Board, browser: str, send: Send, pictures: Path) -> None:
        self.board, self.browser, self.send, self.pictures = board, browser, send, pictures
        self.screen = DESKTOP

    @property
    def has_touch(self) -> bool:
        """Only Chromium can act as a phone. The others get a mouse, and as small a window as they allow."""
        return self.browser == "chromium" and self.screen != DESKTOP

    def resize(self, screen: Screen) -> None:
        self.screen = screen
        size = {"width": screen.width, "height": screen.height}
        if self.browser == "chromium":
            self.emulate("Emulation.setDeviceMetricsOverride", size | {"deviceScaleFactor": 1, "mobile": self.has_touch})
        else:
            self.send("setWindowRect", size | {"height": screen.height + 90})

    def emulate(self, command: str, parameters: dict[str, Any]) -> None:
        self.send("executeCdpCommand", {"cmd": command, "params": parameters})

    def open(self, route: str, screen: Screen = DESKTOP, link: str | None = None) -> None:
        self.send("get", {"url": "about:blank"})
        self.resize(screen)
        self.send("get", {"url": f"{link or self.board.link}#/{route}"})
        self.value(NOTE_ERRORS)

    def reload(self) -> None:
        self.send("refresh", {})
        self.value(NOTE_ERRORS)

    def value(self, expression: str) -> Any:
        return self.send("w3cExecuteScript", {"script": f"{PRELUDE} return ({expression})", "args": []})

    def wait(self, expression: str) -> Any:
        def ask() -> Any:
            try:
                return self.value(expression)
            except NoSuchFrameException:  # WebKit's answer while the page is being replaced
                return None

        return until(ask, expression)

    def text(self, selector: str) -> str:
        return str(self.value(f"$$({json.dumps(selector)}).map(it => it.textContent).join('|')"))

    def count(self, selector: str) -> int:
        return int(self.value(f"$$({json.dumps(selector)}).length"))

    def see(self, selector: str, text: str = "") -> None:
        self.wait(f"$$({json.dumps(selector)}).some(it => it.textContent.includes({json.dumps(text)}))")

    def see_none(self, selector: str) -> None:
        self.wait(f"!$({json.dumps(selector)})")

    def box(self, selector: str) -> Any:
        return self.wait(f"$({json.dumps(selector)})?.getBoundingClientRect().toJSON()")

    def reveal(self, selector: str) -> Any:
        self.wait(f"$({json.dumps(selector)}) && !$({json.dumps(selector)}).matches(':disabled')")
        self.value(f"$({json.dumps(selector)}).scrollIntoView({{ block: 'nearest' }})")
        return self.box(selector)

    def point(self, selector: str, *places: Place, presses: int = 1) -> None:
        """Presses at shares of an element's size. With several places, the pointer is dragged through them."""
        box = self.reveal(selector)
        moves = [{"type": "pointerMove", "duration": 0, "x": round(box["left"] + x * box["width"]),
                  "y": round(box["top"] + y * box["height"])} for x, y in places]
        press = [{"type": "pointerDown", "button": 0}, *moves[1:], {"type": "pointerUp", "button": 0}]
        kind = "touch" if self.has_touch else "mouse"
        self.send("actions", {"actions": [
            {"type": "pointer", "id": kind, "parameters": {"pointerType": kind}, "actions": [moves[0], *press * presses]}]})

    def press(self, selector: str, presses: int = 1) -> None:
        self.point(selector, (0.5, 0.5), presses=presses)

    def type(self, selector: str, text: str) -> None:
        self.press(selector)
        self.value(f"$({json.dumps(selector)}).select()")
        keys = [{"type": kind, "value": letter} for letter in text for kind in ("keyDown", "keyUp")]
        self.send("actions", {"actions": [{"type": "key", "id": "keys", "actions": keys}]})

    def choose(self, selector: str, value: str) -> None:
        """A list's menu is the browser's own, and cannot be pointed at."""
        field = f"$({json.dumps(selector)})"
        self.wait(f"{field} && ({field}.value = {json.dumps(value)}, {field}.value == {json.dumps(value)})")
        self.value(f"['input', 'change'].map(kind => {field}.dispatchEvent(new Event(kind, {{ bubbles: true }})))")

    def shoot(self, name: str) -> None:
        picture = self.pictures / f"{self.browser}-{name}-{self.screen.name}.png"
        picture.write_bytes(base64.b64decode(self.send("screenshot", {})))


Check = Callable[[Stage], None]
CHECKS: list[Check] = []
BRIEF: list[Check] = []


def check(function: Check) -> Check:
    CHECKS.append(function)
    return function


def brief(function: Check) -> Check:
    """A check that the short pass of every browser has too."""
    BRIEF.append(function)
    return check(function)
