"""The models that a SPEC names. Each is fitted to arrays, and runs without scikit-learn."""

import warnings
from collections.abc import Callable
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from scipy.special import softmax

from emg_processing.dsp.features import row_by_row
from emg_processing.learning.estimators import PREFIX, named_estimator
from emg_processing.methods.custom import onnx_model
from emg_processing.methods.hudgins import fit_lda
from emg_processing.profile import Arrays
from emg_runtime.errors import UserError

_QDA_RIDGE = 0.01  # Of a feature's variance within the classes.
_NEIGHBOURS = 5
_MARGIN_ODDS = 3.0  # Log odds of a window that lies on an SVM's margin.
_LEAST_EXPONENT = -40  # Subnormal numbers are slow.
_BATCH = 128


class Model(NamedTuple):
    """`fit` takes features, and labels or targets. `run` gives probabilities or targets."""

    fit: Callable[[np.ndarray, np.ndarray], Arrays]
    run: Callable[[np.ndarray, Arrays], np.ndarray]
    regresses: bool = False
    standardised: bool = True  # False: it takes the features as `myoros features` writes them.


def find_model(name: str, regresses: bool) -> Model:
    """`regresses` asks for axes from a model that can give either."""
    if is_file(name):
        return Model(lambda *rows: _import(name, regresses, *rows), _run_onnx, regresses, False)
    if name.startswith(PREFIX):
        return _converted(lambda: named_estimator(name), regresses)._replace(standardised=False)
    if name in ("forest", "boosting", "mlp"):
        return _converted(lambda: _estimator(name, regresses), regresses)
    if name not in _OWN:
        raise UserError(
            f"There is no model called {name!r}. Choose one of {', '.join(_OWN)}, forest, "
            "boosting or mlp, or give the path of an .onnx file."
        )
    if regresses and not _OWN[name].regresses:
        raise UserError(f"{name} gives no axes. Choose ridge, forest, boosting or mlp.")
    return _OWN[name]


def is_file(name: str) -> bool:
    return name.lower().endswith(".onnx")


def _linear(features: np.ndarray, model: Arrays) -> np.ndarray:
    return row_by_row(features, model["weights"]) + model["bias"]


def _fit_ridge(features: np.ndarray, targets: np.ndarray) -> Arrays:
    gram = features.T @ features + np.eye(features.shape[1])
    return {"weights": np.linalg.solve(gram, features.T @ targets), "bias": targets.mean(axis=0)}


def _fit_qda(features: np.ndarray, labels: np.ndarray) -> Arrays:
    groups = [features[labels == label] for label in np.unique(labels)]
    covariances = np.array([np.atleast_2d(np.cov(group.T)) for group in groups])
    ridge = np.diag(_QDA_RIDGE * covariances.mean(axis=0).diagonal() + 1e-9)
    roots = np.linalg.cholesky(covariances + ridge)
    return {
        "means": np.array([group.mean(axis=0) for group in groups]),
        "whitening": np.ascontiguousarray(np.linalg.inv(roots).swapaxes(1, 2)),
        "bias": -np.log(roots.diagonal(axis1=1, axis2=2)).sum(axis=1),
    }


def _run_qda(features: np.ndarray, model: Arrays) -> np.ndarray:
    offsets = (features[:, None] - model["means"])[:, :, None] @ model["whitening"]
    return softmax(model["bias"] - np.square(offsets[:, :, 0]).sum(axis=-1) / 2, axis=1)


def _points(points: np.ndarray) -> Arrays:
    columns = np.ascontiguousarray(points.T, np.float32)
    return {"points": columns, "norms": np.square(columns).sum(axis=0)}


def _distances(features: np.ndarray, model: Arrays) -> np.ndarray:
    """Squared, to each of the model's points."""
    rows = features.astype(np.float32)
    own = np.square(rows).sum(axis=1, keepdims=True)
    return np.maximum(row_by_row(-2 * rows, model["points"]) + model["norms"] + own, 0)


def _fit_knn(features: np.ndarray, labels: np.ndarray) -> Arrays:
    return _points(features) | {"votes": np.eye(labels.max() + 1, dtype=np.uint8)[labels]}


def _run_knn(features: np.ndarray, model: Arrays) -> np.ndarray:
    nearest = _distances(features, model).argpartition(_NEIGHBOURS - 1, axis=1)[:, :_NEIGHBOURS]
    return model["votes"][nearest].mean(axis=1)


