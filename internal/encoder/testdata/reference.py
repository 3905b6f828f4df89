"""Run a model with Python's onnxruntime, first building a tiny one of random weights if asked to.

Prints the vector or the logits of each input, and how many inputs were done in a second.
"""

import json
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import onnxruntime
from tokenizers import Tokenizer


def build(path: Path, vocabulary: int, classes: int) -> None:
    """Write a model whose output depends on each token's id, type and place, and on the other tokens."""
    import onnx

    random = np.random.default_rng(1)
    tables = {"words": (vocabulary, 8), "types": (2, 8), "head": (8, classes or 1)}
    if classes:
        output, last = f"float[1, {classes}] logits", "logits = MatMul(pooled, head)"
    else:
        output, last = "float[1, n, 8] last_hidden_state", "last_hidden_state = Identity(hidden)"
    model = onnx.parser.parse_model(f"""<ir_version: 8, opset_import: ["" : 17]>
        tiny (int64[1, n] input_ids, int32[1, n] attention_mask, int64[1, n] token_type_ids) => ({output}) {{
            word = Gather(words, input_ids)
            kind = Gather(types, token_type_ids)
            token = Mul(word, kind)
            axis = Constant<value = int64 {{1}}>()
            so_far = CumSum(token, axis)
            hidden = Sin(so_far)
            pooled = ReduceMean<axes = [1], keepdims = 0>(hidden)
            {last}
        }}""")
    for name, shape in tables.items():
        model.graph.initializer.append(onnx.numpy_helper.from_array(random.normal(size=shape).astype("f"), name))
    path.parent.mkdir(exist_ok=True)
    onnx.save(model, path)


def pool(tokens: np.ndarray, mode: str, skipped: int) -> np.ndarray:
    read = tokens[skipped:]
    places = np.arange(1, len(tokens) + 1)[skipped:]
    pooled = {
        "cls": lambda: tokens[0],
        "last": lambda: tokens[-1],
        "max": lambda: read.max(0),
        "mean": lambda: read.mean(0),
        "sqrt": lambda: read.sum(0) / len(read) ** 0.5,
        "weighted": lambda: np.average(read, 0, places),
    }
    return np.concatenate([pooled[name]() for name in mode.split("+")])


def main() -> None:
    request = json.load(sys.stdin)
    model = Path(request["Model"])
    tokenizer = Tokenizer.from_file(request["Tokenizer"])
    tokenizer.no_padding()
    tokenizer.enable_truncation(request["Limit"])
    if request["Build"]:
        build(model, tokenizer.get_vocab_size(), request["Classes"])
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = request["ThreadsEach"] or 1
    session = onnxruntime.InferenceSession(model, options)
    mask_type = np.int32 if request["Build"] else np.int64

    def run(texts: list[str]) -> np.ndarray:
        e = tokenizer.encode(*texts)
        feed = {"input_ids": [e.ids], "token_type_ids": [e.type_ids]}
        feed["attention_mask"] = np.array([e.attention_mask], mask_type)
        output = session.run(None, feed)[0][0]
        return output if request["Classes"] else pool(output, request["Pooling"], request["Skipped"])

    start = time.perf_counter()
    with ThreadPoolExecutor(request["Workers"] or 1) as workers:
        vectors = list(workers.map(run, request["Inputs"]))
    rate = len(vectors) / (time.perf_counter() - start)
    json.dump({"Vectors": [vector.tolist() for vector in vectors], "Rate": rate}, sys.stdout)


main()
