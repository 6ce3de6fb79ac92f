"""The live view tells the truth, and arms."""
import time
from datetime import datetime, timedelta, timezone

from board import MAIN
from processes import paused, until
from stage import PHONE, Stage, brief, check

MAIN_CARD, GARDEN_CARD = "[data-camera=main]", "[data-camera=garden]"
TOKYO = timezone(timedelta(hours=9))


def wait_until_all_is_well(stage: Stage) -> None:
    stage.wait("$('#state')?.textContent == 'Armed' && $$('.frame').filter(it => it.naturalWidth).length == 2 && !$('.old')")
    assert stage.count(".problem") == 0


@brief
def cameras_are_armed_together_or_apart(stage: Stage) -> None:
    stage.open("live")
    wait_until_all_is_well(stage)
    assert "token" not in stage.value("location.href")
    stage.press(f"{GARDEN_CARD} .disarm")
    stage.see("#state", "1/2 armed")
    assert [stage.board.status(name)["armed"] for name in ("main", "garden")] == [True, False]
    stage.press("#all-cameras .disarm")
    stage.see("#state", "Disarmed")
    stage.press("#all-cameras .arm")
    wait_until_all_is_well(stage)


@brief
def a_stalled_link_or_service_is_no_contact(stage: Stage) -> None:
    stage.open("live")
    for process, old_pictures in ((stage.board.web, 2), (stage.board.services["garden"], 1)):
        wait_until_all_is_well(stage)
        with paused(process):
            start = time.monotonic()
            stage.see("#state", "No contact")
            print(f"  no contact after {time.monotonic() - start:.1f} s")
            assert stage.count(".stage.old .age") == stage.count(".facts-card.old") == old_pictures
            assert stage.text(f"{GARDEN_CARD} .arming") == "No contact"
            stage.shoot(f"no-contact-{old_pictures}")
    wait_until_all_is_well(stage)


@check
def a_lost_camera_or_service_is_marked_until_it_is_back(stage: Stage) -> None:
    stage.open("live", PHONE)
    wait_until_all_is_well(stage)
    button = stage.box(f"{MAIN_CARD} .disarm")
    stage.board.cameras["main"].plugged.clear()
    stage.see(f"{MAIN_CARD} .faults", "Camera")
    assert stage.count(f"{MAIN_CARD} .stage.old") == stage.count(f"{MAIN_CARD} .evidence-card.old") == 1
    assert stage.box(f"{MAIN_CARD} .disarm") == button
    stage.shoot("camera-lost")
    stage.board.cameras["main"].plugged.set()
    wait_until_all_is_well(stage)

    stage.board.services["main"].terminate()
    stage.see(f"{MAIN_CARD} .faults", "systemctl start qmod")
    assert stage.count(f"{MAIN_CARD} .old") == 3 and stage.text("#state") != "Armed"
    stage.press(f"{MAIN_CARD} .disarm")
    stage.see("#problem", "may not be disarmed")
    stage.board.services["main"].wait()
    stage.board.start_service("main")
    wait_until_all_is_well(stage)


@check
def a_pause_gives_the_date_and_time_of_real_arming(stage: Stage) -> None:
    def see_until(moment: datetime, clock: str = "") -> None:
        stage.wait(f"/^Disarmed until .*\\b{moment.day}\\b.*{clock}/.test($('{MAIN_CARD} .arming').textContent)")

    now = datetime.now(TOKYO)
    stage.open("live")
    stage.choose(f"{MAIN_CARD} .pause", "604800")
    stage.press(f"{MAIN_CARD} .disarm")
    see_until(now + timedelta(days=7))

    start = now + timedelta(hours=3)
    stage.board.configure("main", f'{MAIN}[arm]\nhours = "{start:%H}:17 to {start + timedelta(hours=2):%H}:17"\n')
    until(lambda: stage.board.status("main")["clock_set"])
    stage.choose(f"{MAIN_CARD} .pause", "600")
    stage.press(f"{MAIN_CARD} .disarm")
    see_until(start, f"({start:%H}|{start:%I}):17")
    stage.board.configure("main", MAIN)
    until(lambda: stage.board.status("main")["clock_set"] is None)
    stage.press("#all-cameras .arm")
    wait_until_all_is_well(stage)


@check
def live_draws_the_zones_in_use(stage: Stage) -> None:
    stage.board.files["main"].write_text(MAIN.replace("drive", "lawn"))
    stage.open("live")
    stage.see(f"{MAIN_CARD} .areas", "drive")
    stage.board.configure("main", MAIN.replace("drive", "lawn"))
    stage.see(f"{MAIN_CARD} .areas", "lawn")
    stage.board.configure("main", MAIN)
    stage.see(f"{MAIN_CARD} .areas", "drive")


@check
def an_impossible_time_is_refused_with_the_reason(stage: Stage) -> None:
    stage.open("more")
    stage.value("""void fetch('api/arm', { method: 'POST', body: '{"armed":false,"seconds":1e999}' })
        .then(async reply => window.answer = [reply.status, (await reply.json()).error])""")
    assert stage.wait("window.answer") == [400, "seconds must be from 0 to 31622400, which is a year."]
