"""The page as its unit serves it: a password, HTTPS, sessions that last, and a token for other programs."""
import os
import socket
import subprocess

from stage import ENTER, PHONE, Stage, brief, check

PASSWORD = "green meadow"


def enable(stage: Stage) -> list[str]:
    """Gives the arguments of the unit. A stand-in for systemctl leaves the starting to the check."""
    root = stage.board.root
    (root / "password").write_bytes(f"\ufeff{PASSWORD}\r\n".encode())
    (root / "systemctl").write_text("#!/bin/sh\n")
    (root / "systemctl").chmod(0o755)
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-nodes", "-subj",
                    "/CN=localhost", "-keyout", root / "page.key", "-out", root / "page.pem"], check=True, capture_output=True)
    with socket.create_server(("127.0.0.1", 0)) as placeholder:
        port = placeholder.getsockname()[1]
    subprocess.run([stage.board.qmod, "web", "enable", "--listen", "127.0.0.1", "--port", str(port), "--password-file",
                    root / "password", "--certificate", root / "page.pem", "--key", root / "page.key"],
                   env=stage.board.environment | {"PATH": f"{root}:{os.environ['PATH']}"}, check=True, stdout=subprocess.DEVNULL)
    return ["--settings", str(root / "etc/qmod/web.json")]


@brief
def an_alerts_link_leads_through_the_password_and_the_session_outlasts_a_restart(stage: Stage) -> None:
    unit = enable(stage)
    with stage.board.serving(*unit) as (_, link):
        assert link.startswith("https://")
        stage.open("visit/garden/1", PHONE, link)
        stage.type("#password", f"wrong one{ENTER}")
        stage.see("#sign-in-problem", "not the password")
        stage.value("void setTimeout(() => window.hasWaited = true, 1200)")
        stage.wait("window.hasWaited")
        assert stage.text("#sign-in-problem") == "That is not the password."
        stage.shoot("sign-in")
        stage.type("#password", PASSWORD + ENTER)
        stage.see("#visit-title", "Animal")
    with stage.board.serving(*unit):
        stage.open("more", PHONE, link)
        stage.press("#sign-out")
        stage.see("#password")
        assert stage.count("main") == 0


@check
def another_program_plays_the_stream_until_its_token_is_withdrawn(stage: Stage) -> None:
    def probe(link: str) -> str:
        return subprocess.run(["ffprobe", "-v", "quiet", "-probesize", "32", "-show_entries", "stream=codec_name,width,height",
                               "-of", "csv=p=0", link], capture_output=True, text=True, env={"PATH": os.environ["PATH"]}).stdout

    stage.open("more", PHONE)
    stage.press("#make-token")
    stage.see("#look-links pre")
    stage.shoot("token")
    links = stage.text("#look-links pre").split("|")
    assert [probe(link) for link in links] == ["mjpeg,320,240\n"] * 2 + ["mjpeg,240,320\n"] * 2
    stage.press("#withdraw-token")
    stage.see_none("#look-links pre")
    assert probe(links[0]) == ""
