"""Movement and force level"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from emg_driver.formats import read_recording
from emg_processing.decoding.force import LEVELS
from emg_processing.decoding.pipeline import decide
from emg_processing.decoding.stages import FeatureStage
from emg_processing.learning.training import train
from emg_processing.methods.noh.method import NohDecoder
from emg_processing.profile import Profile
from emg_runtime.recording import Recording
from emg_runtime.samples import Block, Cue
from grasp_fsm.force_sequence import ForceSettings
from public_data import DATA, later_blocks, people

MOVEMENTS = ["fist", "open", "flexion", "extension"]
EFFORTS = dict(zip((20, 50, 80), LEVELS, strict=True))
DECIDE_AFTER = ForceSettings().decide_after


def noh_says(profile: Profile, recording: Recording, start: int, stop: int, field: str) -> str:
    """What the force rig would act on in this repetition. Empty if it finds no onset."""
    features, stage, said = FeatureStage(profile, recording.stream, ""), NohDecoder(profile), ""
    for frame in features.process(Block(recording.samples[start:stop]), 0):
        reading = stage.read(frame.moment, frame.features)
        said = getattr(reading, field) or said
        if said and not 0 < reading.seconds < DECIDE_AFTER:
            break
    return said


def default_says(profile: Profile, recording: Recording, start: int, stop: int) -> str:
    """The most frequent class in as many seconds of windows."""
    stop = min(stop, start + profile.windowing.window + round(DECIDE_AFTER * recording.stream.rate))
    piece = Recording("", recording.samples[start:stop], recording.stream)
    votes = Counter(it.verdict.name for it in decide(piece, profile) if not it.moment.doubt)
    return max(votes, key=votes.__getitem__, default="")


def as_levels(recording: Recording) -> Recording:
    """Each hold named for its effort, whatever its movement."""
    cues = [
        (row, cue if cue.name == "neutral" else Cue(EFFORTS.get(round(100 * cue.effort), "")))
        for row, cue in recording.cues
    ]
    return replace(recording, cues=cues)


def row(name: str, published: str, outcomes: list[list[tuple[str, str, str]]]) -> list[str]:
    """For each person and repetition: the truth, noh's answer and the default decoder's."""
    shares = 100 * np.array(
        [np.mean([(a == b, not b, a == c) for a, b, c in own], axis=0) for own in outcomes]
    )
    noh, missed, default = (f"{it:.1f} %" for it in shares.mean(axis=0))
    count = str(sum(map(len, outcomes)))
    return [name, count, published, noh, f"{shares[:, 0].min():.1f} %", missed, default]


def movements(person: str) -> list[tuple[str, str, str]]:
    training = read_recording(DATA / "myo" / f"{person}_train.npz")
    noh, default = (train([training], it, [*MOVEMENTS, "neutral"]) for it in ("noh", "default"))
    return [
        (
            cue.name,
            noh_says(noh, block, start, stop, "movement"),
            default_says(default, block, start, stop),
        )
        for block in later_blocks("myo", person)
        for start, stop, cue in block.holds()
        if cue.name in MOVEMENTS
    ]


def levels(person: str) -> list[tuple[str, str, str]]:
    blocks = [read_recording(DATA / "force" / f"{person}_steady{it}.npz") for it in (0, 1)]
    outcomes = []
    for training, test in (blocks, blocks[::-1]):
        noh, default = train([training], "noh"), train([as_levels(training)])
        outcomes += [
            (
                cue.name,
                noh_says(noh, test, start, stop, "level"),
                default_says(default, test, start, stop),
            )
            for start, stop, cue in as_levels(test).holds()
            if cue.name in LEVELS
        ]
    return outcomes


def tables() -> Iterator[list[list[str]]]:
    yield [
        ["Task", "Repetitions", "Published", "`noh`", "Worst person", "No onset", "`covariance`"],
        row("four movements, `myo`", "95 %", [movements(it) for it in people("myo")]),
        row("three force levels, `force`", "90 %", [levels(it) for it in people("force")]),
    ]
