"""Reads a TensorFlow Lite file's graph, by the field numbers of its FlatBuffers schema."""
import struct
from dataclasses import dataclass
from pathlib import Path

ADD, CONVOLUTION, DEPTHWISE, DEQUANTIZE, RESHAPE = 0, 3, 4, 6, 22
RELU6 = 3


@dataclass(frozen=True)
class Table:
    data: bytes
    start: int

    def read(self, kind: str, place: int) -> int:
        return int(struct.unpack_from("<" + kind, self.data, place)[0])

    def find(self, field: int) -> int:
        offsets, entry = self.start - self.read("i", self.start), 4 + 2 * field
        offset = self.read("H", offsets + entry) if entry < self.read("H", offsets) else 0
        return offset and self.start + offset

    def follow(self, place: int) -> int:
        return place + self.read("I", place)

    def byte(self, field: int) -> int:
        return self.find(field) and self.read("B", self.find(field))

    def number(self, field: int) -> int:
        return self.find(field) and self.read("i", self.find(field))

    def places(self, field: int, size: int) -> range:
        vector = self.follow(self.find(field))
        return range(vector + 4, vector + 4 + size * self.read("I", vector), size)

    def numbers(self, field: int) -> list[int]:
        return [self.read("i", place) for place in self.places(field, 4)]

    def table(self, field: int) -> "Table":
        return Table(self.data, self.follow(self.find(field)))

    def tables(self, field: int) -> list["Table"]:
        return [Table(self.data, self.follow(place)) for place in self.places(field, 4)]


@dataclass(frozen=True)
class Operation:
    code: int
    inputs: list[int]
    output: int
    stride: int = 1
    has_relu6: bool = False


class Model:
    def __init__(self, path: Path) -> None:
        data = path.read_bytes()
        root = Table(data, int.from_bytes(data[:4], "little"))
        graph, codes = root.tables(2)[0], [code.byte(0) for code in root.tables(1)]
        self.tensors, self.buffers, self.input = graph.tables(0), root.tables(4), graph.numbers(1)[0]
        self.operations = []
        for node in graph.tables(3):
            code, inputs, output = codes[node.number(0)], node.numbers(1), node.numbers(2)[0]
            if code in (CONVOLUTION, DEPTHWISE):
                options = node.table(4)
                activation = options.byte(3 if code == CONVOLUTION else 4)
                self.operations.append(Operation(code, inputs, output, options.number(1), activation == RELU6))
            else:
                self.operations.append(Operation(code, inputs, output))

    def shape(self, tensor: int) -> list[int]:
        return self.tensors[tensor].numbers(0)

    def content(self, tensor: int) -> bytes:
        buffer = self.buffers[self.tensors[tensor].number(2)]
        places = buffer.places(0, 1)
        return buffer.data[places.start:places.stop]
