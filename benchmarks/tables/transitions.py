"""Motion that was not meant"""

from collections.abc import Iterator

import numpy as np

from cuttings import cut, read, without_first
from emg_processing.adaptation import adapt
from emg_processing.learning.evaluation import evaluate
from emg_processing.learning.training import train
from emg_processing.learning.transitions import Transitions
from public_data import people

METHODS = ("covariance", "hudgins", "meattini", "kim")
TAUGHT = {
    "the hand's": ["neutral", "fist", "open", "three_fingers", "pinch"],
    "hand and wrist": ["neutral", "fist", "open", "flexion", "extension"],
}


def second_take(person: str, method: str, adapted: bool = True) -> Transitions:
    profile = train([read("continuous", person, "take1")], method)
    later = read("continuous", person, "take2")
    if adapted:
        profile = adapt(cut(later, ["extension"], 2, skip=1), profile).profile
    return evaluate([without_first(later, "extension")], profile).transitions


def medians(results: list[Transitions]) -> tuple[float, float, float]:
    """Delay in ms, per cent reached, and wrong activations a minute."""
    delays = [np.inf if it.delay is None else 1000 * it.delay for it in results]
    reached, wrong = [100 * it.reached for it in results], [it.wrong_per_minute for it in results]
    return np.median(delays), np.median(reached), np.median(wrong)


def untaught_rejected(method: str, taught: list[str]) -> list[float]:
    results = [
        evaluate(
            [read("3dc", person, "test")], train([read("3dc", person, "train")], method, taught)
        )
        for person in people("3dc")
    ]
    return [100 * result.untaught_rejected_at_90 for result in results]


def tables() -> Iterator[list[list[str]]]:
    rows = [["Method", "Delay", "Gestures reached", "Wrong activations a minute"]]
    for method, adapted in [*((method, True) for method in METHODS), (METHODS[0], False)]:
        results = [second_take(person, method, adapted) for person in people("continuous")]
        delay, reached, wrong = medians(results)
        name = f"`{method}`" + ("" if adapted else ", not adapted")
        rows.append([name, f"{delay:.0f} ms", f"{reached:.0f} %", f"{wrong:.1f}"])
    yield rows
    rows = [["Five gestures taught", *(f"`{method}`" for method in METHODS[:2])]]
    for taught in TAUGHT.values():
        shares = [np.mean(untaught_rejected(method, taught)) for method in METHODS[:2]]
        rows.append([", ".join(taught), *(f"{share:.1f} %" for share in shares)])
    yield rows
