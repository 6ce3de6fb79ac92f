"""Estimates an arm64 core's cycles for a run: counts every basic block that runs under qemu, and prices each with llvm-mca."""
import re
import subprocess
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from measure import run
from neon import Symbol, read_symbols

CPUS = ["cortex-a53", "cortex-a72"]
REPEATS = 10
PRICED_SHARE = 0.999  # of the instructions; the rest cost as much as these do on average

# A stage lasts from one of its functions to the next stage's. What runs before the first frame is left out.
Stages = dict[str, list[str]]
STAGES: Stages = {
    "Start-up": [],
    "Scaling": ["BandScaler__Scale"],
    "Texture and change": ["MotionPipeline__Admit"],
    "Flow": ["MotionPipeline__EstimateFlow"],
    "Null warp": ["MotionPipeline__FitNullWarp"],
    "Long comparison and scenery": ["DistantComparison__FollowFlow"],
    "Cells' ratios and clusters": ["CellEvidence__GatherMotion"],
    "Regions' terms of Λ": ["RegionMeter__Measure"],
    "Segmentation": ["RegionSegmentation__Segment", "ForwardCheck__Measure"],
    "Learning, tracking, reading and saving": ["CandidateSet__Claim", "Tracker__Settle"],
}


@dataclass(frozen=True)
class Block:
    address: int
    runs: list[int]  # in each stage
    code: tuple[str, ...]

    @property
    def executed(self) -> int:
        return sum(self.runs[1:]) * len(self.code)


@dataclass(frozen=True)
class Emulator:
    binary: Path
    sysroot: Path
    work: Path

    @property
    def symbols(self) -> list[Symbol]:
        return read_symbols(self.binary.with_name(self.binary.name + ".dbg"))

    def count(self, stages: Stages, *arguments: object) -> list[Block]:
        plugin, counts = self.work / "count_blocks.so", self.work / "blocks.txt"
        major = int(re.findall(r"\d+", run("qemu-aarch64", "--version").split("version")[1])[0])
        run("gcc", "-O2", "-shared", "-fPIC", f"-DPLUGIN_VERSION={1 if major < 9 else 2}",
            Path(__file__).with_name("count_blocks.c"), "-o", plugin)
        start = min(int(address, 16) for address in re.findall(r"LOAD +\S+ +(\S+) .* R E ", run("llvm-readelf", "-lW", self.binary)))
        symbols = self.symbols
        marks = [f"mark={stage}:{address_of(name, symbols) - start}"
                 for stage, names in enumerate(stages.values()) for name in names]
        run("qemu-aarch64", "-cpu", "cortex-a53", "-L", self.sysroot, "-plugin", ",".join([str(plugin), f"out={counts}", *marks]),
            self.binary, *arguments)
        rows = (line.split(";") for line in counts.read_text().splitlines())
        return [Block(int(offset) + start, list(map(int, runs.split())), tuple(code.split())) for offset, runs, code in rows]


def address_of(name: str, symbols: list[Symbol]) -> int:
    for symbol in symbols:
        if symbol.name.startswith("Qmod_") and symbol.name.endswith("_" + name):
            return symbol.start
    raise SystemExit(f"bench: the binary has no function {name}; bring the stages' names up to date")


def piped(text: str, *words: str) -> str:
    return subprocess.run(words, input=text, check=True, capture_output=True, text=True).stdout


def price(blocks: list[Block], cpu: str) -> dict[tuple[str, ...], float]:
    """Cycles for each of the blocks that matter, as if it ran over and over."""
    words = sorted({word for block in blocks for word in block.code})
    listing = piped("\n".join(" ".join(f"0x{byte:02x}" for byte in bytes.fromhex(word)[::-1]) for word in words),
                    "llvm-mc", "-triple=aarch64", "-mattr=+crypto,+crc", "--disassemble")
    text = dict(zip(words, (line.split("//")[0].strip() for line in listing.splitlines() if ".text" not in line), strict=True))
    codes = sorted({block.code for block in blocks})

    # llvm-mca charges 100 cycles for a call, whose callee is counted here in its own right.
    regions = ["\n".join(re.sub(r"^bl(r?)\b", r"b\1", text[word]) for word in code) for code in codes]
    report = piped("".join(f"# LLVM-MCA-BEGIN\n{region}\n# LLVM-MCA-END\n" for region in regions),
                   "llvm-mca", "-mtriple=aarch64", f"-mcpu={cpu}", f"-iterations={REPEATS}", "-all-views=false", "-summary-view")
    return {code: int(total) / REPEATS for code, total in zip(codes, re.findall(r"Total Cycles:\s+(\d+)", report), strict=True)}


def cycles_per_run(blocks: list[Block], cpu: str) -> list[float]:
    hottest, covered, total = [], 0, sum(block.executed for block in blocks)
    for block in sorted(blocks, key=lambda block: -block.executed):
        if covered < PRICED_SHARE * total:
            hottest.append(block)
            covered += block.executed
    prices = price(hottest, cpu)
    usual = sum(prices[block.code] * sum(block.runs[1:]) for block in hottest) / covered
    return [prices.get(block.code, usual * len(block.code)) for block in blocks]


def by_stage(stages: Stages, blocks: list[Block], costs: list[float]) -> Counter[str]:
    return Counter({name: round(sum(block.runs[stage] * cost for block, cost in zip(blocks, costs)))
                    for stage, name in enumerate(stages) if stage > 0})


def estimate(stages: Stages, blocks: list[Block]) -> list[Counter[str]]:
    """For the blocks of one qmod command or of several, by stage: the instructions, and then the cycles on each of CPUS."""
    return [by_stage(stages, blocks, costs)
            for costs in ([float(len(block.code)) for block in blocks], *(cycles_per_run(blocks, cpu) for cpu in CPUS))]
