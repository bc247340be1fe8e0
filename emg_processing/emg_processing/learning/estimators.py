"""Gives a user's scikit-learn estimator a name that a SPEC can hold, for this process."""

import hashlib
from typing import Any

from emg_runtime.errors import UserError

PREFIX = "sklearn."
_NAMED: dict[str, Any] = {}


def name_estimator(estimator: Any) -> str:
    """Keep an unfitted copy. The name tells its kind, and differs with its parameters."""
    from sklearn.base import clone

    try:
        copy = clone(estimator)
    except (TypeError, RuntimeError) as error:
        raise UserError(
            f"A {type(estimator).__name__} is no scikit-learn estimator, so it cannot be trained "
            "here. Export it to ONNX, and give the path of that file as the model."
        ) from error
    last = copy.steps[-1][1] if hasattr(copy, "steps") else copy
    digest = hashlib.sha256(repr(copy.get_params()).encode()).hexdigest()[:8]
    _NAMED[name := f"{PREFIX}{type(last).__name__}.{digest}"] = copy
    return name


def named_estimator(name: str) -> Any:
    """A fresh copy, to fit."""
    from sklearn.base import clone

    if name not in _NAMED:
        raise UserError(
            f"The model {name} was given from Python, and only that program can train it again. "
            "Pass it to myoros.custom there."
        )
    return clone(_NAMED[name])
