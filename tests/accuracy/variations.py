#!/usr/bin/env python3
"""Make altered copies of a labelled clip folder, to show whether a score depends on the footage's accidents.

    variations.py CLIPS OUT [NAME ...]

Each OUT/NAME has the layout of CLIPS. A copy is rebuilt only when the clips or its recipe change. The footage is other
people's: keep OUT out of version control.
"""
import argparse
import csv
import hashlib
import os
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

NEARLY_LOSSLESS = 12
STORED_RATE = 30


@dataclass(frozen=True)
class Variation:
    video_filter: str = "null"
    truth_filter: str = "null"
    crf: int = NEARLY_LOSSLESS
    step: int = 1  # one frame in this many is kept


THREE_QUARTERS = "scale=trunc(iw*3/8)*2:trunc(ih*3/8)*2"
VARIATIONS = {
    "mirrored": Variation("hflip", "hflip"),
    "rescaled": Variation(f"{THREE_QUARTERS}:flags=area", f"{THREE_QUARTERS}:flags=neighbor"),
    "darkened": Variation("lutyuv=y=16+(val-16)/2:u=128+(val-128)/2:v=128+(val-128)/2"),
    "recompressed": Variation(crf=30),
    "half-rate": Variation(step=2),
}


def transcode(source: Path, target: Path, video_filter: str, step: int, codec: list[str]) -> None:
    rate = f"{STORED_RATE}/{step}"
    subprocess.run(["ffmpeg", "-nostdin", "-v", "error", "-y", "-threads", "1", "-i", str(source),
                    "-vf", f"select=not(mod(n\\,{step})),setpts=N/({rate})/TB,{video_filter}", "-r", rate,
                    "-threads", "1", *codec, str(target)], check=True)


def vary_clip(source: Path, target: Path, variation: Variation) -> None:
    target.mkdir(parents=True, exist_ok=True)
    transcode(source / "video.mp4", target / "video.mp4", variation.video_filter, variation.step,
              ["-c:v", "libx264", "-preset", "veryfast", "-crf", str(variation.crf), "-pix_fmt", "yuv420p"])
    if not (source / "truth.mkv").exists():
        return
    if variation.truth_filter == "null" and variation.step == 1:
        shutil.copyfile(source / "truth.mkv", target / "truth.mkv")
    else:
        transcode(source / "truth.mkv", target / "truth.mkv", variation.truth_filter, variation.step,
                  ["-c:v", "ffv1", "-pix_fmt", "gray"])


def relabel(row: dict[str, str], step: int) -> dict[str, str]:
    """The change frame becomes the first kept frame at or after it."""
    return row | {key: str(-(-int(row[key]) // step)) for key in ("frames", "change_frame") if row[key]}


def fingerprint(clips: Path, variation: Variation) -> str:
    digest = hashlib.sha256(repr(variation).encode())
    for path in [clips / "clips.tsv", *sorted(clips.glob("*/*"))]:
        digest.update(path.read_bytes())
    return digest.hexdigest()


def build(clips: Path, out: Path, name: str) -> Path:
    variation, folder = VARIATIONS[name], out / name
    stamp, wanted = folder / "fingerprint", fingerprint(clips, variation)
    if stamp.exists() and stamp.read_text() == wanted:
        return folder
    stamp.unlink(missing_ok=True)
    with open(clips / "clips.tsv", newline="") as table:
        rows = list(csv.DictReader(table, delimiter="\t", restval=""))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(lambda row: vary_clip(clips / row["clip"], folder / row["clip"], variation), rows))
    with open(folder / "clips.tsv", "w", newline="") as table:
        writer = csv.DictWriter(table, list(rows[0]), delimiter="\t", lineterminator="\n")
        writer.writeheader()
        writer.writerows(relabel(row, variation.step) for row in rows)
    stamp.write_text(wanted)
    return folder


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("clips", type=Path)
    parser.add_argument("out", type=Path)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"{', '.join(VARIATIONS)}; all by default")
    args = parser.parse_args()
    if unknown := set(args.names) - set(VARIATIONS):
        parser.error(f"there is no variation called {', '.join(sorted(unknown))}")
    for name in args.names or VARIATIONS:
        print(build(args.clips, args.out, name), flush=True)


if __name__ == "__main__":
    main()
