"""The simulated wearer, making brief gestures within longer trials."""

from dataclasses import replace
from functools import cache

import numpy as np

from emg_driver.sim.forearm import Forearm
from emg_processing.learning.training import train
from emg_runtime.recording import Recording
from emg_runtime.samples import SIMULATED, Cue, Stream

STREAM = Stream(200.0, 8, "V")
WAKE = "pinch"


def trials(names, take=1):
    """Trials of 2 s, each with 0.6 s of its gesture, and labelled throughout."""
    forearm, pieces = Forearm(STREAM.rate, 8, 50, 0, take, 0.0), []
    for name in names:
        for count, gesture in ((100, "neutral"), (120, name), (180, "neutral")):
            pieces.append(forearm.contract(count, gesture, 0.5, 0.0))
    cues = [(400 * index, Cue(name)) for index, name in enumerate(names)]
    return Recording("trials", np.concatenate(pieces), STREAM, cues=cues, origin=SIMULATED)


def unlabelled(names, take):
    return replace(trials(names, take), cues=[])


def calibration():
    return trials(["neutral", "fist", "open", WAKE] * 6)


@cache
def wakeful_profile():
    return train([calibration()], wake=WAKE, ignore=[unlabelled(["extension"] * 4, 5)])
