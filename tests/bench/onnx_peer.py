"""Runs the classifier's model in ONNX Runtime, in floating point on one thread. Start it through onnx-peer."""
import argparse
import json
import time
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
import onnxruntime  # type: ignore
from onnx import TensorProto, helper, numpy_helper  # type: ignore

import tflite

# The part that qmod runs. ReferenceTests fails if these differ from its own.
SIDE, HEADS, LABELS = 172, 2, [4, 1, 18, 23, 6, 8, 20]
WHOLE_SIDE, WHOLE_HEADS, WHOLE_LABELS = 300, 6, 24


def convert(model: tflite.Model, side: int, heads: int, labels: list[int]) -> bytes:
    """The outputs are each head's offsets and logits in turn."""
    made = {step.output: step for step in model.operations}
    outputs = [step.inputs[0] for step in model.operations
               if step.code == tflite.RESHAPE and made[step.inputs[0]].code == tflite.CONVOLUTION][:2 * heads]
    constants = {"zero": np.array(0, np.float32), "six": np.array(6, np.float32)}
    nodes = []
    for step in model.operations:
        inputs, output = [str(tensor) for tensor in step.inputs], str(step.output)
        if step.code == tflite.ADD:
            nodes.append(helper.make_node("Add", inputs, [output]))
        elif step.code in (tflite.CONVOLUTION, tflite.DEPTHWISE):
            weights, biases = (np.frombuffer(model.content(stored), np.float16).astype(np.float32).reshape(model.shape(stored))
                               for stored in (made[tensor].inputs[0] for tensor in step.inputs[1:]))
            if step.output in outputs[1::2]:
                kept = [first + label for first in range(0, len(biases), WHOLE_LABELS) for label in labels]
                weights, biases = weights[kept], biases[kept]
            is_depthwise = step.code == tflite.DEPTHWISE
            constants |= {inputs[1]: weights.transpose((3, 0, 1, 2) if is_depthwise else (0, 3, 1, 2)), inputs[2]: biases}
            nodes.append(helper.make_node("Conv", inputs, [output + " linear" * step.has_relu6], auto_pad="SAME_UPPER",
                                          strides=[step.stride] * 2, group=len(biases) if is_depthwise else 1))
            if step.has_relu6:
                nodes.append(helper.make_node("Clip", [output + " linear", "zero", "six"], [output]))
        if step.output == outputs[-1]:
            break
    picture = helper.make_tensor_value_info(str(model.input), TensorProto.FLOAT, [1, 3, side, side])
    graph = helper.make_graph(nodes, "ssd", [picture],
                              [helper.make_tensor_value_info(str(tensor), TensorProto.FLOAT, None) for tensor in outputs],
                              [numpy_helper.from_array(values, name) for name, values in constants.items()])
    return bytes(helper.make_model(graph, opset_imports=[helper.make_opsetid("", 13)], ir_version=8).SerializeToString())


def start(converted: bytes) -> Any:
    onnxruntime.disable_telemetry_events()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    return onnxruntime.InferenceSession(converted, options, providers=["CPUExecutionProvider"])


def look_ms(session: Any, looks: int) -> float:
    given = session.get_inputs()[0]
    picture = np.random.default_rng(1).uniform(-1, 1, given.shape).astype(np.float32)
    times = []
    for _ in range(looks):
        before = time.thread_time()
        session.run(None, {given.name: picture})
        times.append(1000 * (time.thread_time() - before))
    return median(times)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", type=Path)
    task = parser.add_mutually_exclusive_group(required=True)
    task.add_argument("--looks", type=int, help="print the median CPU time of this many, for qmod's part and for the whole model")
    task.add_argument("--picture", type=Path, help="print each output, pixel by pixel, for these RGB bytes at the input's size")
    args = parser.parse_args()
    model = tflite.Model(args.model)
    session = start(convert(model, SIDE, HEADS, LABELS))
    if args.picture:
        picture = np.fromfile(args.picture, np.uint8).reshape(1, SIDE, SIDE, 3).transpose(0, 3, 1, 2).astype(np.float32)
        for output in session.run(None, {str(model.input): picture / 127.5 - 1}):
            print(*output[0].transpose(1, 2, 0).ravel())
    else:
        whole = start(convert(model, WHOLE_SIDE, WHOLE_HEADS, list(range(WHOLE_LABELS))))
        print(json.dumps({"version": onnxruntime.__version__, "part_ms": look_ms(session, args.looks),
                          "whole_ms": look_ms(whole, args.looks)}))


if __name__ == "__main__":
    main()
