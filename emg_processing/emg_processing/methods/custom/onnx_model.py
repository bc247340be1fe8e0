"""A model as ONNX bytes: from scikit-learn or a file, and run on one window at a time."""

import os
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from emg_processing.profile.archive import MAX_BYTES
from emg_runtime.errors import UserError, require

_EXTRA = "myoros[custom]"
_TYPES = {"tensor(float)": np.float32, "tensor(double)": np.float64}
_KEPT_SESSIONS = 4
_sessions: dict[int, tuple[np.ndarray, "_Session"]] = {}


def convert(estimator: Any, features: np.ndarray, regresses: bool) -> np.ndarray:
    """A fitted estimator's ONNX form, which is checked to give the same answers."""
    converter = require("skl2onnx", "Storing a scikit-learn model", _EXTRA)
    from sklearn.base import is_classifier

    some = features[:: len(features) // 100 + 1].astype(np.float32)
    expected = (estimator.predict if regresses else estimator.predict_proba)(some)
    expected = expected.reshape(len(some), -1)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            options = {"zipmap": False} if is_classifier(estimator) else None
            model = converter.to_onnx(estimator, some[:1], options=options)
    except Exception as error:  # Each converter raises what it likes.
        raise UserError(
            f"The model cannot be stored, as it does not convert to ONNX: {_reason(error)}. "
            "Use steps that skl2onnx supports."
        ) from error
    model.graph.name = "myoros"  # Else it is random, and so would the profile's bytes be.
    data = _as_array(model)
    found = run(data, some)
    tolerance = 0.02 * (np.ptp(expected) or 1)
    if found.shape != expected.shape or np.mean(np.abs(found - expected).max(1) > tolerance) > 0.1:
        raise UserError(
            "The model cannot be stored, as its ONNX form gives other answers. ONNX computes in "
            "single precision: begin the pipeline with a StandardScaler, or choose another model."
        )
    return data


def read(path: str) -> np.ndarray:
    """With any weights that lie in a file beside it, as PyTorch writes them."""
    onnx = require("onnx", "Reading an ONNX file", _EXTRA)
    try:
        model = onnx.load(Path(path).expanduser(), format="protobuf")
    except Exception as error:  # Of the disk, of protobuf or of onnx.
        raise UserError(
            f"Cannot read the ONNX file {path}: {_reason(error)}. Check the path, or export again."
        ) from error
    return _as_array(model)


def classes_of(data: np.ndarray) -> tuple[str, ...]:
    """The names of its outputs, if its metadata has `classes`."""
    text = _session(data).metadata.get("classes", "")
    return tuple(name.strip() for name in text.split(",") if name.strip())


def run(data: np.ndarray, features: np.ndarray) -> np.ndarray:
    """(windows, outputs). A batch could round differently from a live window, so there is none."""
    return np.array(list(map(_session(data), features)), float)


class _Session:
    def __init__(self, data: np.ndarray) -> None:
        os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")
        runtime = require("onnxruntime", "Running an ONNX model", _EXTRA)
        runtime.disable_telemetry_events()
        options = runtime.SessionOptions()
        options.intra_op_num_threads = options.inter_op_num_threads = 1
        options.log_severity_level = 4
        # A profile holds all its weights, and may name no other file.
        folder = "session.model_external_initializers_file_folder_path"
        options.add_session_config_entry(folder, os.devnull)
        try:
            self._session = session = runtime.InferenceSession(
                data.tobytes(), options, ["CPUExecutionProvider"], enable_fallback=0
            )
        except Exception as error:  # Its errors have no common base.
            raise UserError(
                f"onnxruntime cannot load the model: {_reason(error)}. Export it again, with an "
                "older opset, or upgrade onnxruntime."
            ) from error
        inputs, outputs = session.get_inputs(), session.get_outputs()
        outputs = [it.name for it in outputs if it.type in _TYPES or it.type.startswith("seq(map")]
        if len(inputs) != 1 or inputs[0].type not in _TYPES or not outputs:
            raise UserError(
                "The ONNX model must have one input of floats, and an output of scores. Export it "
                "again in that form."
            )
        self._input, self._outputs = inputs[0], outputs[:1]
        self._type = _TYPES[self._input.type]
        self._shape = [1, *(it if isinstance(it, int) else -1 for it in self._input.shape[1:])]
        self.declared: list[Any] = self._input.shape[1:]
        self.metadata: dict[str, str] = session.get_modelmeta().custom_metadata_map

    def __call__(self, row: np.ndarray) -> np.ndarray:
        try:
            given = {self._input.name: row.astype(self._type).reshape(self._shape)}
            found = self._session.run(self._outputs, given)[0]
        except Exception as error:
            raise UserError(
                f"The ONNX model takes {self._input.shape}, and failed on a window of {len(row)} "
                f"values: {_reason(error)}. Give the features and window that it was trained on."
            ) from error
        return np.array(list(found[0].values())) if isinstance(found, list) else found.ravel()


def input_shape(data: np.ndarray) -> list[Any]:
    """Of one window, as the model declares it."""
    return _session(data).declared


def _session(data: np.ndarray) -> _Session:
    """By the array's identity: hashing a network would take longer than running it."""
    if not (kept := _sessions.get(id(data))):
        kept = _sessions[id(data)] = data, _Session(data)
        for key in list(_sessions)[:-_KEPT_SESSIONS]:
            _sessions.pop(key, None)
    return kept[1]


def _as_array(model: Any) -> np.ndarray:
    if (size := model.ByteSize()) > MAX_BYTES // 2:
        raise UserError(
            f"The model cannot be stored: it has {size / 1e6:.0f} MB, and a profile takes "
            f"{MAX_BYTES // 2 / 1e6:.0f}. Choose a smaller one."
        )
    return np.frombuffer(model.SerializeToString(), np.uint8)


def _reason(error: Exception) -> str:
    return " ".join(str(error).split()).split(". ")[0][:200].rstrip(".")
