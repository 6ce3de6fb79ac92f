#!/usr/bin/env python3
"""Stands in for rpicam-vid or gst-launch-1.0: csi_camera.py BOARD BEHAVIOUR ARGUMENTS...

A pixel's luma is its column plus its frame's number, chroma is 100 and 150, and padding is 255.
"""

import os
import re
import signal
import sys
import time

board, behaviour, *arguments = sys.argv[1:]
line = " ".join(arguments)


def number(pattern: str) -> int:
    return int(re.findall(pattern, line)[-1])


if board == "jetson":
    assert re.search(r"nvarguscamerasrc .*memory:NVMM.* ! nvvidconv ! video/x-raw,format=I420", line)
    width, height, alignment = number(r"width=(\d+)"), number(r"height=(\d+)"), 8
    descriptor = number(r"fdsink fd=(\d+)")
else:
    assert all(part in line for part in ("-t 0", "-n", "--flush", "--codec yuv420", "-o -"))
    width, height = number(r"--width (\d+)"), number(r"--height (\d+)")
    alignment = 64 if board == "pi4" else 128 if width >= 640 else 512
    descriptor = 1

output = os.fdopen(descriptor, "wb")
stride = -(-width // alignment) * alignment


def picture(frame: int) -> bytes:
    luma = bytes((x + frame) % 200 for x in range(width)).ljust(stride, b"\xff") * height
    chroma = (bytes([value] * (width // 2)).ljust(stride // 2, b"\xff") * (height // 2) for value in (100, 150))
    return luma + b"".join(chroma)


if behaviour == "absent":
    print("ERROR: *** no cameras available ***\nClosing the application", file=sys.stderr)
    sys.exit(255)
signal.signal(signal.SIGINT, signal.SIG_IGN if behaviour == "hangs" else signal.SIG_DFL)
if "CSI_PID_FILE" in os.environ:
    with open(os.environ["CSI_PID_FILE"], "w") as file:
        file.write(str(os.getpid()))

for frame in range(10**9):
    # More than a pipe holds, so a reader that does not drain it never sees the frame.
    print("GST_ARGUS: Running\n" * 5000, file=sys.stdout if board == "jetson" else sys.stderr, flush=True)
    if frame == 3 and behaviour == "restarts":
        time.sleep(0.3)
    if frame == 3 and behaviour in ("dies", "hangs"):
        output.write(picture(frame)[:1000])
        output.flush()
        if behaviour == "dies":
            sys.exit("ERROR: Device timeout detected")
        time.sleep(600)
    output.write(picture(frame))
    output.flush()
