"""Short recordings cut from the public ones, as a wearer would give them to `myoros adapt`."""

from dataclasses import replace

import numpy as np

from emg_driver.formats import read_recording
from emg_processing.decoding.contract import make_decoder
from emg_processing.decoding.stages import FeatureStage
from emg_runtime.recording import Recording
from public_data import DATA


def read(dataset, person, block):
    return read_recording(DATA / dataset / f"{person}_{block}.npz")


def cut(recording, gestures, seconds, repetition=0, skip=0.0):
    """These seconds of one repetition of each gesture, from `skip` seconds after its cue."""
    rate, pieces, cues = recording.stream.rate, [], []
    for name in gestures:
        start, stop, cue = [hold for hold in recording.holds() if hold[2].name == name][repetition]
        cues.append((sum(map(len, pieces)), cue))
        start += round(skip * rate)
        pieces.append(recording.samples[start : min(stop, start + round(seconds * rate))])
    gaps = [row for row, _ in cues[1:]]
    return Recording("a cutting", np.concatenate(pieces), recording.stream, gaps=gaps, cues=cues)


def without_first(recording, gesture):
    """The recording with the first repetition of a gesture cut out."""
    start, stop, _ = next(hold for hold in recording.holds() if hold[2].name == gesture)

    def moved(row):
        return row if row <= start else row - (stop - start)

    return replace(
        recording,
        samples=np.delete(recording.samples, slice(start, stop), axis=0),
        gaps=sorted({start, *map(moved, recording.gaps)}),
        cues=[(moved(row), cue) for row, cue in recording.cues if row != start],
    )


def observe(tracker, recording, profile):
    """Show a tracker the decisions that a profile makes on a recording, as its node would."""
    features, gestures, first = (
        FeatureStage(profile, recording.stream, ""),
        make_decoder(profile),
        0,
    )
    for block in recording.blocks(1000):
        frames = features.process(block, first)
        first += len(block.samples)
        rows = [frame.features for frame in frames]
        verdicts = gestures.process([frame.moment for frame in frames], rows)
        for row, verdict in zip(rows, verdicts, strict=True):
            tracker.observe(row, verdict)
