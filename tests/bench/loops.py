"""Finds the innermost loops in an arm64 function's disassembly."""
import re
from dataclasses import dataclass

BRANCH = re.compile(r"b(\.\w+)?|[ct]bn?z")
TARGET = re.compile(r"0x([0-9a-f]+)(?: <.*>)?$")
NO_FALL_THROUGH = {"b", "br", "ret", "brk", "udf"}


@dataclass(frozen=True)
class Instruction:
    address: int
    name: str
    operands: str

    @property
    def target(self) -> int | None:
        """Where a direct branch or call goes."""
        found = TARGET.search(self.operands) if self.name == "bl" or BRANCH.fullmatch(self.name) else None
        return int(found[1], 16) if found else None


def successors(code: list[Instruction]) -> list[list[int]]:
    index_of = {instruction.address: index for index, instruction in enumerate(code)}
    edges = []
    for index, instruction in enumerate(code):
        following = [index + 1] if instruction.name not in NO_FALL_THROUGH and index + 1 < len(code) else []
        target = instruction.target
        edges.append(following + ([index_of[target]] if instruction.name != "bl" and target in index_of else []))
    return edges


def innermost_loops(code: list[Instruction]) -> list[list[Instruction]]:
    """Natural loops, so that a jump back from a cold block is not taken for one."""
    edges = successors(code)
    predecessors: list[list[int]] = [[] for _ in code]
    for source, targets in enumerate(edges):
        for target in targets:
            predecessors[target].append(source)

    # Sets of instructions are bit masks. Code that only a jump table reaches counts as another entry.
    dominators = [-1 if index and before else 1 << index for index, before in enumerate(predecessors)]
    changed = True
    while changed:
        changed = False
        for index in range(1, len(code)):
            common = -1 if predecessors[index] else 0
            for source in predecessors[index]:
                common &= dominators[source]
            changed |= dominators[index] != common | 1 << index
            dominators[index] = common | 1 << index

    bodies: dict[int, set[int]] = {}
    for source, targets in enumerate(edges):
        for header in (target for target in targets if dominators[source] >> target & 1):
            body, pending = bodies.setdefault(header, {header}), [source]
            while pending:
                if (index := pending.pop()) not in body:
                    body.add(index)
                    pending += predecessors[index]
    return [[code[index] for index in sorted(body)] for header, body in sorted(bodies.items()) if body & bodies.keys() == {header}]
