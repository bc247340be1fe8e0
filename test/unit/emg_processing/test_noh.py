"""Quasi-tension, the onset, the two classifiers, and the order of the force rig."""

from dataclasses import replace
from itertools import groupby

import numpy as np
import pytest
from scipy import signal

from emg_driver.formats import ReadOptions, read_recording
from emg_driver.sim.wearer import SimulatedWearer
from emg_processing.decoding.stages import FeatureStage
from emg_processing.learning.evaluation import evaluate
from emg_processing.learning.training import train
from emg_processing.methods.noh import tension
from emg_processing.methods.noh.method import NohDecoder
from emg_processing.profile import Profile
from emg_runtime.errors import UserError
from emg_runtime.samples import Cue
from grasp_fsm.force_sequence import ForceSequence, ForceSettings, Grip
from harness import needs_data
from public_data import DATA

GRIPS = [("cylindrical", "high"), ("tripodal", "low"), ("parallel", "medium")]


@pytest.fixture(scope="module")
def wearer():
    return SimulatedWearer("", ReadOptions(rate=200))


@pytest.fixture(scope="module")
def lesson(wearer):
    return wearer.perform("noh")


@pytest.fixture(scope="module")
def noh(lesson):
    return Profile.from_bytes(train([lesson], "noh").to_bytes())


def readings(recording, profile, size=500):
    features, stage, first = FeatureStage(profile, recording.stream, ""), NohDecoder(profile), 0
    for block in recording.blocks(size):
        yield from (stage.read(it.moment, it.features) for it in features.process(block, first))
        first += len(block.samples)


def grips(recording, profile):
    sequence = ForceSequence()
    made = [sequence.step(it.movement, it.level, it.seconds) for it in readings(recording, profile)]
    return [grip[:2] for grip, _ in groupby(made)]


def contract(sequence, movement, level, seconds=1.5):
    for elapsed in np.arange(0.025, seconds, 0.025):
        sequence.step(*((movement, level) if elapsed >= 0.45 else ("", "")), elapsed)
    return sequence.step("", "", 0.0)


def test_quasi_tension_is_the_published_filter():
    rate, hop = 1000, 25
    step = np.r_[np.zeros(hop), np.ones(2000)]
    smooth = tension.QuasiTension(rate)
    means = np.array([smooth.step(it[None])[:, 0] for it in step.reshape(-1, hop)])[1:]
    _, exact = signal.step(([36.84], [1, 27.32, 178.4]), T=(np.arange(2000) + 0.5) / rate)
    assert means[:, tension.MAV] == pytest.approx(exact.reshape(-1, hop).mean(axis=1), abs=5e-4)
    assert means[-1] == pytest.approx([0.2065, 0.2065**2, 0, 1], abs=1e-4)


def test_an_onset_takes_both_thresholds():
    assert tension.first_threshold(145.22, 12.31) == pytest.approx(78.77, abs=0.01)
    contraction = tension.Contraction(np.array([2.0]), 0.5, 0.025)
    above, below = np.array([[1.2], [2.0], [0.1], [9.0]]), np.full((4, 1), 0.9)
    for means in [above] * 17 + [below] + [above] * 17:
        contraction.step(means)
        assert not contraction.has_begun
    contraction.step(above)
    assert contraction.has_begun
    assert contraction.features()[:, 0] == pytest.approx([0.6, 0.5, 0.05, 1.5])


def test_tension_is_normalised_to_70_percent_of_the_maximal_contractions(lesson, noh):
    maximal = replace(lesson, samples=lesson.samples[: 18 * 200])
    peaks = np.max([it.tension for it in readings(maximal, noh) if len(it.tension)], axis=0)
    assert peaks == pytest.approx(1 / 0.7, rel=0.02)


def test_the_simulated_wearer_grips_each_grasp_at_its_level(wearer, noh):
    expected = [step for grasp, level in GRIPS for step in [(grasp, ""), (grasp, level), ("", "")]]
    assert grips(wearer.perform("forces", take=2), noh) == [("", ""), *expected]


def test_how_the_blocks_are_cut_changes_no_reading(wearer, noh):
    recording = wearer.perform("forces", take=2)
    recording.samples = recording.samples[:1000]
    one, other = ([it.verdict[:4] for it in readings(recording, noh, size)] for size in (3, 999))
    assert one == other and any(it[3] == "fist" for it in one)


def test_levels_and_maximal_contractions_may_be_plain_labels(lesson, noh):
    def plain(cue):
        level = {0.15: "low", 0.4: "medium", 0.8: "high"}.get(cue.effort)
        return Cue(cue.purpose or level or cue.name)

    profile = train([replace(lesson, cues=[(row, plain(cue)) for row, cue in lesson.cues])], "noh")
    assert profile.classes[-3:] == ("low", "medium", "high")
    assert all(
        np.array_equal(profile.model[key], it)
        for key, it in noh.model.items()
        if key.startswith(("scale", "force"))
    )


def test_a_gesture_that_never_leaves_rest_is_refused_by_name(lesson):
    short = replace(lesson, samples=lesson.samples.copy())
    for start, stop, cue in short.holds():
        if cue.name == "open":
            short.samples[start:stop] = short.samples[: stop - start]
    with pytest.raises(UserError, match="No hold of 'open'"):
        train([short], "noh")


def test_the_movement_comes_first_and_each_contraction_counts_once():
    sequence = ForceSequence()
    assert contract(sequence, "", "high") == Grip()
    assert contract(sequence, "fist", "", seconds=0.4) == Grip()
    assert contract(sequence, "flexion", "", seconds=0.6) == Grip("tripodal")
    assert contract(sequence, "fist", "high", seconds=9) == Grip("cylindrical")
    assert contract(sequence, "fist", "") == Grip("cylindrical")
    assert contract(sequence, "", "medium") == Grip("cylindrical", "medium", 1, 0.25)
    assert contract(sequence, "flexion", "low").level == "medium"
    assert contract(sequence, "fist", "high") == Grip("cylindrical", "high", 1, 1)
    assert contract(sequence, "open", "") == Grip()


def test_a_contraction_that_doubt_interrupts_does_not_count_twice():
    sequence = ForceSequence()
    assert sequence.step("fist", "high", 1.0) == sequence.hold() == Grip("cylindrical")
    assert contract(sequence, "fist", "high") == Grip("cylindrical")
    assert contract(sequence, "fist", "high").level == "high"


@pytest.mark.parametrize("settings", [{"select": ["fist"]}, {"stiffness": [1.0]}])
def test_wrong_settings_are_refused(settings):
    with pytest.raises(UserError, match=next(iter(settings))):
        ForceSequence(ForceSettings(**settings))


@needs_data
def test_noh_tells_a_real_wearer_s_movements_apart():
    training, test = (read_recording(DATA / f"myo/male0_{it}.npz") for it in ("train", "test0"))
    profile = train([training], "noh", ["fist", "open", "flexion", "extension", "neutral"])
    assert evaluate([test], profile).accuracy > 0.9
