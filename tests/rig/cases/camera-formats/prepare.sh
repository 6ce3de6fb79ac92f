#!/bin/bash
# Colour bars as a webcam's MJPEG: whole, without Huffman tables, and cut short.
set -euo pipefail
bar='floor(X*8/W)'
ffmpeg -nostdin -v error -f lavfi \
  -i "color=s=640x480,format=gbrp,geq=r='190*lt(mod($bar,4),2)':g='190*lt($bar,4)':b='190*(1-mod($bar,2))'" \
  -frames:v 1 -pix_fmt yuvj422p -huffman default whole.jpg
python3 - <<'PYTHON'
from pathlib import Path

jpeg = Path("whole.jpg").read_bytes()
Path("cut.jpg").write_bytes(jpeg[: len(jpeg) // 2])
at = jpeg.index(b"\xff\xc4")
Path("no-tables.jpg").write_bytes(jpeg[:at] + jpeg[at + 2 + int.from_bytes(jpeg[at + 2 : at + 4], "big") :])
PYTHON
