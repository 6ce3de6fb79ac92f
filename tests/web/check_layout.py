"""Every view on every screen."""
from stage import DESKTOP, PHONE, SIDEWAYS, Stage, brief, check

# Each view's name, its route, and what shows that it is complete.
VIEWS = [
    ("live", "live", "!$('.stage.old')"),
    ("list", "visits", "$('.tile img')?.naturalWidth"),
    ("visit", "visit/main/90", "$('#remedies li') && $('#media img')?.naturalWidth"),
    ("zones", "zones/main", "$('#areas label') && !$('.stage.old')"),
    ("upright-zones", "zones/garden", "$('#editor-camera').value == 'garden' && !$('.stage.old')"),
    ("more", "more", "$('#make-token')"),
]
OUT_OF_REACH = """$$('button, select, input, .button, nav a').filter(control => {
    control.scrollIntoView({ block: 'center' });
    const { left, right, top, bottom } = control.getBoundingClientRect();
    const hit = document.elementFromPoint((left + right) / 2, (top + bottom) / 2);
    return left < 0 || right > document.documentElement.clientWidth || !control.matches(':disabled') && !control.contains(hit);
}).map(control => control.outerHTML)"""


@brief
def everything_can_be_reached_on_every_screen(stage: Stage) -> None:
    stage.board.command("visits", "mark-false", "90", "--camera", "main")
    stage.open("live")
    for screen in (PHONE, SIDEWAYS, DESKTOP) if stage.browser == "chromium" else (PHONE,):
        stage.resize(screen)
        for name, route, is_complete in VIEWS:
            stage.value(f"location.hash = '/{route}'")
            stage.see(f"#{route.split('/')[0]}-view")
            stage.wait(is_complete)
            stage.value("scrollTo(0, 0)")
            stage.shoot(name)
            where = f"{name} on {screen.name}"
            assert stage.value("document.documentElement.scrollWidth <= document.documentElement.clientWidth"), where
            assert stage.value("$$('.stage').every(it => it.offsetHeight < innerHeight)"), where
            assert not (unreachable := stage.value(OUT_OF_REACH)), (where, unreachable)


@check
def a_picture_has_its_room_before_it_arrives(stage: Stage) -> None:
    stage.open("more", PHONE)
    stage.see("#make-token")
    stage.value("""addEventListener('hashchange', () => window.first = [$('.frame').naturalWidth, $('#save').offsetTop]),
        location.hash = '/zones/garden'""")
    stage.wait("$('.frame')?.naturalWidth")
    assert stage.value("window.first") == [0, stage.value("$('#save').offsetTop")]


@check
def a_swipe_over_the_drawing_scrolls_the_page(stage: Stage) -> None:
    stage.open("zones/garden", PHONE)
    stage.press("#add-zone")
    stage.value("scrollTo(0, 0)")
    assert stage.value("getComputedStyle(document.elementFromPoint(innerWidth / 2, 300)).touchAction") != "none"
    if stage.has_touch:
        stage.point("#board .stage", *((0.5, step / 10) for step in range(9, 2, -1)))
        stage.wait("scrollY > 50")
        assert stage.count(".corner") == 0
