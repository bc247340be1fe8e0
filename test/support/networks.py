"""ONNX networks in the form that PyTorch exports: (1, channels, samples) in, and logits out."""

import numpy as np
import onnx
from onnx import TensorProto, helper, numpy_helper
from sklearn.linear_model import LogisticRegression

from emg_processing.comparing.feature_table import feature_table


def save_network(path, recording):
    """Log power, then a dense layer that is trained on the recording. Its classes are sorted."""
    table, channels = feature_table(recording, "custom:features=raw"), recording.stream.channels
    rows = np.flatnonzero(table["label"] != "")[::4]
    windows = np.stack([it[rows] for key, it in table.items() if key.startswith("raw")], axis=1)
    windows = windows.reshape(len(rows), channels, -1)
    powers = np.log(np.square(windows, dtype=float).mean(axis=2))
    dense = LogisticRegression(max_iter=300).fit(powers - powers.mean(), table["label"][rows])
    weights = {"w": dense.coef_.T, "b": dense.intercept_ - powers.mean() * dense.coef_.sum(axis=1)}
    nodes = [
        helper.make_node("Mul", ["emg", "emg"], ["squares"]),
        helper.make_node("ReduceMean", ["squares"], ["power"], axes=[2], keepdims=0),
        helper.make_node("Log", ["power"], ["logs"]),
        helper.make_node("Gemm", ["logs", "w", "b"], ["logits"]),
    ]
    graph = helper.make_graph(
        nodes,
        "network",
        [helper.make_tensor_value_info("emg", TensorProto.FLOAT, [1, *windows.shape[1:]])],
        [helper.make_tensor_value_info("logits", TensorProto.FLOAT, [1, len(dense.classes_)])],
        [numpy_helper.from_array(it.astype(np.float32), name) for name, it in weights.items()],
    )
    model = helper.make_model(graph, opset_imports=[helper.make_opsetid("", 17)], ir_version=8)
    helper.set_model_props(model, {"classes": ",".join(dense.classes_)})
    onnx.save(model, path, save_as_external_data=True, location="weights.data", size_threshold=64)
    return path
