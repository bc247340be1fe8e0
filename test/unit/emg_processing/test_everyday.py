"""Brief gestures, movements to ignore, the wake gesture, and drives that NMF cannot find."""

import csv
from dataclasses import replace
from itertools import groupby

import numpy as np
import pytest

from brief_wearer import WAKE, calibration, trials, unlabelled, wakeful_profile
from emg_driver.formats import ReadOptions
from emg_driver.protocol import load_protocol
from emg_driver.sim.wearer import SimulatedWearer
from emg_processing.adaptation import adapt
from emg_processing.decoding.pipeline import Pipeline, decide
from emg_processing.decoding.rejections import Rejections
from emg_processing.learning.brief import brief_trials
from emg_processing.learning.drives import fit_drives
from emg_processing.learning.everyday import ignoring
from emg_processing.learning.training import train
from emg_processing.profile import Profile
from emg_runtime.errors import UserError
from emg_runtime.safety.engagement import ENABLE, STOP, Event, Machine
from emg_runtime.samples import Block
from grasp_fsm.settings import GraspSettings
from harness import myoros, save_npz
from myoros import live
from robot_bringup.daily_use import daily_use
from robot_bringup.decoding import decode

LATER = ["fist", "open", WAKE] * 3


def test_the_active_part_of_a_trial_is_found_and_a_hold_is_left_alone():
    found = brief_trials(trials(["neutral", "fist", "open"]))
    assert [(it.onset % 400, it.release % 400) for it in found] == [
        (pytest.approx(105, abs=25), pytest.approx(225, abs=25))
    ] * 2
    assert not brief_trials(SimulatedWearer().perform("quick"))


def test_brief_gestures_and_the_wake_gesture_come_out_right_from_a_stored_profile():
    profile = Profile.from_bytes(wakeful_profile().to_bytes())
    assert (profile.classes, profile.brief) == (("neutral", "fist", "open"), ("fist", "open"))
    result = daily_use([trials(LATER, 2), unlabelled(["extension", "neutral"] * 2, 3)], profile)
    assert (result.trials, result.right, result.woke) == (6, 1, 1)
    assert result.false_per_minute == result.false_wakes_per_hour == result.slips_per_minute == 0


def test_a_movement_that_passed_for_a_gesture_is_ignored_once_taught():
    def movement(take):  # A fist with one muscle far stronger.
        made = unlabelled(["fist"] * 4, take)
        return replace(made, samples=made.samples * np.float32([1.9, 1, 1, 1, 1, 1, 1, 1]))

    plain = train([calibration()])
    assert daily_use([movement(3)], plain).false_per_minute > 0
    taught, _ = ignoring(plain, [movement(4)])
    result = daily_use([movement(3), trials(LATER, 2)], taught)
    assert (result.false_per_minute, result.right) == (0, 1)


def test_a_real_gesture_cannot_be_taught_away():
    taught = wakeful_profile()
    for lesson in (unlabelled(["fist"] * 4, 4), unlabelled(["fist"] * 12, 7), calibration()):
        taught, spared = ignoring(taught, [lesson])
    assert "fist" in spared and daily_use([trials(LATER, 2)], taught).right == 1


def test_a_turned_band_keeps_what_was_learned():
    def turned(recording):
        return replace(recording, samples=np.roll(recording.samples, 2, axis=1))

    result = adapt(turned(trials(["neutral", *LATER[:3]], 6)), wakeful_profile())
    later = [turned(trials(LATER, 2)), turned(unlabelled(["extension"] * 2, 3))]
    use = daily_use(later, Profile.from_bytes(result.profile.to_bytes()))
    assert (result.rotation, result.notes) == (90, ())
    assert (use.right, use.woke, use.false_per_minute) == (1, 1, 0)


def test_the_wake_gesture_needs_no_block_size_and_outlives_an_electrode():
    recording, profile = trials(["neutral", WAKE, WAKE], 2), wakeful_profile()
    recording.samples[:, 3] = 0
    whole = [it for it in decide(recording, profile) if it.verdict.accepted == WAKE]
    pipeline, rows = Pipeline(profile, recording.stream), range(0, len(recording), 7)
    cut = [it for row in rows for it in pipeline.process(Block(recording.samples[row:][:7]), row)]
    assert [it.moment.dropped for it in whole] == [(3,), (3,)]
    assert [it.moment for it in cut if it.verdict.accepted == WAKE] == [it.moment for it in whole]


