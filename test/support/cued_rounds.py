"""Unbroken recordings of the simulated wearer, who may react late to each cue."""

import numpy as np

from emg_driver.sim.forearm import Forearm
from emg_runtime.recording import Recording
from emg_runtime.samples import Cue, Stream

RATE = 500


def session(steps, late=0.0, take=0):
    """Two seconds for each cue and what is really made, to which the wearer reacts `late`."""
    forearm, shift = Forearm(RATE, 8, take=take), round(late * RATE)
    pieces = [forearm.contract(RATE, "neutral", 0.5, 0)]
    pieces += [forearm.contract(2 * RATE, made, 0.5, 0) for _, made in steps]
    cues = [(2 * RATE * index, cue) for index, (cue, _) in enumerate(steps)]
    samples = np.concatenate([*pieces, pieces[0]])[RATE - shift :][: 2 * RATE * len(steps)]
    return Recording("simulated", samples, Stream(RATE, 8, "V"), cues=cues)


def rounds(*gestures, repeat=3):
    """Each gesture's rests share their numbers with the other gestures'."""
    steps = [(Cue("neutral"), "neutral")]
    for gesture in gestures:
        for number in range(1, repeat + 1):
            steps += [(Cue(name, number), name) for name in (gesture, "neutral")]
    return steps
