"""Separate trials of the simulated wearer, and the same under a band that has moved."""

from dataclasses import replace
from functools import cache

import numpy as np

from emg_driver.sim.forearm import Forearm
from emg_processing.learning.training import train
from emg_runtime.recording import Recording
from emg_runtime.samples import Cue, Stream

CLASSES = ("neutral", "fist", "open", "flexion", "extension", "ulnar")


RATE = 200


def holds(names=CLASSES * 3, seconds=1.5, seed=0, take=0, channels=8):
    """Separate trials of steady holds."""
    forearm, count = Forearm(RATE, channels, seed=seed, take=take), round(seconds * RATE)
    pieces = [forearm.contract(count + RATE, name, 0.5, 0)[RATE:] for name in names]
    cues = [(index * count, Cue(name)) for index, name in enumerate(names)]
    gaps = [row for row, _ in cues[1:]]
    return Recording(
        f"simulated {seed}", np.concatenate(pieces), Stream(RATE, channels), gaps, cues
    )


def moved(recording, turn=0, mirrored=False, gain=1):
    samples = np.roll(recording.samples[:, :: -1 if mirrored else 1], turn, axis=1)
    return replace(recording, samples=samples * np.float32(gain))


@cache
def old(method="default"):
    return train([holds()], method)
