"""Whole bursts"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from emg_driver.formats import read_recording
from emg_processing.decoding.contract import method_of
from emg_processing.learning.training import train
from emg_runtime.errors import UserError
from emg_runtime.recording import Recording
from emg_runtime.samples import Cue
from public_data import DATA, people

# Those nearest to the paper's index finger and all fingers, and one more.
FINGERS, WRIST = ["point", "fist", "open"], ["flexion", "fist", "extension"]
REST = Cue("neutral")

Split = tuple[Recording, Recording]


def halves(recording: Recording, classes: list[str]) -> Split:
    """The earlier and the later bursts of each class, each with the rest around it."""
    holds = [hold for hold in recording.holds() if hold[2].name != REST.name]
    trials = [0, *recording.gaps, len(recording)]
    parts: tuple[list, list] = ([], [])
    for name in classes:
        own = [hold for hold in holds if hold[2].name == name]
        for number, (start, stop, cue) in enumerate(own):
            first = max(it for it in [*trials, *(hold[1] for hold in holds)] if it <= start)
            last = min(it for it in [*trials, *(hold[0] for hold in holds)] if it >= stop)
            if last > stop:  # Not cut off by the end of its trial.
                parts[2 * number >= len(own) - 1].append((first, start, stop, last, cue))
    return splice(recording, parts[0]), splice(recording, parts[1])


def splice(recording: Recording, pieces: list) -> Recording:
    gaps, cues, row = [], [], 0
    for first, start, stop, last, cue in pieces:
        gaps.append(row)
        cues += [(row, REST), (row + start - first, cue), (row + stop - first, REST)]
        row += last - first
    samples = np.concatenate([recording.samples[piece[0] : piece[3]] for piece in pieces])
    return Recording(recording.name, samples, recording.stream, gaps[1:], cues)


def each_channel(splits: list[Split]) -> list[Split]:
    def only(recording: Recording, channel: int) -> Recording:
        stream = replace(recording.stream, channels=1)
        return replace(recording, samples=recording.samples[:, [channel]], stream=stream)

    count = splits[0][0].stream.channels
    return [(only(one, it), only(other, it)) for one, other in splits for it in range(count)]


def score(splits: list[Split], method: str) -> list[str]:
    """A refused calibration counts as every burst missed."""
    outcomes: Counter[str] = Counter()
    for training, test in splits:
        try:
            profile = train([training], method)
        except UserError:
            outcomes["none"] += sum(cue != REST for _, _, cue in test.holds())
            continue
        for label, verdict in method_of(profile).judged(test, profile):
            if label != REST.name:
                outcomes["best"] += verdict.name == label
                outcomes["none" if verdict.rejected else str(verdict.name == label)] += 1
    total = outcomes["none"] + outcomes["True"] + outcomes["False"]
    shares = [f"{100 * outcomes[it] / total:.1f} %" for it in ("best", "True", "False", "none")]
    return [str(total), *shares]


def tables() -> Iterator[list[list[str]]]:
    days = [
        [read_recording(DATA / "envelope" / f"{person}_day{day}.npz") for day in (1, 2, 3)]
        for person in people("envelope")
    ]
    same_day = [halves(day, FINGERS) for own in days for day in own]
    later = [(same_day[i - i % 3][0], same_day[i][1]) for i in range(len(same_day)) if i % 3]
    raw = [
        halves(read_recording(DATA / "continuous" / f"{person}_take1.npz"), WRIST)
        for person in people("continuous")
    ]
    rows = [["Signal", "Method", "Bursts", "Best class right", "Right", "Wrong", "No command"]]
    for name, splits in [
        ("`envelope`, one channel", each_channel(same_day)),
        ("`envelope`, four channels", same_day),
        ("the same, on later days", later),
        ("`continuous`, eight raw channels", raw),
    ]:
        rows += [[name, f"`{method}`", *score(splits, method)] for method in ("mbes", "bursts")]
    yield rows
