"""The public recordings, which are not part of the project, and splices of their trials."""

import os
from pathlib import Path

import numpy as np

from emg_driver.formats import read_recording
from emg_runtime.recording import Recording

# MYOROS_SHARED names a folder with data/ and formats/ in it.
SHARED = Path(os.environ.get("MYOROS_SHARED", Path(__file__).resolve().parents[3] / "shared"))
DATA = SHARED / "data"
GRASP_GESTURES = {"fist": "power", "three_fingers": "tripodal", "pinch": "ulnar"}


def people(dataset):
    return sorted({path.stem.rpartition("_")[0] for path in (DATA / dataset).glob("*.npz")})


def later_blocks(dataset, person):
    return [read_recording(path) for path in sorted((DATA / dataset).glob(f"{person}_test*.npz"))]


def splice_grasps(recording, take=0):
    """Whole trials in a wearer's order: select, relax, close, hold, open; for each grasp."""
    trials = {name: [] for name in recording.classes}
    for start, stop, cue in recording.holds():
        if stop - start >= 2 * recording.stream.rate:
            trials[cue.name].append((cue, recording.samples[start:stop]))
    order = [
        name
        for gesture in GRASP_GESTURES
        for name in ("neutral", gesture, "neutral", "fist", "neutral", "open")
    ]
    pieces = [trials[name][take % len(trials[name])] for name in order]
    starts = np.cumsum([0] + [len(samples) for _, samples in pieces])[:-1].tolist()
    return Recording(
        f"a splice of {recording.name}",
        np.concatenate([samples for _, samples in pieces]),
        recording.stream,
        gaps=starts[1:],
        cues=[(start, cue) for start, (cue, _) in zip(starts, pieces, strict=True)],
    )


def grasps_made(states_and_closures):
    """Each grasp that was entered and left again, with its largest closure."""
    made, active, largest = [], "selecting", 0.0
    for state, sigma in states_and_closures:
        if state != active:
            if active != "selecting":
                made.append((active, largest))
            active, largest = state, 0.0
        largest = max(largest, sigma)
    return made
