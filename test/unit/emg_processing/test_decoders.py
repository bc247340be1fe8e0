from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.svm import SVC

from emg_driver.formats import ReadOptions
from emg_driver.sim.forearm import Forearm
from emg_driver.sim.wearer import SimulatedWearer
from emg_processing.decoding.contract import method_of
from emg_processing.decoding.pipeline import Pipeline, decide
from emg_processing.decoding.stages import FeatureStage
from emg_processing.dsp.filters import StreamFilter
from emg_processing.dsp.windows import FLAT, NOT_FINITE
from emg_processing.learning import svm
from emg_processing.learning.evaluation import evaluate
from emg_processing.learning.training import train
from emg_processing.profile import Examples
from emg_runtime.errors import UserError
from emg_runtime.recording import Recording
from emg_runtime.samples import Block, Cue, Stream

CLASSES = ["neutral", "fist", "open"]


def holds(rate=1000, channels=8, mains=50, take=0, classes=CLASSES, effort=0.5):
    """Three simulated rounds of one-second holds."""
    forearm = Forearm(rate, channels, mains, take=take)
    samples = np.concatenate([forearm.contract(rate, name, effort, 0) for name in classes * 3])
    cues = [(index * rate, Cue(name)) for index, name in enumerate(classes * 3)]
    return Recording("simulated holds", samples, Stream(rate, channels, "V"), cues=cues)


@cache
def trained(method):
    return train([holds()], method)


def plain(decisions):
    return [
        (moment, verdict[:4], verdict.scores.tolist(), pair) for moment, verdict, pair in decisions
    ]


@settings(max_examples=25)
@given(
    st.sampled_from(["default", "meattini", "hudgins"]), st.lists(st.integers(0, 4000), max_size=60)
)
def test_any_cutting_into_blocks_gives_the_same_decisions(method, cuts):
    recording = holds(take=1)
    samples = recording.samples[:4000].copy()
    samples[1500:1510, 2], samples[2600:2900] = np.nan, 0
    expected = plain(decide(replace(recording, samples=samples, gaps=[777]), trained(method)))
    edges = sorted([0, 777, *cuts, *range(1000, 1030), 4000])
    pipeline, decisions = Pipeline(trained(method), recording.stream), []
    for start, stop in zip(edges, edges[1:], strict=False):  # noqa: RUF007
        decisions += pipeline.process(Block(samples[start:stop], gap=start == 777), start)
    assert plain(decisions) == expected
    assert {FLAT, NOT_FINITE, ""} <= {moment.doubt for moment, *_ in expected}


def test_no_window_spans_a_gap_or_a_bad_sample():
    recording = holds(take=1)
    recording.samples[3000, 0], recording.samples[5000, 1] = np.inf, 1e30
    recording.gaps, recording.late = [1000], [(7000, 7100)]
    decided = [it.moment.sample for it in decide(recording, trained("default")) if it.verdict.name]
    for start, stop in [(1000, 1000), (3000, 3001), (5000, 5001), (7000, 7100)]:
        assert stop + 259 <= min(sample for sample in decided if sample >= start) < stop + 285


@pytest.mark.parametrize(
    ("rate", "channels"), [(200, 8), (1926, 1), (4000, 2), (500, 20), (1000, 64)]
)
def test_rates_and_channel_counts(rate, channels):
    profile = train([holds(rate, channels)])
    assert profile.windowing.window <= 0.26 * rate and profile.windowing.hop <= 0.025 * rate
    assert len(profile.model["weights"]) <= 800
    assert (profile.drives is not None) == (channels >= 2)
    assert evaluate([holds(rate, channels, take=1)], profile).accuracy > 0.9


