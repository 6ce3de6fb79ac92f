#!/usr/bin/env python3
"""Stands in for rpicam-vid or GStreamer: csi_camera.py BOARD SENSOR BEHAVIOUR PROGRAM ARGUMENTS...

It chooses a sensor mode as the real program does. Luma is a pixel's column plus its frame's number. The blue chroma is the
percentage of the sensor that is in view, the red is 150, and padding is 255.
"""

import os
import re
import signal
import sys
import time
from typing import NamedTuple


class Mode(NamedTuple):
    width: int
    height: int
    rate: float
    across: int
    down: int
    depth: int = 10


PI_SENSORS = {
    "ov5647": [Mode(640, 480, 58.92, 2560, 1920), Mode(1296, 972, 43.25, 2592, 1944), Mode(1920, 1080, 30.62, 1928, 1080),
               Mode(2592, 1944, 15.63, 2592, 1944)],
    "imx219": [Mode(640, 480, 206.65, 1280, 960), Mode(1640, 1232, 41.85, 3280, 2464), Mode(1920, 1080, 47.57, 1920, 1080),
               Mode(3280, 2464, 21.19, 3280, 2464)],
    "imx708": [Mode(1536, 864, 120.13, 3072, 1728), Mode(2304, 1296, 56.03, 4608, 2592), Mode(4608, 2592, 14.35, 4608, 2592)],
    "imx477": [Mode(1332, 990, 120.05, 2664, 1980), Mode(2028, 1080, 50.03, 4056, 2160, 12),
               Mode(2028, 1520, 40.01, 4056, 3040, 12), Mode(4056, 3040, 10, 4056, 3040, 12)],
}
JETSON_SENSORS = {
    "imx219": [Mode(3280, 2464, 21, 3280, 2464), Mode(3280, 1848, 28, 3280, 1848), Mode(1920, 1080, 30, 1920, 1080),
               Mode(1640, 1232, 30, 3280, 2464), Mode(1280, 720, 60, 2560, 1440)],
    "slow": [Mode(4032, 3040, 20, 4032, 3040)],
}

board, sensor, behaviour, program, *arguments = sys.argv[1:]
line = " ".join(arguments)
modes = (JETSON_SENSORS if board == "jetson" else PI_SENSORS)[sensor]
whole = max(modes, key=lambda mode: mode.width * mode.height)


def numbers(pattern: str) -> list[int]:
    return [int(found) for found in re.findall(pattern, line)]


def answer_rpicam() -> None:
    if "--help" in arguments:
        print("  -h [ --help ] [=arg(=1)] (=0)  Help\n  --awb arg (=auto)  Balance\n  --ev arg (=0)\n  --mode arg\n  --width arg")
        sys.exit()
    if "--list-cameras" in arguments:
        if behaviour != "unlisted":
            print(f"Available cameras\n-----------------\n0 : {sensor} [{whole.width}x{whole.height} 10-bit RGGB] (/base/i2c@1)")
            for mode in modes:
                print(f"    Modes: 'SRGGB{mode.depth}_CSI2P' : {mode.width}x{mode.height} "
                      f"[{mode.rate:.2f} fps - (0, 0)/{mode.across}x{mode.down} crop]")
        sys.exit()


def rpicam_share(width: int, height: int) -> float:
    """The mode nearest to what was asked for wins, however it crops; then the view is cut to the picture's shape."""
    asked = re.search(r"--mode (\d+):(\d+):?(\d*)", line)
    across, down, depth = (int(part or 12) for part in asked.groups()) if asked else (width, height, 12)
    rate = float(arguments[arguments.index("--framerate") + 1])

    def miss(wanted: float, offered: float) -> float:
        return max((offered - wanted) / 4, 2 * (wanted - offered))

    mode = min(reversed(modes), key=lambda mode: miss(across, mode.width) + miss(down, mode.height)
               + 1500 * miss(across / down, mode.width / mode.height) + 2000 * max(0, rate - mode.rate)
               + 500 * abs(depth - mode.depth))
    stretch = width / height * mode.down / mode.across
    return mode.across * mode.down / whole.width / whole.height * min(stretch, 1 / stretch)


def answer_argus() -> None:
    if behaviour == "no-plugin":
        sys.exit('ERROR: pipeline could not be constructed: no element "nvarguscamerasrc".')
    if program == "gst-inspect-1.0":
        print("Element Properties:\n  aeantibanding       : Mains\n  name                : Name\n  wbmode              : Balance")
        sys.exit()
    for mode in modes:
        print(f"GST_ARGUS: {mode.width} x {mode.height} FR = {mode.rate - 0.000001:.6f} fps Duration = 1 ; Analog Gain range")
    if "fakesink" in arguments:
        sys.exit()


def argus_share() -> float:
    """Unless it is told one, it takes the narrowest mode that is large and fast enough."""
    width, height, rate = numbers(r"width=(\d+)")[0], numbers(r"height=(\d+)")[0], numbers(r"framerate=(\d+)")[0]
    fitting = [mode for mode in [modes[index] for index in numbers(r"sensor-mode=(\d+)")] or modes
               if mode.width >= width and mode.height >= height and mode.rate >= rate]
    if not fitting:
        sys.exit("Frame Rate specified is greater than supported")
    mode = min(fitting, key=lambda mode: mode.width)
    return mode.across * mode.down / whole.width / whole.height


if behaviour == "absent":
    print("ERROR: *** no cameras available ***\nClosing the application", file=sys.stderr)
    sys.exit(255)
if board == "jetson":
    answer_argus()
    assert re.search(r"nvarguscamerasrc .*memory:NVMM.* ! nvvidconv ! video/x-raw,format=I420", line)
    width, height, alignment = numbers(r"width=(\d+)")[-1], numbers(r"height=(\d+)")[-1], 8
    [descriptor], share = numbers(r"fdsink fd=(\d+)"), argus_share()
else:
    answer_rpicam()
    assert all(part in line for part in ("-t 0", "-n", "--flush", "--codec yuv420", "-o -"))
    [width], [height] = numbers(r"--width (\d+)"), numbers(r"--height (\d+)")
    alignment = 64 if board == "pi4" else 128 if width >= 640 else 512
    descriptor, share = 1, rpicam_share(width, height)

output = os.fdopen(descriptor, "wb")
stride = -(-width // alignment) * alignment


def picture(frame: int) -> bytes:
    luma = bytes((x + frame) % 200 for x in range(width)).ljust(stride, b"\xff") * height
    chroma = (bytes([value] * (width // 2)).ljust(stride // 2, b"\xff") * (height // 2) for value in (round(100 * share), 150))
    return luma + b"".join(chroma)


signal.signal(signal.SIGINT, signal.SIG_IGN if behaviour == "hangs" else signal.SIG_DFL)
if "CSI_RECORD" in os.environ:
    with open(os.environ["CSI_RECORD"], "w") as file:
        file.write(f"{os.getpid()} {line}")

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
