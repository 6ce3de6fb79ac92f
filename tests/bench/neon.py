#!/usr/bin/env python3
"""List the innermost loops of the arm64 binary's vision and detection code, with llvm-mca's cycles for an iteration.

The cycles are estimates from LLVM's scheduling models, with every load hitting the cache and every branch foreseen.
LLVM 14 models both the A72 and the A76 as an A57. A loop with branches inside is costed as if all its paths ran, and
a call as if it were free. Needs `./build.sh publish linux-arm64` and Debian's llvm.

Columns: instructions; those on vectors; bytes that an iteration stores outside the stack; calls; loads and stores on
the stack; branches to a throw, such as bounds checks; other branches besides the loop's own.
"""
import argparse
import re
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

from loops import BRANCH, TARGET, Instruction, innermost_loops

CPUS = ["cortex-a53", "cortex-a72", "cortex-a76"]
ITERATIONS = 100
OURS = re.compile(r"Qmod_(Vision|Detection)_")
VECTOR = re.compile(r"\b(v\d+\.|q\d+\b)")
REGISTER_BYTES = {"q": 16, "d": 8, "x": 8, "s": 4, "w": 4, "h": 2, "b": 1}


@dataclass(frozen=True)
class Symbol:
    start: int
    end: int
    name: str


@dataclass(frozen=True)
class Loop:
    function: str
    body: list[Instruction]
    checks: int

    @property
    def vectors(self) -> int:
        return sum(bool(VECTOR.search(instruction.operands)) for instruction in self.body)


def run(*words: object, text: str = "") -> str:
    return subprocess.run([str(word) for word in words], input=text, check=True, stdout=subprocess.PIPE, text=True).stdout


def read_symbols(path: Path) -> list[Symbol]:
    rows = [line.split(maxsplit=3) for line in run("llvm-nm", "--defined-only", "--numeric-sort", "--print-size", path).splitlines()]
    return [Symbol(int(start, 16), int(start, 16) + int(size, 16), name) for start, size, kind, name in rows if kind in "tT"]


def disassemble(binary: Path, symbol: Symbol) -> list[Instruction]:
    listing = run("llvm-objdump", "-d", "--no-show-raw-insn", f"--start-address={symbol.start}", f"--stop-address={symbol.end}", binary)
    return [Instruction(int(address, 16), name, operands.split("//")[0].strip())
            for address, name, operands in re.findall(r"^ *([0-9a-f]+):\s+(\S+)[ \t]*(.*)$", listing, re.MULTILINE)]


def find_loops(binary: Path, symbols: list[Symbol], wanted: list[str]) -> list[Loop]:
    throwers = {symbol.start for symbol in symbols if "Throw" in symbol.name}
    loops = []
    for symbol in symbols:
        name = OURS.sub("", symbol.name).replace("__", ".")
        if symbol.end == symbol.start or not OURS.match(symbol.name) or (wanted and not any(part in name for part in wanted)):
            continue
        code = disassemble(binary, symbol)
        throws = {instruction.address for instruction in code if instruction.name == "bl" and instruction.target in throwers}
        loops += [Loop(name, body, sum(instruction.target in throws for instruction in body)) for body in innermost_loops(code)]
    return loops


def cycles(loops: list[Loop], cpu: str) -> list[float]:
    lines = ["anywhere:"]
    for loop in loops:
        lines.append("# LLVM-MCA-BEGIN")
        for instruction in loop.body:
            has_address = instruction.target is not None or instruction.name in ("adr", "adrp") or instruction.operands.endswith(">")
            if instruction.name not in ("bl", "blr"):
                lines.append(f"{instruction.name} {TARGET.sub('anywhere', instruction.operands) if has_address else instruction.operands}")
        lines.append("# LLVM-MCA-END")
    report = run("llvm-mca", "-mtriple=aarch64", f"-mcpu={cpu}", f"-iterations={ITERATIONS}", "-all-views=false", "-summary-view",
                 text="\n".join(lines) + "\n")
    return [int(total) / ITERATIONS for total in re.findall(r"Total Cycles:\s+(\d+)", report)]


def on_stack(instruction: Instruction) -> bool:
    return bool(re.search(r"\[(sp|x29)\b", instruction.operands))


def bytes_stored(instruction: Instruction) -> int:
    name, operands = instruction.name, instruction.operands
    if not name.startswith("st") or on_stack(instruction):
        return 0
    if operands.startswith("{"):
        return sum(int(lanes or 1) * REGISTER_BYTES[size] for lanes, size in re.findall(r"v\d+\.(\d*)([bhsd])", operands))
    return REGISTER_BYTES[name[-1] if name[-1] in "bh" else operands[0]] * (2 if name.endswith("p") else 1)


def describe(loop: Loop, estimates: list[float]) -> str:
    branches = sum(bool(BRANCH.fullmatch(instruction.name)) for instruction in loop.body)
    counts = [len(loop.body), loop.vectors, sum(map(bytes_stored, loop.body)),
              sum(instruction.name in ("bl", "blr") for instruction in loop.body), sum(map(on_stack, loop.body)),
              loop.checks, max(0, branches - loop.checks - 1)]
    return "".join([*(f"{count:7}" for count in counts), *(f"{value:8.1f}" for value in estimates),
                    f"  {loop.function} at {loop.body[0].address:x}"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", metavar="NAME", help="only functions whose Type.Method contains this")
    parser.add_argument("--binary", type=Path, default=Path(__file__).resolve().parents[2] / "artifacts/linux-arm64/qmod")
    parser.add_argument("--scalar", action="store_true", help="also list loops without vector instructions, as NAME does")
    parser.add_argument("--show", action="store_true", help="print each loop's instructions")
    args = parser.parse_args()
    debug = args.binary.with_name(args.binary.name + ".dbg")
    if not args.binary.is_file() or not debug.is_file():
        parser.error(f"{args.binary} and its .dbg file are needed; run ./build.sh publish linux-arm64")
    if not shutil.which("llvm-mca"):
        parser.error("llvm-mca is missing; run: sudo apt install llvm")

    loops = [loop for loop in find_loops(args.binary, read_symbols(debug), args.names) if loop.vectors or args.scalar or args.names]
    if not loops:
        parser.error("no loop was found in a function of that name; it may have been inlined into its caller")
    print("".join(f"{title:>7}" for title in ("instr", "vector", "stored", "calls", "stack", "checks", "branch"))
          + "".join(f"{cpu.removeprefix('cortex-').upper():>8}" for cpu in CPUS) + "  estimated cycles an iteration")
    for loop, *estimates in zip(loops, *(cycles(loops, cpu) for cpu in CPUS), strict=True):
        print(describe(loop, estimates))
        for instruction in loop.body if args.show else []:
            print(f"{instruction.address:16x}  {instruction.name:8}{instruction.operands.split(' <')[0]}")


if __name__ == "__main__":
    main()
