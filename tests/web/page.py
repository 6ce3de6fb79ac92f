"""Uses the page as its owner would, on a desktop and on a phone. Each check goes on from the one before."""
import json
import os
import subprocess
import sys
import tempfile
import time
import traceback
from datetime import datetime, timedelta, timezone
from pathlib import Path

from stage import DESKTOP, PHONE, Stage, serving, until

HOSTILE = """<img src=x onerror="document.title='run'">]]\\ ../#&%"""
SETTINGS = """# The yard
[camera]
source = "camera.y4m"
[storage]
directory = "it's <b> a #store%20"
min_free_megabytes = 0
[service]
socket = "qmod.sock"
[video]
enabled = true
max_length = 6

[[zone]] # by the road
name = "drive"
polygon = [[0.05, 0.55], [0.55, 0.5], [0.6, 0.95], [0.05, 0.95]]
"""
MANY_EVENTS = 10_000


def the_live_view_shows_the_camera_and_disarms(stage: Stage) -> None:
    stage.open("live", DESKTOP)
    until(lambda: stage.value("$('#live-picture').naturalWidth") == 640)
    assert "token" not in stage.browser.current_url
    stage.wait_for_text("#state", "Motion")
    time.sleep(8)
    stage.shoot("live")
    stage.find("#pause").click()
    stage.wait_for_text("#armed", "Disarmed until")
    stage.find("#arm").click()
    until(lambda: stage.value("$('#armed').textContent") == "Armed")


def an_events_video_plays(stage: Stage) -> None:
    stage.open("events", DESKTOP)
    stage.find(".tile")
    until(lambda: stage.value("[...document.querySelectorAll('.tile img')].some(it => it.naturalWidth == 320)"))
    stage.shoot("events")
    stage.find(".tile").click()
    until(lambda: stage.value("$('video').currentTime > 0.5"))
    assert stage.value("$('video').videoWidth") == 640 and 3 < stage.value("$('video').duration") < 8
    stage.value("$('video').currentTime = 3")
    until(lambda: stage.value("!$('video').seeking && $('video').currentTime > 3"))
    stage.shoot("video")


def a_zone_with_a_hostile_name_is_drawn_by_touch_and_saved(stage: Stage) -> None:
    stage.open("zones", PHONE)
    until(lambda: stage.value("$('#zones-picture').naturalWidth"))
    stage.find("#add-zone").click()
    stage.find("#areas [type=text]").clear()
    stage.find("#areas [type=text]").send_keys(HOSTILE)
    for corner in ((0.5, 0.25), (0.9, 0.25), (0.9, 0.5)):
        stage.tap("#drawing", corner)
    stage.tap("#drawing", (0.9, 0.5), (0.8, 0.7), (0.75, 0.9))
    stage.shoot("zones-phone")
    stage.find("#save").click()
    stage.wait_for_text("#saved", "and reloaded")
    added = stage.config.read_text().removeprefix(SETTINGS).splitlines()
    assert added[2] == f"name = {json.dumps(HOSTILE)}", added
    corners = json.loads(added[3].removeprefix("polygon = "))
    assert [[round(share, 2) for share in corner] for corner in corners] == [[0.5, 0.25], [0.9, 0.25], [0.75, 0.9]], corners

    stage.open("live", PHONE)
    stage.wait_for_text("#live-areas", HOSTILE)
    until(lambda: stage.value("$('#live-picture').naturalWidth"))
    stage.shoot("live-phone")
    assert stage.browser.title == "qmod" and not stage.value("$('[src=x]')")


def ten_thousand_events_come_a_page_at_a_time(stage: Stage) -> None:
    subprocess.run([stage.qmod, "disarm", "--config", stage.config], check=True, capture_output=True)
    [events] = stage.folder.glob("*/events")
    model = min(events.iterdir())
    record = json.loads((model / "event.json").read_text()) | {"files": {"best": "best.jpg"}, "later_masks": []}
    for number in range(1001, 1001 + MANY_EVENTS):
        folder = events / f"{number:08}"
        folder.mkdir()
        os.link(model / "best.jpg", folder / "best.jpg")
        when = datetime(2026, 1, 1, tzinfo=timezone.utc) + timedelta(minutes=20 * number)
        (folder / "event.json").write_text(json.dumps(
            record | {"sequence": number, "time": when.isoformat(), "zones": [HOSTILE] if number == 1001 else []}))

    def tiles() -> int:
        return int(stage.value("document.querySelectorAll('.tile').length"))

    stage.open("events", PHONE)
    until(lambda: tiles() == 60)
    stage.value("$('#more').scrollIntoView()")
    until(lambda: tiles() == 120)
    stage.find("#zone").find_element("css selector", ":last-child").click()
    stage.wait_for_text("#days", HOSTILE)
    stage.shoot("events-phone")
    stage.find("#zone").find_element("css selector", ":first-child").click()
    stage.value("($('#day').value = '2026-02-01', $('#filters').dispatchEvent(new Event('change')))")
    until(lambda: tiles() == 60 and stage.value("document.querySelectorAll('#days h2').length") == 1)
    assert stage.browser.title == "qmod" and not stage.value("$('[src=x]')")


def no_script_has_failed(stage: Stage) -> None:
    complaints = [entry for entry in stage.browser.get_log("browser") if entry["source"] not in ("network", "recommendation")]
    assert not complaints, complaints


def a_password_signs_in_and_a_file_that_cannot_be_saved_gives_toml(stage: Stage) -> None:
    (stage.folder / "password").write_bytes("\ufeffgrüne Wiese\r\n".encode())
    inline = stage.folder / "inline.toml"
    inline.write_text('ignore = [{ polygon = [[0, 0], [1, 0], [1, 0.1]] }]\nservice.socket = "qmod.sock"\n')
    with serving(stage.qmod, "--config", inline, "--password-file", stage.folder / "password") as link:
        stage.open("zones", PHONE, link)
        stage.find("#password").send_keys("grüne Wiese\n")
        stage.find("#add-ignored").click()
        for corner in ((0.1, 0.5), (0.6, 0.5), (0.6, 0.9)):
            stage.tap("#drawing", corner)
        stage.find("#save").click()
        assert stage.find("#paste").get_property("value").count("[[ignore]]") == 2
        stage.shoot("paste-phone")


def main() -> int:
    checks = [the_live_view_shows_the_camera_and_disarms, an_events_video_plays,
              a_zone_with_a_hostile_name_is_drawn_by_touch_and_saved, ten_thousand_events_come_a_page_at_a_time,
              no_script_has_failed, a_password_signs_in_and_a_file_that_cannot_be_saved_gives_toml]
    qmod, pictures, failed = Path(sys.argv[1]), Path(sys.argv[2]), 0
    pictures.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as folder, Stage(qmod, Path(folder), pictures, SETTINGS) as stage:
        stage.start()
        for check in checks:
            print(check.__name__.replace("_", " ").capitalize(), flush=True)
            try:
                check(stage)
            except Exception:
                failed += 1
                traceback.print_exc(limit=3)
                stage.browser.save_screenshot(str(pictures / f"failed-{check.__name__}.png"))
    print(f"{len(checks) - failed} passed, {failed} failed, 0 skipped")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
