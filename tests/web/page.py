"""Runs the checks of each browser on a board of its own."""
import importlib
import os
import re
import shutil
import sys
import tempfile
import time
import traceback
from collections import Counter
from pathlib import Path

from board import Board, Footage
from browsers import BROWSERS, DRIVERS
from stage import BRIEF, CHECKS, Check, Stage

# The review's checks count the stored visits, so they come before any that add one.
for topic in ("review", "live", "zones", "layout", "access"):
    importlib.import_module(f"check_{topic}")


def passes(check: Check, stage: Stage) -> bool:
    start = time.monotonic()
    try:
        check(stage)
        error = stage.value("[sessionStorage.error, sessionStorage.clear()][0]")
        assert not error, f"a script has failed: {error}"
        return True
    except Exception:
        traceback.print_exc(limit=3)
        stage.shoot(f"failed-{check.__name__}")
        return False
    finally:
        print(f"{stage.browser}: {check.__name__.replace('_', ' ')} ({time.monotonic() - start:.0f} s)", flush=True)


def main() -> int:
    qmod, pictures, results = Path(sys.argv[1]), Path(sys.argv[2]), Counter[bool | None]()
    pictures.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        footage = Footage(qmod, Path(scratch))
        for browser in os.environ.get("QMOD_BROWSERS", " ".join(BROWSERS)).split():
            usual = CHECKS if browser == "chromium" or os.environ.get("QMOD_LONG") else BRIEF
            checks = [check for check in usual if re.search(os.environ.get("QMOD_CHECKS", ""), check.__name__)]
            if not shutil.which(DRIVERS[browser]):
                print(f"{browser}: skipped, as {DRIVERS[browser]} is not on the PATH")
                results[None] += len(checks)
                continue
            root = Path(scratch) / browser
            with Board(qmod, root, footage) as board, BROWSERS[browser](root) as send:
                board.start()
                results.update(passes(check, Stage(board, browser, send, pictures)) for check in checks)
    print(f"{results[True]} passed, {results[False]} failed, {results[None]} skipped")
    return int(results[False] > 0)


if __name__ == "__main__":
    sys.exit(main())
