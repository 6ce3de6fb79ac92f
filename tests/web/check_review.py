"""The list of visits, and what can be done with one."""
from datetime import datetime, timedelta, timezone

from board import MAIN
from processes import paused, until
from stage import DESKTOP, PHONE, Stage, brief, check


def listed(stage: Stage) -> list[str]:
    return list(stage.value("$$('.tile').map(it => it.hash.match(/visit.(.*)\\?/)[1])"))


def wait_for_list(stage: Stage, *first: str) -> None:
    until(lambda: listed(stage)[:len(first)] == list(first), f"the list to start with {first}")


@brief
def one_list_has_every_cameras_visits_and_filters_them(stage: Stage) -> None:
    stage.open("visits")
    wait_for_list(stage, "main/100", "garden/1", "main/99", "main/97")
    stage.wait("$('.tile img').naturalWidth")
    stage.shoot("visits")
    stage.press("[name=unconfirmed]")
    wait_for_list(stage, "main/100", "garden/1", "main/99", "main/98")
    stage.value("$('#older').scrollIntoView()")
    until(lambda: len(set(listed(stage))) == len(listed(stage)) == 101)
    stage.choose("[name=who]", "animal")
    until(lambda: listed(stage) == ["garden/1"])
    stage.choose("[name=who]", "")
    stage.choose("[name=zone]", "drive")
    wait_for_list(stage, "main/96", "main/94", "main/92", "main/88")
    stage.choose("[name=day]", f"{datetime.now(timezone.utc) - timedelta(days=9):%F}")
    stage.see("#list-state", "No visits match")


@brief
def a_visit_is_kept_and_the_next_is_deleted(stage: Stage) -> None:
    stage.open("visits?who=vehicle", PHONE)
    stage.press(".tile")
    stage.see("#visit-title", "Vehicle")
    stage.press("#keep", presses=2)
    stage.see("#visit-labels", "Kept")
    assert "(kept)" in stage.board.command("visits", "show", "99", "--camera", "main")
    stage.press("#older-visit")
    stage.wait("$('#download')?.href.includes('/00000097/')")
    stage.press("#delete")
    stage.press("#confirm-delete", presses=2)
    stage.wait("$('#download')?.href.includes('/00000093/')")
    assert [stage.board.folder("main", number).exists() for number in (99, 97, 93)] == [True, False, True]
    stage.send("goBack", {})
    wait_for_list(stage, "main/99", "main/93")
    stage.see(".tile .labels", "Kept")


@check
def a_false_alarm_says_why_and_its_remedy_is_saved(stage: Stage) -> None:
    stage.board.command("visits", "mark-false", "95", "--camera", "main")
    stage.open("visit/main/100")
    stage.press("#false-alarm")
    stage.see("#reasons", "0.4% of the picture moved, with evidence 34, and later 150. An alarm needed 30.")
    stage.see("#remedies li", "Ignore the area")
    area, size, sensitivity = stage.text("#remedies li").split("|")
    assert "2 of 2 false alarms, 18 of " in area and "12 of 12 unconfirmed" in area, area
    assert "under 0.48%" in size and "to 0.17" in sensitivity, (size, sensitivity)
    assert (stage.count("#places .alarm"), stage.count("#places .ignored")) == (1, 1)
    stage.shoot("false-alarm")
    stage.press("#remedies button")
    stage.press("#save")
    stage.see("#saved", "and reloaded")
    assert stage.board.status("main")["ignored_areas"] == [[[0.845, 0], [1, 0], [1, 0.197], [0.845, 0.197]]]
    stage.board.configure("main", MAIN)


@check
def a_visit_whose_files_are_gone_says_so(stage: Stage) -> None:
    stage.open("visits")
    stage.see(".tile")
    for picture in stage.board.folder("main", 96).glob("*.jpg"):
        picture.unlink()
    stage.press(".tile[href*='main/96']")
    stage.see("#media-problem", "gone from the device")
    stage.board.command("visits", "delete", "96", "--camera", "main")
    stage.see("#visit-state", "is not stored")


@check
def what_was_filmed_after_the_main_stream_failed_is_offered(stage: Stage) -> None:
    stage.board.store("main", 0, 2000, {"confirmed": False, "files": {"fallback_video": "fallback.mp4"}})
    (stage.board.folder("main", 0) / "fallback.mp4").write_text("damaged")
    stage.open("visit/main/0")
    stage.see("#media-choices", "Fallback video")
    stage.see("#media-problem", "cannot be shown")
    assert stage.count("video") == 1


@check
def the_list_shows_loading_gains_new_visits_and_keeps_its_place(stage: Stage) -> None:
    stage.open("visits", DESKTOP)
    stage.see(".tile")
    with paused(stage.board.web):
        stage.choose("[name=camera]", "main")
        stage.see("#list-state", "Loading")
    stage.reveal(".tile[href*='main/51']")
    place = stage.box(".tile[href*='main/51']")
    stage.board.cameras["main"].send_visitor()
    stage.see("#new-visits", "new visit")
    assert stage.box(".tile[href*='main/51']") == place
    stage.press(".tile[href*='main/51']")
    stage.press("#older-visit")
    stage.wait("$('#download')?.href.includes('/00000050/')")
    stage.send("goBack", {})
    assert stage.box(".tile[href*='main/51']") == place

    stage.press("#new-visits")
    stage.wait("/s \\u25b6/.test($('.tile').textContent)")
    stage.press(".tile")
    stage.wait("$('video')?.currentTime > 0.3")
    assert stage.value("$('#download').download").endswith(".mp4")
    stage.shoot("video")
    stage.send("goBack", {})
    stage.see(".tile")
    assert stage.value("document.querySelector('video')") is None
