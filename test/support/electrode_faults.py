"""Simulated faults of one electrode, put on any recording."""

from dataclasses import replace

import numpy as np

# Each fault, and the state that names it.
FAULTS = {
    "zeros": "flat",
    "at the rail": "saturated",
    "rail to rail": "saturated",
    "hum": "mains",
    "lifted, noisy": "lifted",
    "lifted, silent": "lifted",
    "sway": "artefact",
}


def with_fault(recording, fault, channels, start=0, stop=None, rail=127.0, noise=0.7):
    """`rail` is the amplifier's range, and `noise` the RMS of its own noise."""
    samples, random = np.array(recording.samples), np.random.default_rng(0)
    own = samples[start:stop, channels]
    time = np.arange(len(own))[:, None] / recording.stream.rate
    hiss = random.standard_normal(own.shape)
    spoilt = {
        "zeros": 0 * own,
        "at the rail": 0 * own + rail,
        "rail to rail": 10 * rail * hiss,
        "hum": 0.7 * rail * np.sin(2 * np.pi * 50.1 * time) + 3 * noise * hiss,
        "lifted, noisy": 0.4 * rail * hiss,
        "lifted, silent": noise * hiss,
        "sway": 0.3 * own + 0.8 * rail * np.sin(2 * np.pi * 3 * time),
    }[fault]
    samples[start:stop, channels] = spoilt.clip(-rail, rail)
    return replace(recording, samples=samples)
