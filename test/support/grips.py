"""What each real test trial does to a hand that is closed on an object."""

import numpy as np

from cuttings import read
from emg_processing.decoding.pipeline import decide
from emg_processing.learning.training import train
from grasp_fsm.laws import sureness
from grasp_fsm.machine import GraspMachine
from public_data import GRASP_GESTURES, later_blocks

HAND_GESTURES = ["neutral", "open", *GRASP_GESTURES]


def closures(recording, profile, start, seconds=3.0):
    """σ of a hand that was closed when the trial began."""
    machine, rate = GraspMachine(), recording.stream.rate
    machine.follow_profile(profile)
    machine.resume("power", 1.0, 0.0)
    for moment, verdict, drives in decide(recording, profile, start, start + round(seconds * rate)):
        if not moment.doubt:
            best = verdict.name, sureness(verdict.scores)
            yield machine.step(
                verdict.accepted, drives, profile.windowing.hop / rate, False, *best
            ).sigma


def grip_trials(dataset, person, wrist_taught):
    """For each trial, whether a wrist movement kept the grip, and whether an opening let go.

    What does not apply to a trial is NaN.
    """
    calibration, results = read(dataset, person, "train"), []
    classes = [it for it in calibration.classes if wrist_taught or it in HAND_GESTURES]
    profile = train([calibration], classes=classes)
    for recording in later_blocks(dataset, person):
        for start, stop, cue in recording.holds():
            if stop - start < 3 * recording.stream.rate:
                continue
            if cue.name == "open":
                results.append((np.nan, min(closures(recording, profile, start)) < 0.2))
            elif cue.name not in HAND_GESTURES:
                results.append((min(closures(recording, profile, start)) > 0.9, np.nan))
    return np.array(results, float).T
