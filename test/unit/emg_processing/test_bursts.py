"""The three fits, burst detection, and the decoders mbes and bursts."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from emg_driver.formats import ReadOptions, read_recording
from emg_driver.sim.bursts import SimulatedBursts
from emg_processing.decoding.pipeline import Pipeline, decide
from emg_processing.learning.evaluation import evaluate
from emg_processing.learning.training import train
from emg_processing.methods.bursts.curves import fit_curves
from emg_processing.methods.bursts.mbes import GESTURES
from emg_processing.profile import Profile
from emg_processing.profile.registry import make_method
from emg_runtime.errors import UserError
from emg_runtime.recording import Recording
from emg_runtime.samples import Block, Cue, Stream
from harness import needs_data
from public_data import DATA
from scipy_fits import MODELS, many_start_r_squared

SENSOR = Stream(75.0, 1, "V", "envelope")
X = np.linspace(0, 1, 90)
BELL = 0.1 * np.exp(-np.square((X - 0.5) / 0.3))


def signal(*bursts, stream=SENSOR, gain=1.0, offset=0.0, **events):
    """Bursts at 75 Hz, each after three seconds of rest."""
    pieces = [piece for burst in [*bursts, []] for piece in (np.zeros(225), burst)]
    level = np.concatenate(pieces)
    level += np.random.default_rng(0).uniform(0.001, 0.002, len(level))
    return Recording("bursts", np.float32(gain * level + offset)[:, None], stream, **events)


def verdicts(recording, profile=None):
    profile = profile or make_method("mbes", recording.stream).untrained()
    return [decision.verdict for decision in decide(recording, profile)]


def accepted(recording, profile=None):
    return [verdict.accepted for verdict in verdicts(recording, profile)]


@pytest.fixture(scope="module")
def own_bursts():
    return train([SimulatedBursts().perform("mbes")], "bursts")


@pytest.mark.parametrize(
    ("curve", "parameters"),
    [
        (0, (1, -3, -1, -15)),
        (0, (2, 1, -2, 0.5)),
        (0, (1, -40, 0.01, 4)),
        (1, (0.2, 0.4, 0.3)),
        (1, (1e-6, 0.9, 0.03)),
        (1, (5000, 1.5, 0.8)),
        (2, (1, 40, 32, 7.4)),
        (2, (1, -1, -3, 0.5)),
    ],
)
def test_each_curve_fits_its_own_formula_exactly(curve, parameters):
    burst = MODELS[curve][0](X, *parameters)
    fit = fit_curves(burst)[curve]
    assert fit.r_squared > 1 - 1e-6
    assert np.abs(fit.curve - burst).max() < 1e-3 * burst.max()


@needs_data
def test_the_fits_of_real_bursts_are_as_good_as_scipy_s_from_many_starts():
    recording = read_recording(DATA / "envelope/p05_day2.npz", ReadOptions(channels="1"))
    for start, stop, _ in [it for it in recording.holds() if it[2].name != "neutral"][::12]:
        burst = recording.samples[start:stop:20, 0].astype(float)
        own = [fit.r_squared for fit in fit_curves(burst)]
        assert (many_start_r_squared(burst, 4) - own).max() < 1e-4


@settings(max_examples=25)
@given(arrays(float, st.integers(0, 40), elements=st.floats(-(2**40), 2**40, width=32)))
def test_any_finite_burst_gives_the_same_finite_fits_every_time(burst):
    for one, other in zip(fit_curves(burst), fit_curves(burst), strict=True):
        assert one.r_squared == other.r_squared <= 1
        assert np.isfinite(one.r_squared) and np.isfinite(one.curve).all()


@pytest.mark.parametrize("kind", ["envelope", "raw"])
def test_mbes_needs_no_calibration_for_the_simulated_gestures(kind):
    assert accepted(SimulatedBursts("", ReadOptions(kind=kind)).perform("bursts")) == [*GESTURES]


def test_the_shape_decides_and_neither_strength_nor_length():
    assert accepted(signal(BELL, 15 * BELL, BELL[::3], BELL.repeat(3))) == ["one_by_one"] * 4


def test_a_burst_is_ten_samples_over_the_published_threshold():
    hump = np.hanning(12)[1:-1]
    assert len(verdicts(signal(0.01 + 0.05 * hump))) == 1
    assert not verdicts(signal(0.01 + 0.05 * hump[1:], 0.07 * BELL))
    in_millivolts = signal(BELL, 0.07 * BELL, stream=replace(SENSOR, unit="mV"), gain=1000)
    assert accepted(in_millivolts) == ["one_by_one"]


def test_a_poor_fit_and_an_endless_burst_are_rejected_and_the_next_is_not():
    twice, endless = 0.02 + np.tile(BELL, 2), 0.02 + BELL.repeat(12)
    poor, cut_off, good = verdicts(signal(twice, endless, BELL))
    assert poor.rejected and poor.confidence < 0.9 and not poor.accepted
    assert cut_off.rejected and not cut_off.name
    assert good.accepted == "one_by_one"


def test_a_burst_that_is_not_seen_whole_commands_nothing():
    assert not verdicts(signal(BELL, gaps=[260]))
    assert not verdicts(signal(np.where(np.arange(90) == 30, np.nan, BELL)))
    assert not verdicts(replace(signal(BELL), samples=signal(BELL).samples[250:]))


def test_the_threshold_is_learned_from_rest_where_the_published_one_cannot_serve():
    counts = signal(BELL, BELL, stream=replace(SENSOR, unit="counts"), gain=5000, offset=80)
    assert accepted(counts) == ["one_by_one"] * 2
    offset = signal(BELL, BELL, offset=0.3)
    assert not verdicts(offset)
    assert accepted(offset, train([offset], "mbes")) == ["one_by_one"] * 2
    assert train([signal(BELL)], "mbes").model["threshold"].tolist() == [0.0099, 0.0099]


def test_mbes_gives_a_wearer_s_own_labels_to_the_curves():
    recording = SimulatedBursts().perform("mbes")
    names = {"index": "c", "one_by_one": "a", "all_fingers": "b", "neutral": "neutral"}
    recording.cues = [(row, replace(cue, name=names[cue.name])) for row, cue in recording.cues]
    assert train([recording], "mbes", ["a", "b", "c"]).classes == ("c", "a", "b")
    with pytest.raises(UserError, match="class 'd'"):
        train([recording], "mbes", ["a", "d"])


@settings(max_examples=5)
@given(st.lists(st.integers(0, 900), max_size=8))
def test_how_the_blocks_are_cut_changes_no_decision(own_bursts, cuts):
    recording = SimulatedBursts().perform("bursts", take=2)
    pipeline = Pipeline(own_bursts, recording.stream, "")
    starts = [0, *sorted(cuts)]
    pieces = zip(np.split(recording.samples, starts[1:]), starts, strict=True)
    made = [it for piece, first in pieces for it in pipeline.process(Block(piece), first)]
    whole = list(decide(recording, own_bursts))
    assert len(whole) == 3
    assert [(it.moment, it.verdict[:4]) for it in made] == [
        (it.moment, it.verdict[:4]) for it in whole
    ]


def test_bursts_learns_shapes_that_no_curve_fits_and_rejects_others():
    shapes = {"twice": 0.02 + np.tile(BELL, 2), "flat": np.full(90, 0.1)}
    made = [(name, shape * gain) for gain in (0.9, 1, 1.1) for name, shape in shapes.items()]
    starts = np.cumsum([0] + [225 + len(burst) for _, burst in made]).tolist()
    cues = [(start + 100, Cue(name)) for start, (name, _) in zip(starts, made, strict=False)]
    profile = train([signal(*(burst for _, burst in made), cues=cues)], "bursts")
    profile = Profile.from_bytes(profile.to_bytes())
    later = signal(0.95 * shapes["flat"], 1.2 * shapes["twice"], 9 * BELL[::4])
    assert accepted(later, profile) == ["flat", "twice", ""]


def test_bursts_are_evaluated_one_for_each_cue_and_a_missed_one_is_wrong(own_bursts):
    recording = SimulatedBursts().perform("mbes", take=2)
    start, stop, _ = next(it for it in recording.holds() if it[2].name == "index")
    recording.samples[start:stop] = recording.samples[: stop - start]
    result = evaluate([recording], own_bursts)
    assert (result.windows, result.accuracy) == (18, 17 / 18)
    assert result.untaught_rejected == {"neutral": 1.0}


def test_too_few_bursts_and_arrays_that_do_not_fit_are_refused(own_bursts):
    with pytest.raises(UserError, match="'index' has 1 whole bursts, and needs 2"):
        train([SimulatedBursts().perform("bursts")], "bursts")
    damaged = replace(own_bursts, model=own_bursts.model | {"means": np.zeros((2, 6))})
    with pytest.raises(UserError, match="damaged"):
        Profile.from_bytes(damaged.to_bytes())


def test_a_steered_wearer_makes_one_whole_burst_even_if_told_to_relax_at_once():
    wearer = SimulatedBursts()
    wearer.read()
    wearer.steer("all_fingers", 0.5, 0)
    wearer.steer("neutral", 0.5, 0)
    recording = Recording("", np.concatenate([wearer.read().samples for _ in range(700)]), SENSOR)
    assert accepted(recording) == ["all_fingers"]


@needs_data
def test_bursts_tells_a_real_wearer_s_later_bursts_apart():
    recording = read_recording(DATA / "envelope/p03_day1.npz")
    classes = ["point", "fist", "open"]
    holds = [it for it in recording.holds() if it[2].name in classes]
    early = [[it for it in holds if it[2].name == name][:5] for name in classes]
    taught = {start for own in early for start, _, _ in own}
    cues = [(row, cue if row in taught else Cue()) for row, cue in recording.cues]
    profile = train([replace(recording, cues=cues)], "bursts")
    cues = [(row, Cue() if row in taught else cue) for row, cue in recording.cues]
    result = evaluate([replace(recording, cues=cues)], profile)
    assert result.windows >= 14 and result.accuracy > 0.85
