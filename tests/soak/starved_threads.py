#!/usr/bin/env python3
"""Check that the service answers while some of its threads get almost none of a busy processor.

The garbage collector must stop those threads, which can take for ever without native/suspend.c. Emulation shows it soonest.
"""
import argparse
import os
import signal
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

REQUESTS, PATIENCE_SECONDS = 500, 120
STARVED = ("listener", "reload", "log")


def ask_for_status(path: Path) -> str:
    with socket.socket(socket.AF_UNIX) as client:
        client.settimeout(PATIENCE_SECONDS)
        client.connect(str(path))
        client.sendall(b'{"action":"status"}\n')
        return client.makefile().readline()


def starve(service: int) -> None:
    threads = [task for task in Path(f"/proc/{service}/task").iterdir() if (task / "comm").read_text().strip() in STARVED]
    assert len(threads) == len(STARVED), "the service's threads have other names"
    for thread in threads:
        os.sched_setscheduler(int(thread.name), os.SCHED_IDLE, os.sched_param(0))


def check(command: list[str], folder: Path) -> None:
    config, metrics = folder / "qmod.toml", folder / "qmod.prom"
    config.write_text(f'camera.source = "/dev/v4l/by-id/absent"\nprometheus.file = "{metrics}"\n'
                      'storage.directory = "store"\nservice.socket = "qmod.sock"\n')
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    service = subprocess.Popen([*command, "run", "--config", config], env=os.environ | {"STATE_DIRECTORY": str(folder)},
                               stderr=subprocess.DEVNULL)
    rival = subprocess.Popen(["sha256sum", "/dev/zero"])
    try:
        while not metrics.exists():
            assert service.poll() is None, "the service did not start"
            time.sleep(0.1)
        starve(service.pid)
        for _ in range(REQUESTS):
            service.send_signal(signal.SIGHUP)  # keeps the starved threads at work
            assert "no_camera" in ask_for_status(folder / "qmod.sock")
    except TimeoutError:
        sys.exit(f"The service has not answered for {PATIENCE_SECONDS} s.")
    finally:
        for process in (rival, service):
            process.kill()
            process.wait()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("command", nargs=argparse.REMAINDER, help="the published binary, after its emulator if it has one")
    with tempfile.TemporaryDirectory() as work:
        check(parser.parse_args().command, Path(work))
