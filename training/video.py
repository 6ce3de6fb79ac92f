"""Decodes, encodes and stores footage. It is kept as Y4M, since decoding it at each play would double the time."""
from collections.abc import Iterable, Iterator
from fractions import Fraction
from pathlib import Path

import av
import cv2
import numpy as np

from labels import Array

MARKER = b"FRAME\n"


def decode(path: Path, pixel_format: str = "yuv420p") -> Iterator[Array]:
    with av.open(str(path)) as container:
        container.streams.video[0].thread_count = 1
        for frame in container.decode(video=0):
            yield frame.to_ndarray(format=pixel_format)


def compress(frames: list[Array], fps: float, crf: int, preset: str, key_seconds: float) -> Iterator[Array]:
    """The frames as a camera's H.264 stream would show them."""
    encoder, decoder = av.CodecContext.create("libx264", "w"), av.CodecContext.create("h264", "r")
    encoder.width, encoder.height, encoder.pix_fmt = frames[0].shape[1], frames[0].shape[0] * 2 // 3, "yuv420p"
    encoder.time_base, encoder.thread_count, decoder.thread_count = Fraction(1, round(fps)), 1, 1
    encoder.options = {"crf": str(crf), "preset": preset, "tune": "zerolatency", "g": str(round(key_seconds * fps))}
    packets = []
    for number, planes in enumerate(frames):
        frame = av.VideoFrame.from_ndarray(planes, format="yuv420p")
        frame.pts = number
        packets += encoder.encode(frame)
    for packet in [*packets, *encoder.encode(None), None]:
        yield from (frame.to_ndarray() for frame in decoder.decode(packet))


def write(path: Path, frames: Iterable[Array], fps: float) -> None:
    with open(path, "wb") as file:
        for number, planes in enumerate(frames):
            if number == 0:
                file.write(f"YUV4MPEG2 W{planes.shape[1]} H{len(planes) * 2 // 3} F{round(1000 * fps)}:1000 C420\n".encode())
            file.write(MARKER + planes.tobytes())


def read(path: Path) -> Array:
    """A file of `write`, mapped: for each frame, its three planes in rows of the picture's width."""
    with open(path, "rb") as file:
        header = file.readline()
    width, height = (int(word[1:]) for word in header.split()[1:3])
    layout = np.dtype([("marker", np.uint8, len(MARKER)), ("planes", np.uint8, (height * 3 // 2, width))])
    return np.asarray(np.memmap(path, layout, "r", len(header))["planes"])


def to_rgb(planes: Array) -> Array:
    return np.asarray(cv2.cvtColor(planes, cv2.COLOR_YUV2RGB_I420))
