"""Signal quality"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np

from electrode_faults import FAULTS, with_fault
from emg_driver.formats import read_recording
from emg_processing.decoding.fallback import monitor_for
from emg_processing.decoding.pipeline import decide
from emg_processing.learning.evaluation import evaluate
from emg_processing.learning.training import train
from emg_processing.profile import Profile
from emg_processing.quality.monitor import QualityMonitor
from emg_runtime.recording import Recording
from public_data import DATA, later_blocks, people

REST_SECONDS, ONSET_SECONDS = 1.0, 3.0  # From the start of a test.


def calm(recording: Recording, profile: Profile | None = None) -> list[bool]:
    """For each judgement, whether it raised no alarm."""
    monitor = monitor_for(profile, 1.0) if profile else QualityMonitor(recording.stream)
    first, result = 0, []
    for block in recording.blocks(4096):
        result += [not quality.failed for quality in monitor.process(block, first)]
        first += len(block.samples)
    return result


def false_alarms() -> list[list[str]]:
    def row(name: str, files: list[list[bool]]) -> list[str]:
        shares = [np.concatenate(files).mean(), *np.percentile([*map(np.mean, files)], [50, 0])]
        return [name, *(f"{100 * share:.2f} %" for share in shares)]

    rows = [["Recordings", "Time with no alarm", "Median file", "Worst file"]]
    for dataset in ("myo", "continuous", "force"):
        files = [calm(read_recording(path)) for path in sorted((DATA / dataset).glob("*.npz"))]
        rows.append(row(f"`{dataset}`, with no profile", files))
    files = [calm(it, calibrated(who)) for who in people("myo") for it in later_blocks("myo", who)]
    return [*rows, row("`myo`, later blocks with the wearer's profile", files)]


def trials_alone(recording: Recording) -> Iterator[Recording]:
    """The first trial of each gesture, after a moment of rest."""
    firsts = {cue.name: (start, stop, cue) for start, stop, cue in reversed(recording.holds())}
    rest = recording.samples[firsts["neutral"][0] :][: round(REST_SECONDS * recording.stream.rate)]
    for start, stop, cue in firsts.values():
        samples = np.concatenate([rest, recording.samples[start:stop]])
        yield replace(recording, samples=samples, gaps=[len(rest)], cues=[(len(rest), cue)])


def at_onset(trial: Recording, profile: Profile, fault: str, channel: int) -> tuple[float, bool]:
    """Seconds until the channel is left out, and whether the fault got a wrong gesture accepted."""
    onset, rate = round(ONSET_SECONDS * trial.stream.rate), trial.stream.rate
    spoilt = list(decide(with_fault(trial, fault, [channel], onset), profile))
    out = [it.moment.sample for it in spoilt if channel in it.moment.dropped]
    named = min([sample for sample in out if sample >= onset], default=np.inf)
    clean = [it for it in decide(trial, profile) if it.moment.sample >= onset]
    right = {"", trial.classes[0]} | {it.verdict.accepted for it in clean}
    between = [it for it in spoilt if onset <= it.moment.sample <= named + 0.3 * rate]
    return (named - onset) / rate, any(it.verdict.accepted not in right for it in between)


@cache
def calibrated(person: str) -> Profile:
    return train([read_recording(DATA / "myo" / f"{person}_train.npz")])


def each_channel() -> list[list[str]]:
    choices = [[], *([channel] for channel in range(8))]
    scores = []
    for person in people("myo"):
        blocks = later_blocks("myo", person)
        spoilt = ([with_fault(block, "zeros", dead) for block in blocks] for dead in choices)
        scores.append([evaluate(each, calibrated(person)).accuracy for each in spoilt])
    return [
        ["Dead channel of `myo`", "none", *map(str, range(1, 9))],
        ["Accuracy, %", *(f"{100 * score:.1f}" for score in np.mean(scores, axis=0))],
    ]


def one_failed() -> list[list[str]]:
    """On the first test block. Each person loses another channel with each fault."""
    results: dict[str, list[tuple[float, float]]] = {fault: [] for fault in ["none", *FAULTS]}
    onsets: dict[str, list[tuple[float, bool]]] = {fault: [] for fault in FAULTS}
    for number, person in enumerate(people("myo")):
        profile, block = calibrated(person), later_blocks("myo", person)[0]
        drives = {it.moment.sample: it.drives for it in decide(block, profile)}
        results["none"].append((evaluate([block], profile).accuracy, 0.0))
        for offset, fault in enumerate(FAULTS):
            channel = (number + offset) % block.stream.channels
            spoilt = with_fault(block, fault, [channel])
            errors = [
                np.subtract(it.drives, drives[it.moment.sample])
                for it in decide(spoilt, profile)
                if not it.moment.doubt
            ]
            results[fault].append((evaluate([spoilt], profile).accuracy, np.abs(errors).mean()))
            onsets[fault] += [at_onset(it, profile, fault, channel) for it in trials_alone(block)]
    rows = [["Simulated fault on one channel of `myo`", "Accuracy", "Error of the drives"]]
    rows[0] += ["Left out after (median)", "Within 1 s", "Wrong gesture until then"]
    for fault, own in results.items():
        accuracy, error = np.mean(own, axis=0)
        row = [fault, f"{100 * accuracy:.1f} %", "", "", "", ""]
        if fault in onsets:
            seconds, wrong = np.array(onsets[fault]).T
            row[2:4] = f"{error:.3f}", f"{np.median(seconds):.2f} s"
            row[4:] = [f"{it.sum():.0f} of {len(it)}" for it in (seconds <= 1, wrong)]
        rows.append(row)
    return rows


def tables() -> Iterator[list[list[str]]]:
    yield false_alarms()
    yield each_channel()
    yield one_failed()
