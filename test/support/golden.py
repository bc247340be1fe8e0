"""Golden replays of every method, on simulated signals. Run this file to pin them anew."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

import myoros
from emg_driver.sim.bursts import SimulatedBursts

FOLDER = Path(__file__).resolve().parents[1] / "released"
PINNED = FOLDER / "golden.npz"
METHODS = ["covariance", "meattini", "hudgins", "kim", "noh", "ison", "bursts", "mbes"]
CASES = [f"{method}-{age}" for method in METHODS for age in ("trained", "released")]
_CALIBRATIONS = {"noh": "noh", "ison": "wrist", "bursts": "mbes", "mbes": "mbes"}
_SCRIPTS = {"noh": "forces", "bursts": "mbes", "mbes": "mbes"}
_MOST_ROWS = 300


def _wearer(method, age):
    if age == "trained" and method in ("bursts", "mbes"):
        return SimulatedBursts()
    return myoros.SimulatedWearer("", myoros.ReadOptions(200, "4" if age == "released" else "8"))


def _with_faults(recording):
    """A gap, a stretch of NaN, and from then on a dead first channel if one can be spared."""
    samples, end = recording.samples.copy(), len(recording) * 3 // 4
    samples[end : end + 20] = np.nan
    if recording.stream.channels >= 4:
        samples[end + len(recording) // 10 :, 0] = 0
    return replace(recording, samples=samples, gaps=[len(recording) // 2])


@cache
def replay(case):
    """Each kept decision's sample, scores, accepted class, drives, σ and ξ."""
    method, age = case.split("-")
    wearer = _wearer(method, age)
    if age == "released":
        profile, script = myoros.Profile.load(FOLDER / f"1/{method}.profile"), "grasps"
    else:
        calibration = wearer.perform(_CALIBRATIONS.get(method, "meattini"))
        profile, script = myoros.train([calibration], method), _SCRIPTS.get(method, "grasps")
    steps = list(myoros.decode(_with_faults(wearer.perform(script, take=2)), profile))
    steps = steps[:: len(steps) // _MOST_ROWS + 1]
    width, names = len(profile.classes), ["", *profile.classes]
    return {
        "samples": np.array([it.moment.sample for it, _ in steps]),
        "scores": np.array([np.resize(it.verdict.scores, width) for it, _ in steps], np.float32),
        "accepted": np.array([names.index(it.verdict.accepted) for it, _ in steps]),
        "drives": np.array([it.drives for it, _ in steps], np.float32),
        "grasp": np.array([(grasp.sigma, grasp.xi) for _, grasp in steps], np.float32),
    }


if __name__ == "__main__":
    arrays = {f"{case}-{name}": it for case in CASES for name, it in replay(case).items()}
    np.savez_compressed(PINNED, **arrays)
