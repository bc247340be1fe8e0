"""The headline targets, on people's recordings. benchmarks/accuracy.py has the whole tables."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from cuttings import cut, read, without_first
from emg_processing.adaptation import adapt, adapt_to_donors, gather_donors
from emg_processing.learning.evaluation import evaluate
from emg_processing.learning.training import train
from grips import grip_trials
from harness import needs_data
from public_data import GRASP_GESTURES, grasps_made, later_blocks, people, splice_grasps
from robot_bringup.decoding import decode

pytestmark = needs_data
MOTIONS = ["flexion", "extension", "fist", "open"]
SEVEN = ["neutral", "radial", "ulnar", *MOTIONS]


@cache
def trained(dataset, person):
    return train([read(dataset, person, "train")])


@cache
def bank():
    donors = [read("myo_donors", person, "train") for person in people("myo_donors")]
    return gather_donors(donors, donors[0])


def sample_of(recording, gestures, seconds=0.6):
    """The middle of each repetition, which is quicker to decode than the whole."""
    return [cut(recording, gestures, seconds, repetition, skip=2) for repetition in range(4)]


@pytest.mark.parametrize(("dataset", "target"), [("myo", 0.985), ("3dc", 0.94)])
def test_accuracy_on_later_blocks(dataset, target):
    results = [evaluate(later_blocks(dataset, it), trained(dataset, it)) for it in people(dataset)]
    assert np.mean([result.accuracy for result in results]) >= target


def test_all_six_people_make_all_three_grasps():
    successes = 0
    for person in people("3dc"):
        steps = decode(splice_grasps(later_blocks("3dc", person)[0]), trained("3dc", person))
        made = grasps_made((grasp.state, grasp.sigma) for _, grasp in steps)
        successes += [name for name, sigma in made if sigma > 0.8] == [*GRASP_GESTURES.values()]
    assert successes == 6


@pytest.mark.parametrize("dataset", ["myo", "3dc"])
@pytest.mark.parametrize(("taught", "target"), [(True, 0.97), (False, 0.9)])
def test_a_grip_survives_the_wrist_and_an_open_hand_releases_it(dataset, taught, target):
    kept, released = np.concatenate([grip_trials(dataset, it, taught) for it in people(dataset)], 1)
    assert np.nanmean(kept) >= target and np.nanmean(released) >= 0.97


@pytest.mark.parametrize(
    ("shown", "seconds", "classes", "target"),
    [(["ulnar"], 2, MOTIONS, 0.87), (MOTIONS[:2], 1, MOTIONS, 0.95), (SEVEN, 1, SEVEN, 0.96)],
)
def test_a_new_wearer_with_donors(shown, seconds, classes, target):
    scores = []
    for person in people("myo"):
        result = adapt_to_donors(cut(read("myo", person, "train"), shown, seconds), bank(), classes)
        later = sample_of(read("myo", person, "test0"), classes)
        scores.append(evaluate(later, result.profile).accuracy)
    assert np.mean(scores) >= target


def test_a_turned_band():
    scores = []
    for person in people("shift"):
        shown = cut(read("shift", person, "shifted1"), ["extension"], 2)
        profile = adapt(shown, trained("shift", person)).profile
        later = [read("shift", person, "shifted3")]
        scores.append(evaluate(later, profile).accuracy)
    assert np.mean(scores) >= 0.93 and min(scores) >= 0.8


@pytest.mark.parametrize("person", ["p01", "p05", "p19"])
def test_a_gesture_that_fits_a_wrong_pose_is_not_sure(person):
    shown = cut(read("shift", person, "shifted1"), ["flexion"], 2)
    for samples in (shown.samples, np.roll(shown.samples[:, ::-1], 3, axis=1)):
        assert adapt(replace(shown, samples=samples), trained("shift", person)).profile.doubt


def test_adapting_a_band_that_has_not_moved_costs_under_a_point():
    losses = []
    for person in people("myo"):
        old, later = trained("myo", person), sample_of(read("myo", person, "test1"), SEVEN)
        new = adapt(cut(read("myo", person, "test0"), ["extension"], 2), old).profile
        losses.append(evaluate(later, old).accuracy - evaluate(later, new).accuracy)
    assert np.mean(losses) < 0.01


def test_untaught_gestures_are_rejected():
    shares, taught = [], ["neutral", "open", *GRASP_GESTURES]
    for person in people("3dc"):
        recording, later = read("3dc", person, "train"), read("3dc", person, "test")
        cues = [
            (row, cue if cue.name in taught else replace(cue, name=""))
            for row, cue in recording.cues
        ]
        profile = train([replace(recording, cues=cues)])
        shares.append(
            evaluate([cut(later, later.classes, 3, skip=0.5)], profile).untaught_rejected_at_90
        )
    assert np.mean(shares) >= 0.88


def test_few_wrong_activations_in_continuous_use():
    """On one of the people whom the data's authors recommend."""
    old, later = (
        train([read("continuous", "p45612", "take1")]),
        read("continuous", "p45612", "take2"),
    )
    profile = adapt(cut(later, ["extension"], 2, skip=1), old).profile
    made = evaluate([without_first(later, "extension")], profile).transitions
    assert made.delay <= 0.2 and made.reached >= 0.9 and made.wrong_per_minute <= 2