@pytest.mark.parametrize("method", ["default", "meattini"])
def test_slow_envelopes(method):
    def envelope(take):
        raw = holds(take=take)
        level = np.abs(np.diff(raw.samples, axis=0, prepend=raw.samples[:1]))
        cues = [(row // 50, cue) for row, cue in raw.cues]
        stream = Stream(20, 8, "V", "envelope")
        return Recording("simulated", level.reshape(-1, 50, 8).mean(axis=1), stream, cues=cues)

    profile = train([envelope(0)], method)
    assert (profile.windowing.highpass, profile.windowing.notches) == (0, ())
    assert evaluate([envelope(1)], profile).accuracy > 0.9


@pytest.mark.parametrize("mains", [50, 60])
@pytest.mark.parametrize("method", ["default", "meattini"])
def test_hum_and_offset_are_removed(method, mains):
    windowing = train([holds(mains=mains)], method).windowing
    hum = 1000 + np.sin(2 * np.pi * mains * np.arange(3000) / 1000)
    filtered = StreamFilter(1000, windowing.highpass, windowing.notches).process(hum[None])
    assert np.abs(filtered).max() < 1.5
    assert np.abs(filtered[:, 2000:]).max() < 0.01


def test_meattini_is_rms_of_filtered_windows_without_overlap():
    recording, profile = holds(), trained("meattini")
    centred = recording.samples.astype(float) - recording.samples[0]
    notched = signal.lfilter(*signal.iirnotch(50, 30, fs=1000), centred, axis=0)
    filtered = signal.lfilter(*signal.butter(2, 20, "highpass", fs=1000), notched, axis=0)
    expected = np.sqrt(np.square(filtered).reshape(-1, 200, 8).mean(axis=1))
    frames = FeatureStage(profile, recording.stream, "").process(Block(recording.samples), 0)
    assert np.array([frame.features for frame in frames]) == pytest.approx(expected, rel=1e-4)
    unmixed = profile.drives.unmixing @ profile.drives.synergies
    assert profile.drives.synergies.min() >= 0
    assert unmixed == pytest.approx(np.diag(np.diag(unmixed)), abs=1e-6)


def test_hudgins_is_the_four_features_with_plain_lda():
    profile, windows = trained("hudgins"), np.random.default_rng(0).normal(size=(3, 8, 250))
    steps = np.diff(windows)
    expected = [
        np.abs(windows).mean(axis=-1),
        np.abs(steps).sum(axis=-1),
        np.count_nonzero(np.diff(np.sign(windows)), axis=-1),
        np.count_nonzero(np.diff(np.sign(steps)), axis=-1),
    ]
    assert method_of(profile).statistics(windows) == pytest.approx(np.stack(expected, 1), rel=1e-5)
    random, labels = np.random.default_rng(1), np.arange(300) % 3
    points = random.normal(size=(300, 4, 2)) + labels[:, None, None] / 2
    model = method_of(profile).fit(Examples(points, labels, labels, labels))
    rows = points.reshape(300, -1)
    oracle = LinearDiscriminantAnalysis(solver="lsqr").fit(rows, labels).predict_proba(rows)
    assert method_of(profile).classify(rows, model).scores == pytest.approx(oracle, abs=1e-4)


def test_the_filter_is_scipy_s_from_block_to_block():
    stream_filter, samples = StreamFilter(1000, 20, [50]), holds().samples.T.astype(float)
    parts = [stream_filter.process(it) for it in np.split(samples - samples[:, :1], 3, axis=1)]
    sections = [signal.butter(2, 20, "highpass", fs=1000), signal.iirnotch(50, 30, fs=1000)]
    expected = signal.sosfilt([np.concatenate(it) for it in sections], samples - samples[:, :1])
    assert np.hstack(parts) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("classes", [2, 5])
def test_the_svm_in_numpy_votes_like_libsvm(classes):
    random = np.random.default_rng(0)
    labels = np.arange(300) % classes
    points, probes = random.normal(size=(2, 300, 4)) + labels[:, None] * 0.7
    model = svm.fit(points, labels)
    standard = [(it - model["centre"]) / model["spread"] for it in (points, probes)]
    expected = SVC(gamma="auto").fit(standard[0], labels).predict(standard[1])
    assert (svm.classify(probes, model).scores.argmax(axis=1) == expected).all()


def test_rejects_what_it_was_not_taught_but_not_a_stronger_effort(profile):
    untaught = evaluate([holds(take=5, classes=["fist", "pronation", "radial"])], profile, skip=0.2)
    assert min(untaught.untaught_rejected.values()) > 0.9
    assert evaluate([holds(take=5, effort=0.9)], profile, skip=0.3).rejected < 0.1


@pytest.mark.parametrize("method", ["default", "meattini"])
def test_the_flexor_is_the_drive_of_the_fist(method):
    decisions = {it.moment.sample: it.drives for it in decide(holds(take=1), trained(method))}
    rest, fist, opened = decisions[999], decisions[1999], decisions[2999]
    assert max(rest) < 0.05 and fist[0] - fist[1] > 0.4 and opened[1] - opened[0] > 0.4


def test_millivolts_decode_like_volts():
    volts = holds(take=1)
    millivolts = replace(volts, samples=volts.samples * 1000, stream=Stream(1000, 8, "mV"))
    names = [
        [it.verdict.name for it in decide(each, trained("default"))] for each in (volts, millivolts)
    ]
    assert names[0] == names[1]


@pytest.mark.parametrize(
    "stream",
    [Stream(200, 8), Stream(1000, 4), Stream(1000, 8, "counts"), Stream(1000, 8, "V", "envelope")],
)
def test_a_profile_that_does_not_fit_is_refused(stream):
    with pytest.raises(UserError, match="trained on 8 raw channels at 1000 Hz in V"):
        Pipeline(trained("default"), stream)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"classes": ["fist"]}, "two classes"),
        ({"classes": ["fist", "wave"]}, "'wave'"),
        ({"method": "magic"}, "meattini"),
        ({"mains": 55}, "50 or 60"),
    ],
)
def test_training_says_what_is_wrong(options, message):
    with pytest.raises(UserError, match=message):
        train([holds()], **options)


def test_the_simulated_wearer_is_seeded():
    def first_block(address):
        return SimulatedWearer(address, ReadOptions()).read().samples

    assert (first_block("seed=1") == first_block("seed=1")).all()
    assert (first_block("seed=1") != first_block("seed=2")).any()