def test_asleep_moves_nothing_and_keeps_the_grip():
    names = ["fist", "fist", WAKE, "fist", "fist", WAKE, "open", "open", WAKE, "open"]
    steps = list(decode(trials(names, 2), wakeful_profile(), GraspSettings(select_dwell=0.2)))
    sigma = {it.moment.sample // 400: grasp.sigma for it, grasp in steps}
    assert {grasp.state for it, grasp in steps if it.moment.sample < 1200} == {"selecting"}
    assert sigma[4] > 0.2 and sigma[4] == sigma[7] and sigma[9] < sigma[7]


def test_decode_and_a_live_device_accept_nothing_while_asleep(tmp_path):
    signal = save_npz(tmp_path / "a.npz", trials(["fist", WAKE, "fist", WAKE, "fist"], 2))
    wakeful_profile().save(profile := tmp_path / "p")
    myoros("decode", signal, "--profile", profile, "-o", tmp_path / "a.csv")
    with (tmp_path / "a.csv").open() as file:
        rows = [(it["awake"] == "1", it["accepted"]) for it in csv.DictReader(file)]
    assert [awake for awake, _ in groupby(it[0] for it in rows)] == [False, True, False]
    assert {it for it in rows if it[1]} == {(True, "fist"), (True, "neutral")}
    with live(f"replay:{signal}", profile, speed=0) as decisions:
        verdicts = [it.verdict for it in decisions if not it.moment.doubt]
    assert [(it.awake, it.accepted) for it in verdicts] == rows


def test_the_wake_gesture_never_ends_a_stop_and_enable_leaves_it_asleep():
    machine = Machine()
    machine.engagement.use_wake("snap")
    states = [machine.engagement.state]
    for what in ("fist", "snap", STOP, "snap", ENABLE, "profile", "snap", "snap"):
        if what in (STOP, ENABLE):
            machine.apply(Event(0, what, {}))
        elif what == "profile":
            machine.interrupt()
        else:
            machine.hear(what)
        machine.engagement.step(True, False, 0.3)
        states.append(machine.engagement.state)
    assert " ".join(states) == "asleep asleep engaged stopped stopped asleep asleep engaged asleep"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"wake": "snap"}, "No recording has the class 'snap'"),
        ({"wake": "fist"}, "closes or opens the hand"),
        ({"wake": "neutral"}, "is rest"),
        ({"wake": WAKE, "method": "meattini"}, "default method"),
        ({"wake": WAKE}, "2 usable repetitions"),
    ],
)
def test_a_wake_gesture_that_cannot_work_is_refused(options, words):
    with pytest.raises(UserError, match=words):
        train([trials(["neutral", "fist", "open", WAKE] * 2)], **options)


def test_nothing_is_learned_from_a_flat_signal():
    flat = unlabelled(["fist"], 2)
    with pytest.raises(UserError, match="no usable signal"):
        ignoring(wakeful_profile(), [replace(flat, samples=0 * flat.samples)])


@pytest.mark.parametrize("key", ["wake", "rivals", "ignored", "groups"])
def test_a_profile_with_cut_everyday_windows_is_refused(key):
    profile = wakeful_profile()
    broken = replace(profile, everyday=profile.everyday | {key: profile.everyday[key][..., :1]})
    with pytest.raises(UserError, match="damaged"):
        Profile.from_bytes(broken.to_bytes())


def test_drives_survive_an_artefact_but_need_two_patterns():
    noise = np.random.default_rng(0).uniform(0.9, 1.1, (3, 100, 4))
    closing, opening, rest = noise * np.array([[5, 4, 3, 3], [3, 3, 4, 5], [1, 1, 1, 1]])[:, None]
    assert fit_drives(closing, closing[::-1], rest, False) is None
    closing[:3] *= [1, 200, 1, 200]
    opening[:3] *= [1, 200, 1, 200]
    drives = fit_drives(closing, opening, rest, False)
    made = [drives(np.median(it, axis=0)) for it in (closing, opening, rest)]
    assert np.allclose(made, [(0.85, 0), (0, 0.85), (0, 0)], atol=0.2)


def test_mostly_rejected_contractions_are_noticed_and_forgotten():
    watch = Rejections()

    def contract(accepted):
        for window in [("fist", not accepted, accepted)] * 8 + [("neutral", False, "neutral")] * 4:
            watch.step(*window, 0.1)
        return watch.mostly

    assert [contract("") for _ in range(4)] == [False, False, False, True]
    assert [contract("fist") for _ in range(3)] == [True, True, False]


def test_the_protocol_in_arm_positions_trains():
    assert sum(it.cue.purpose.startswith("position") for it in load_protocol("positions")) == 4
    profile = train([SimulatedWearer("", ReadOptions(200)).perform("positions")])
    assert len(profile.classes) == 5 and not profile.doubt
