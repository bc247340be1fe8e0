"""One person's figures for proportional and two-site control, on the public recordings."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from emg_driver.formats import ReadOptions, read_recording
from emg_processing.adaptation import adapt
from emg_processing.decoding.pipeline import decide
from emg_processing.learning.axes import evaluate_axes, labels_at
from emg_processing.learning.training import fit
from emg_runtime.motions import direction_of
from emg_runtime.recording import Recording
from emg_study.prosthesis.limb import AXES, rates_of
from public_data import DATA


def blocks(dataset, person):
    return [read_recording(DATA / dataset / f"{person}_{it}.npz") for it in ("train", "test")]


def joined(recording, spans):
    """These stretches of a recording, each a trial of its own."""
    rows = np.concatenate([np.arange(start, stop) for start, stop in spans])
    cues, targets = labels_at(recording, rows), recording.targets
    return Recording(
        recording.name,
        recording.samples[rows],
        recording.stream,
        gaps=np.cumsum([stop - start for start, stop in spans[:-1]]).tolist(),
        cues=[(row, cue) for row, cue in enumerate(cues) if not row or cue != cues[row - 1]],
        targets=targets and replace(targets, values=targets.values[rows]),
    )


def trials(recording, wanted):
    """The trials that end in a label that `wanted` accepts."""
    edges = sorted({0, *recording.gaps, len(recording)})
    last = labels_at(recording, np.array(edges[1:]) - 1)
    spans = zip(pairwise(edges), last, strict=True)
    return joined(recording, [span for span, cue in spans if wanted(cue.name)])


def combined(person):
    taught, later = blocks("combined", person)
    result = evaluate_axes([later], fit([taught], "proportional"))
    return {"r2": result.r2, "at rest": result.at_rest}


def pairs(person):
    taught, later = blocks("combined", person)
    profile = fit([trials(taught, lambda it: "+" not in it)], "proportional")
    return {"r2": evaluate_axes([trials(later, lambda it: "+" in it)], profile).r2}


def fingers(person):
    taught, later = blocks("fingers", person)
    return {"r2": evaluate_axes([later], fit([taught], "proportional")).r2}


def untaught(person, method="proportional"):
    """Taught flexion, extension and fist from labels alone; tested on the other single motions."""
    taught, later = (replace(it, targets=None) for it in blocks("combined", person))
    known = ["neutral", "flexion", "extension", "fist"]
    profile = fit([taught], method, known)
    later = trials(later, lambda it: "+" not in it and it != "neutral")
    made = [it for it in decide(later, profile) if it.verdict.axes]
    cues = labels_at(later, np.array([it.moment.sample for it in made]))
    output = np.array([max(map(abs, it.verdict.axes.values())) for it in made])
    own, other = ([it.name in names for it in cues] for names in (known[1:], known))
    other = ~np.array(other)
    return {"taught": output[own].mean(), "untaught": output[other].mean()} | {
        "untaught and still": (output[other] == 0).mean()
    }


def turned(person):
    """The band turned by 45°. Adapted with 2 s each of two gestures; tested on the next block."""
    names = ("train", "shifted1", "shifted2")
    taught, moved, later = (read_recording(DATA / "shift" / f"{person}_{it}.npz") for it in names)
    profile = fit([taught], "proportional")
    starts = {cue.name: start for start, _, cue in reversed(moved.holds())}
    spans = [(starts[it], starts[it] + 400) for it in ("flexion", "extension")]
    result = adapt(joined(moved, spans), profile)
    before, after = (evaluate_axes([later], it).r2 for it in (profile, result.profile))
    return {"r2 before": before, "r2 after": after, "sure": not result.warning()}


def two_joints(person):
    """Pair trials in which both of a prosthesis's joints go the right way for most of the hold."""

    def wanted(name):
        return "+" in name and set(direction_of(name)) <= set(AXES)

    taught, later = blocks("combined", person)
    later, worked = trials(later, wanted), []
    made = list(decide(later, fit([taught], "proportional")))
    for start, stop, cue in (it for it in later.holds() if wanted(it[2].name)):
        rates = np.array([rates_of(it.axes) for it in made if start <= it.moment.sample < stop])
        right = rates * rates_of(direction_of(cue.name)) > 0
        worked.append((right.sum(axis=1) == 2).mean() > 0.5)
    return {"share": np.mean(worked)}


def ten_seconds(recording):
    """Two closings and two openings with the rest before them, and the row at which they end."""
    spans = []
    for name in ("fist", "open"):
        holds = [it for it in recording.holds() if it[2].name == name][:2]
        rate = round(recording.stream.rate)
        spans += [(max(start - rate, 0), start + 3 * rate // 2) for start, _, _ in holds]
    return joined(recording, spans), spans


def two_site(person):
    """A gesture works if it moves the hand its way for 0.15 s at full speed or the like, and less
    than a quarter as far the other way. The bursts of the set-up are not counted."""
    paths = [DATA / "envelope" / f"{person}_day{day}.npz" for day in (1, 2, 3)]
    first = fit([ten_seconds(read_recording(paths[0]))[0]], "two_site")
    two = ReadOptions(channels=",".join(str(it + 1) for it in first.model["channels"]))
    days, shares = [read_recording(path, two) for path in paths], {}
    profiles = [fit([ten_seconds(day)[0]], "two_site") for day in days]
    for number, day in enumerate(days):
        used = ten_seconds(day)[1]
        for title, profile in {"day 1's": profiles[0], "its own": profiles[number]}.items():
            made = [it for it in decide(day, profile) if it.verdict.axes]
            samples = np.array([it.moment.sample for it in made])
            steps = np.array([it.axes["fist"] for it in made])
            steps *= profile.windowing.hop / day.stream.rate
            for name in ("fist", "open"):
                ways = [
                    direction_of(name)["fist"] * steps[(start <= samples) & (samples < stop)]
                    for start, stop, cue in day.holds()
                    if cue.name == name and not any(a <= start < b for a, b in used)
                ]
                travel = [(it[it > 0].sum(), -it[it < 0].sum()) for it in ways]
                works = [right > 0.15 and wrong < right / 4 for right, wrong in travel]
                shares[f"day {number + 1}, {title} set-up, {name}"] = np.mean(works)
    return shares


PARTS = {
    "combined": ("combined", combined),
    "pairs": ("combined", pairs),
    "fingers": ("fingers", fingers),
    "untaught": ("combined", untaught),
    "alone": ("combined", lambda person: untaught(person, "proportional:together=1")),
    "turned": ("shift", turned),
    "two_joints": ("combined", two_joints),
    "two_site": ("envelope", two_site),
}
