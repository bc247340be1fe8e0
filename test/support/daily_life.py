"""Parts of the public recordings of brief gestures and of everyday activity."""

from collections import Counter
from dataclasses import replace

import numpy as np

from cuttings import read
from emg_runtime.samples import Cue

CLASSES = ["neutral", "fist", "open", "flexion", "extension"]


def spliced(recording, spans):
    """These (start, stop, cue) of a recording, with a gap before each."""
    starts = np.cumsum([0] + [stop - start for start, stop, _ in spans])[:-1].tolist()
    return replace(
        recording,
        samples=np.concatenate([recording.samples[start:stop] for start, stop, _ in spans]),
        gaps=starts[1:],
        cues=[(row, cue) for row, (_, _, cue) in zip(starts, spans, strict=True)],
    )


def rounds(person, block, first=0, stop=None, classes=CLASSES):
    recording, made, spans = read("positions", person, block), Counter(), []
    for span in recording.holds():
        name = span[2].name
        if name in classes and first <= made[name] and (stop is None or made[name] < stop):
            spans.append(span)
        made[name] += 1
    return spliced(recording, spans)


def activities(person):
    """The first quarter of each activity, and the rest, both with no labels."""
    recording = read("daily", person, "tasks")
    cuts = [(start, start + (stop - start) // 4, stop) for start, stop, _ in recording.holds()]
    return [spliced(recording, [(*it[at : at + 2], Cue()) for it in cuts]) for at in (0, 1)]
