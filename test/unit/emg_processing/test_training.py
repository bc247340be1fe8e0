"""Onsets, repetitions that are made again, and the drives' factorisation. All simulated."""

from dataclasses import replace

import numpy as np
import pytest
from sklearn.decomposition import NMF

from cued_rounds import RATE, rounds, session
from emg_processing.learning.drives import fit_drives
from emg_processing.learning.evaluation import evaluate
from emg_processing.learning.examples import read_repetitions
from emg_processing.learning.onsets import follow_signal
from emg_processing.learning.repetitions import latest_repetitions
from emg_processing.learning.training import train
from emg_processing.profile import Profile
from emg_runtime.errors import UserError
from emg_runtime.samples import Cue


@pytest.mark.parametrize("late", [-0.3, 0.0, 0.45, 0.9])
def test_cues_move_to_the_onset_and_the_release(late):
    cued = session(rounds("fist", "open"), late)
    pairs = list(zip(cued.holds(), follow_signal(cued).holds(), strict=True))[1:]
    for (before, _, cue), (after, _, same) in pairs:
        fading = 0.3 if cue.name == "neutral" else 0.05
        assert same == cue and late - 0.02 <= (after - before) / RATE <= late + fading


def test_a_cue_that_was_not_followed_stays_where_it_is():
    cued = session([(Cue(name), "neutral") for name in ("neutral", "fist", "neutral")])
    assert follow_signal(cued).holds() == cued.holds()


def test_a_trial_that_opens_with_another_gesture_loses_its_label_there():
    cued = session([(Cue("open"), "open"), (Cue("fist"), "fist")], late=0.5)
    cued.gaps = [2 * RATE]
    assert follow_signal(cued).holds()[1][0] == pytest.approx(2.55 * RATE, abs=0.1 * RATE)


def test_bad_samples_at_a_cue_leave_it_alone():
    cued = session(rounds("fist", repeat=1), late=0.3)
    cued.samples[2 * RATE + 10] = np.nan
    assert follow_signal(cued).holds()[1][0] == 2 * RATE


@pytest.mark.parametrize("method", ["default", "meattini"])
def test_a_late_wearer_trains_as_well_as_a_prompt_one(method):
    profile = train([session(rounds("fist", "open"), late=0.9)], method)
    result = evaluate([session(rounds("fist", "open", repeat=1), take=1)], profile, skip=0.3)
    assert result.accuracy > 0.98


def test_a_later_take_replaces_the_earlier_one_and_only_its_own_rest():
    steps = rounds("fist", "open")
    steps[3] = (Cue("fist", 2), "open")  # A mistake.
    steps += [(Cue(), "neutral"), (Cue("fist", 2), "fist"), (Cue("neutral", 2), "neutral")]
    recording = session(steps)
    kept = [start // (2 * RATE) for start, _, _ in latest_repetitions(recording).holds()]
    assert kept == [0, 1, 2, *range(5, 13), 14, 15]
    assert evaluate([recording], train([recording]), skip=0.3).accuracy > 0.98


def test_uncounted_cues_and_other_recordings_replace_nothing():
    plain = session([(Cue(name), name) for name in ("fist", "neutral", "fist", "neutral")])
    assert latest_repetitions(plain).holds() == plain.holds()
    counted = session(rounds("fist", repeat=1))
    once, twice = (train([counted] * count).about["windows"] for count in (1, 2))
    assert twice == [2 * count for count in once]


def test_a_cue_with_a_purpose_teaches_no_class():
    steps = [*rounds("fist"), (Cue("open", 1, 1.0, "maximal"), "open")]
    assert train([session(steps)]).classes == ("neutral", "fist")


def test_windows_with_an_electrode_fault_are_left_out():
    recording = session(rounds("fist"))
    profile, broken = train([recording]), replace(recording, samples=recording.samples.copy())
    broken.samples[3 * RATE : round(3.2 * RATE), 4] = 0
    whole, rest = (list(read_repetitions(it, profile))[1] for it in (recording, broken))
    assert len(rest.seconds) < len(whole.seconds)
    assert rest.rms[rest.steady, 4].min() >= 0.99 * whole.rms[whole.steady, 4].min()


def test_the_synergies_span_the_plane_of_scikit_learns_nmf():
    random = np.random.default_rng(0)
    synergies, efforts = random.random((2, 8)), random.random((2, 100, 1))
    closing, opening = efforts * synergies[:, None] + 0.05 * random.random((2, 100, 8))
    ours = fit_drives(closing, opening, np.empty(0), published=True).synergies
    theirs = NMF(2, max_iter=5000).fit(np.vstack([closing, opening])).components_.T
    assert ours.min() >= 0
    assert ours @ np.linalg.pinv(ours) == pytest.approx(theirs @ np.linalg.pinv(theirs), abs=1e-3)


@pytest.mark.parametrize("method", ["default", "kim"])
def test_a_calibration_at_chance_is_doubted_and_a_good_one_is_not(calibration, method):
    assert not train([calibration], method).doubt
    noise = np.random.default_rng(0).normal(0, 1e-5, calibration.samples.shape).astype("f")
    profile = Profile.from_bytes(train([replace(calibration, samples=noise)], method).to_bytes())
    assert profile.held_out_accuracy < 0.35
    with pytest.raises(UserError, match="held-out"):
        profile.check_drivable("it")
