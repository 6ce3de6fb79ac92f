"""Drawing zones, and never losing a drawing."""
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from urllib.parse import urlsplit

from board import GARDEN, MAIN
from processes import paused
from stage import DESKTOP, HOSTILE, PHONE, Place, Screen, Stage, brief, check

PICTURE = "#board .stage"
TRIANGLE = ((0.2, 0.2), (0.8, 0.2), (0.8, 0.5))


@contextmanager
def editing(stage: Stage, screen: Screen = DESKTOP, camera: str = "main") -> Iterator[None]:
    stage.open(f"zones/{camera}", screen)
    try:
        yield
    finally:
        stage.board.configure(camera, MAIN if camera == "main" else GARDEN)


def draw(stage: Stage, button: str, *corners: Place) -> None:
    stage.press(button)
    for count, corner in enumerate(corners, 1):
        stage.point(PICTURE, corner)
        stage.wait(f"$$('.corner').length == {count}")


def save(stage: Stage, message: str = "and reloaded") -> Any:
    stage.press("#save")
    stage.see("#saved", message)
    return tomllib.loads(stage.board.files["main"].read_text())


@brief
def a_zone_is_drawn_snaps_to_the_edge_and_is_saved_with_its_settings(stage: Stage) -> None:
    with editing(stage, PHONE):
        draw(stage, "#add-zone", *TRIANGLE)
        stage.point(PICTURE, TRIANGLE[2], (0.9, 0.7), (0.98, 0.97))
        stage.type("#zone-name", HOSTILE)
        stage.choose("#feet", "feet")
        stage.type("#min-size", "2.5")
        stage.choose("#direction", "down")
        zone = save(stage)["zone"][1]
        assert stage.board.files["main"].read_text().startswith(MAIN)
        assert [[round(share, 1) for share in corner] for corner in zone["polygon"][:2]] == [[0.2, 0.2], [0.8, 0.2]], zone
        assert zone["polygon"][2] == [1, 1], zone
        assert zone | {"polygon": []} == {"name": HOSTILE, "polygon": [], "part": "feet", "min_size": 0.025, "direction": "down"}
        stage.press("nav a")
        stage.see(".areas", HOSTILE)
        assert stage.value("document.title") == "qmod" and not stage.value("document.querySelector('[src=x]')")


@check
def a_drawing_outlasts_a_reload_a_restart_and_an_edit_of_the_file(stage: Stage) -> None:
    with editing(stage):
        draw(stage, "#add-ignored", *TRIANGLE)
        stage.reload()
        stage.see("#areas", "Ignored area 1")
        stage.board.web.terminate()
        stage.board.web.wait()
        stage.board.start_web(str(urlsplit(stage.board.link).port))
        stage.board.files["main"].write_text(MAIN + "min_time = 4\n")
        stage.open("zones/main")
        saved = save(stage, "together with what had been changed there")
        assert (saved["zone"][0]["min_time"], len(saved["ignore"][0]["polygon"])) == (4, 3)


@check
def what_is_drawn_during_a_save_is_kept(stage: Stage) -> None:
    with editing(stage):
        draw(stage, "#add-ignored", *TRIANGLE)
        with paused(stage.board.web):
            stage.press("#save")
            stage.see("#saved", "Saving")
            stage.point(PICTURE, (0.2, 0.5))
        stage.see("#saved", "not saved yet")
        assert [len(area["polygon"]) for area in save(stage, "and reloaded.")["ignore"]] == [4]


@check
def a_double_click_deletes_one_area_and_it_can_be_undone(stage: Stage) -> None:
    with editing(stage):
        draw(stage, "#add-zone", *TRIANGLE)
        stage.press("#areas label")
        stage.press("#delete-area", presses=2)
        assert stage.text("#areas label") == "zone 1"
        stage.press("#undo")
        assert stage.text("#areas label") == "drive|zone 1"


@check
def a_renamed_zone_keeps_its_visits(stage: Stage) -> None:
    with editing(stage):
        stage.press("#areas label")
        stage.type("#zone-name", "front & back")
        assert save(stage)["zone"][0]["former_names"] == ["drive"]
        for name in ("front%20%26%20back", "drive"):
            stage.open(f"visits?zone={name}")
            stage.see(".tile[href*='main/94']", "Person in front & back")
            assert stage.value("$('[name=zone]').value") == "front & back"


@check
def an_impossible_zone_is_named(stage: Stage) -> None:
    with editing(stage):
        draw(stage, "#add-zone", (0.2, 0.01), (0.5, 0.01))
        save(stage, "'zone 1' needs at least three corners")
        stage.point(PICTURE, (0.8, 0.01))
        assert len(save(stage, "Not saved. Zone 'zone 1': its polygon encloses nothing")["zone"]) == 1


@check
def a_file_that_cannot_be_edited_gives_toml(stage: Stage) -> None:
    stage.board.files["garden"].write_text(GARDEN + "ignore = [{ polygon = [[0, 0], [1, 0], [1, 0.1]] }]\n")
    with editing(stage, PHONE, "garden"):
        draw(stage, "#add-ignored", *TRIANGLE)
        save(stage, "systemctl reload qmod@garden")
        assert stage.text("#paste").count("[[ignore]]") == 2