def _fit_svm(features: np.ndarray, labels: np.ndarray) -> Arrays:
    """One against one, with a radial kernel. `weights` has a column for each pair of classes."""
    from sklearn.svm import SVC

    svm = SVC(gamma=1 / features.shape[1], class_weight="balanced").fit(features, labels)
    owners, pairs = labels[svm.support_], list(combinations(range(labels.max() + 1), 2))
    weights = np.zeros((len(owners), len(pairs)), np.float32)
    for column, (one, other) in enumerate(pairs):
        weights[owners == one, column] = svm.dual_coef_[other - 1, owners == one]
        weights[owners == other, column] = svm.dual_coef_[one, owners == other]
    sign = -1 if len(pairs) == 1 else 1  # scikit-learn turns a single pair round.
    own = {"weights": sign * weights, "bias": sign * svm.intercept_, "pairs": np.array(pairs)}
    return _points(svm.support_vectors_) | own


def _run_svm(features: np.ndarray, model: Arrays) -> np.ndarray:
    """A class is as likely as its closest contest says."""
    exponents = np.maximum(_distances(features, model) / -features.shape[1], _LEAST_EXPONENT)
    margins = _linear(np.exp(exponents), model)
    one, other = model["pairs"].T
    if not 0 < other.max() <= len(other):
        raise ValueError("The pairs are not those of the classes.")
    contests = np.full((len(features), other.max() + 1, other.max() + 1), np.inf)
    contests[:, one, other], contests[:, other, one] = margins, -margins
    return softmax(_MARGIN_ODDS / 2 * contests.min(axis=2), axis=1)


def _batched(run: Callable[[np.ndarray, Arrays], np.ndarray]) -> Any:
    """For a model whose working arrays are large."""
    return lambda features, model: np.concatenate(
        [run(features[row : row + _BATCH], model) for row in range(0, len(features), _BATCH)]
    )


_OWN = {
    "lda": Model(fit_lda, lambda features, model: softmax(_linear(features, model), axis=1)),
    "qda": Model(_fit_qda, _batched(_run_qda)),
    "svm": Model(_fit_svm, _batched(_run_svm)),
    "knn": Model(_fit_knn, _batched(_run_knn)),
    "ridge": Model(_fit_ridge, _linear, regresses=True),
}


def _estimator(name: str, regresses: bool) -> Any:
    from sklearn import ensemble, neural_network
    from sklearn.multioutput import MultiOutputRegressor

    kind = "Regressor" if regresses else "Classifier"
    if name == "mlp":
        return getattr(neural_network, f"MLP{kind}")((64,), max_iter=100, random_state=0)
    trees = {"n_estimators": 50, "max_features": "sqrt", "random_state": 0}
    if name == "forest":
        return getattr(ensemble, f"RandomForest{kind}")(min_samples_leaf=3, **trees)
    boosting = getattr(ensemble, f"GradientBoosting{kind}")(subsample=0.5, **trees)
    return MultiOutputRegressor(boosting) if regresses else boosting


def _converted(make: Callable[[], Any], regresses: bool) -> Model:
    def fit(features: np.ndarray, wanted: np.ndarray) -> Arrays:
        from sklearn.exceptions import ConvergenceWarning, DataConversionWarning

        estimator = make()
        if not regresses and not hasattr(estimator, "predict_proba"):
            raise UserError(
                "The model has no predict_proba, and a gesture is accepted on its confidence. "
                "Wrap the classifier in sklearn.calibration.CalibratedClassifierCV."
            )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ConvergenceWarning)
            warnings.simplefilter("ignore", DataConversionWarning)
            try:
                estimator.fit(features, wanted)
            except (TypeError, ValueError) as error:
                reason = " ".join(str(error).split()).rstrip(".")
                raise UserError(f"The model cannot be fitted: {reason}. Correct it.") from error
        return {"onnx": onnx_model.convert(estimator, features, regresses)}

    return Model(fit, _run_onnx, regresses)


def _import(path: str, regresses: bool, features: np.ndarray, wanted: np.ndarray) -> Arrays:
    """The file is trained already. The windows only show what its outputs are."""
    data = onnx_model.read(path)
    outputs = onnx_model.run(data, features[:: len(features) // 20 + 1])
    count, kind = (wanted.shape[1], "targets") if regresses else (wanted.max() + 1, "classes")
    if outputs.shape[1] != count:
        raise UserError(
            f"{path} has {outputs.shape[1]} outputs, but there are {count} {kind}. Name its "
            "classes, in the order of its outputs, with --classes, or pass output=axes."
        )
    if not np.isfinite(outputs).all():
        raise UserError(f"{path} gives values that are not finite. Check its weights.")
    shares = outputs.min() >= 0 and np.allclose(outputs.sum(axis=1), 1, atol=1e-3)
    return {"onnx": data} | ({} if regresses or shares else {"logits": np.array(True)})


def _run_onnx(features: np.ndarray, model: Arrays) -> np.ndarray:
    outputs = onnx_model.run(model["onnx"], features)
    return softmax(outputs, axis=1) if "logits" in model else outputs
