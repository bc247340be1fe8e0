"""Gestures, after a few seconds in place of a calibration"""

from collections.abc import Iterator
from functools import cache

import numpy as np

from cuttings import cut, observe, read
from emg_processing.adaptation import adapt, adapt_to_donors, gather_donors
from emg_processing.adaptation.tracking import Tracker
from emg_processing.learning.evaluation import evaluate
from emg_processing.learning.training import train
from public_data import later_blocks, people

PAPER = ["flexion", "extension", "fist", "open"]
SEVEN = ["neutral", "radial", "flexion", "ulnar", "extension", "fist", "open"]
NEW_WEARER = [
    ("New wearer, 4 motions", "2 s of ulnar deviation", ["ulnar"], 2, PAPER),
    ("The same", "1 s each of flexion and extension", ["flexion", "extension"], 1, PAPER),
    ("New wearer, 7 classes", "1 s of each", SEVEN, 1, SEVEN),
]


@cache
def bank():
    donors = [read("myo_donors", person, "train") for person in people("myo_donors")]
    return gather_donors(donors, donors[0])


def new_wearer(gestures: list[str], seconds: float, classes: list[str]) -> list[float]:
    scores = []
    for person in people("myo"):
        shown = cut(read("myo", person, "train"), gestures, seconds)
        profile = adapt_to_donors(shown, bank(), classes).profile
        scores.append(100 * evaluate(later_blocks("myo", person), profile).accuracy)
    return scores


def same_wearer(dataset: str, shown: str, tested: list[str]) -> tuple[list[float], list[float]]:
    """Each person's accuracy without and with adapting on 2 s of extension."""
    before, after = [], []
    for person in people(dataset):
        old = train([read(dataset, person, "train")])
        new = adapt(cut(read(dataset, person, shown), ["extension"], 2), old).profile
        blocks = [read(dataset, person, block) for block in tested]
        before.append(100 * evaluate(blocks, old).accuracy)
        after.append(100 * evaluate(blocks, new).accuracy)
    return before, after


def kept_adapting() -> list[list[float]]:
    """On the last block, after adapting on 2 s and then, without labels, on the blocks between."""
    scores = []
    for person in people("shift"):
        blocks = [read("shift", person, f"shifted{number}") for number in (1, 2, 3, 4)]
        old = train([read("shift", person, "train")])
        profile = first = adapt(cut(blocks[0], ["extension"], 2), old).profile
        tracker = Tracker(first)
        for block in blocks[:-1]:
            observe(tracker, block, profile)
            profile = tracker.profile(tracker.advance())
        scores.append([100 * evaluate(blocks[-1:], it).accuracy for it in (first, profile)])
    return np.transpose(scores).tolist()


def tables() -> Iterator[list[list[str]]]:
    def row(case: str, given: str, scores: list[float], before: list[float] | None) -> list[str]:
        unadapted = f"{np.mean(before):.1f} %" if before else ""
        return [case, given, f"{np.mean(scores):.1f} %", f"{min(scores):.1f} %", unadapted]

    rows = [["Case", "Given", "Accuracy", "Worst person", "Without"]]
    for case, given, *how in NEW_WEARER:
        rows.append(row(f"{case} (`myo`)", given, new_wearer(*how), None))
    for case, *how in [
        ("Band turned 45°", "shift", "shifted1", ["shifted2", "shifted3", "shifted4"]),
        ("Band not moved", "myo", "test0", ["test1"]),
    ]:
        before, after = same_wearer(*how)
        rows.append(row(f"{case} (`{how[0]}`)", "2 s of extension", after, before))
    before, after = kept_adapting()
    rows.append(row("Keep adapting (`shift`, last block)", "90 s of use, no labels", after, before))
    yield rows
