"""`custom`: its models, scikit-learn pipelines and ONNX files. The signals are simulated."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from sklearn.linear_model import LogisticRegression, Ridge
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler
from sklearn.svm import SVC, LinearSVC

import myoros
from emg_dashboard.reports.accuracy import calibration_section
from emg_processing.decoding.contract import axes_of, method_of
from emg_processing.decoding.pipeline import decide
from emg_processing.learning.review import review
from emg_processing.learning.training import fit
from emg_processing.methods.custom.models import find_model
from harness import myoros as command
from harness import save_npz
from myoros import Block, Profile, ReadOptions, SimulatedWearer, UserError
from networks import save_network

WEARER = SimulatedWearer("", ReadOptions(200, "8"))
PIPELINE = make_pipeline(StandardScaler(), LogisticRegression())


@pytest.fixture(scope="module")
def taught():
    return WEARER.perform("quick")


@pytest.fixture(scope="module")
def later():
    return WEARER.perform("quick", take=2)


def with_targets(recording):
    labels = recording.to_dataframe().label.to_numpy()
    targets = {"grip": 90.0 * (labels == "fist") - 90.0 * (labels == "open")}
    return myoros.Recording.from_array(recording.samples, 200, labels, targets=targets)


def assert_blocks_change_nothing(recording, profile):
    pipeline = myoros.Pipeline(profile, recording.stream)
    blocks = [(Block(recording.samples[at : at + 7]), at) for at in range(0, 1400, 7)]
    live = [it for block in blocks for it in pipeline.process(*block)]
    made = [
        [(it.verdict.accepted, it.verdict.scores.tolist(), it.axes) for it in each]
        for each in (live, decide(recording, profile, 0, 1400))
    ]
    assert made[0] == made[1]


@pytest.mark.parametrize(
    "model", ["lda", "qda", "svm", "knn", "forest", "boosting", "mlp", PIPELINE]
)
def test_a_model_is_stored_decodes_alike_in_any_blocks_and_rejects(taught, later, model):
    profile = Profile.from_bytes(fit([taught], myoros.custom(model, "logrms+wl")).to_bytes())
    result = myoros.evaluate(later, profile, skip=0.7)
    assert result.accuracy > 0.85 and result.rejected < 0.2
    assert_blocks_change_nothing(later, profile)
    strange = np.full((1, 16), 1e3, np.float32)
    assert method_of(profile).classify(strange, profile.model).rejected.all()


@pytest.mark.parametrize("classes", [2, 4])
def test_the_svm_agrees_with_scikit_learn(classes):
    labels = np.arange(400) % classes
    features = np.random.default_rng(0).normal(size=(400, 4)) + 2 * np.eye(4)[labels]
    svm, expected = (
        find_model("svm", False),
        SVC(gamma=0.25).fit(features, labels).predict(features),
    )
    assert np.mean(svm.run(features, svm.fit(features, labels)).argmax(axis=1) == expected) > 0.99


def test_a_network_is_stored_whole_and_runs_without_scikit_learn(taught, later, tmp_path):
    path = save_network(tmp_path / "net.onnx", taught)
    profile = myoros.train(taught, myoros.custom(path, "raw"))
    with pytest.raises(UserError, match="features and window that it was trained on"):
        myoros.train(taught, myoros.custom(path, "raw", window=0.2))
    profile.save(tmp_path / "p")
    path.unlink(), (tmp_path / "weights.data").unlink()
    assert profile.classes == tuple(sorted(taught.classes)) and not profile.doubt
    assert myoros.evaluate(later, tmp_path / "p", skip=0.7).accuracy > 0.9
    assert_blocks_change_nothing(later, profile)
    code = "import myoros, sys; myoros.Profile.load('p')"
    code += "; print({'sklearn', 'pandas'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path) == b"set()\n"


def test_a_network_s_score_is_not_called_held_out(taught, tmp_path):
    method = myoros.custom(save_network(tmp_path / "net.onnx", taught), "raw")
    signal = save_npz(tmp_path / "a.npz", taught)
    said = command("train", signal, "-o", tmp_path / "p", "--method", method).stdout
    assert "may have been trained on" in said and "held-out" not in said
    said = calibration_section(review(taught, Profile.load(tmp_path / "p"))).paragraphs[0]
    assert "may have been trained on" in said and "held-out" not in said


def test_a_slow_model_is_refused_with_its_time(taught, monkeypatch):
    monkeypatch.setattr("time.thread_time", iter(np.arange(100) * 0.04).__next__)
    with pytest.raises(UserError, match=r"takes 40.0 ms.* 25 ms"):
        fit([taught], "custom")


@pytest.mark.parametrize(
    ("model", "options", "message"),
    [
        (make_pipeline(FunctionTransformer(np.tanh), LogisticRegression()), {}, "cannot be stored"),
        (LinearSVC(), {}, "predict_proba"),
        (object(), {}, "no scikit-learn estimator"),
        ("tree", {}, "no model called"),
        ("missing.onnx", {}, "Cannot read"),
        ("ridge", {}, "targets"),
        ("lda", {"output": "axes"}, "gives no axes"),
        ("lda", {"notch": "150"}, "under 98 Hz"),
        ("lda", {"window": 0.02}, "longer"),
    ],
)
def test_what_cannot_work_is_refused_with_the_reason(taught, model, options, message):
    with pytest.raises(UserError, match=message):
        myoros.train(taught, myoros.custom(model, **options))


@pytest.mark.parametrize("model", ["ridge", "forest", make_pipeline(StandardScaler(), Ridge())])
def test_a_regressor_gives_axes_in_the_targets_units(taught, later, model):
    profile = fit([with_targets(taught)], myoros.custom(model, "logrms", output="axes"))
    profile, later = Profile.from_bytes(profile.to_bytes()), with_targets(later)
    assert axes_of(profile)["grip"][2:5] == (-90, 90, 0)
    table = myoros.decode(later, profile).to_dataframe()
    assert np.corrcoef(table.grip, later.targets_at(table["sample"].to_numpy())[:, 0])[0, 1] > 0.5
    assert_blocks_change_nothing(later, profile)
    if model == "ridge":
        assert myoros.compare(later, profile.method, jobs=1).summary()[0]["r2"] > 0.2
        assert not myoros.train(later, profile.method).doubt


def test_lda_goes_on_without_a_dead_electrode(taught, later):
    dead = replace(later, samples=later.samples * (np.arange(8) != 2).astype(np.float32))
    assert myoros.evaluate(dead, myoros.train(taught, "custom"), skip=0.7).accuracy > 0.85
