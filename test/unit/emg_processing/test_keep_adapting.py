"""Adapting during use, on the simulated wearer."""

from dataclasses import replace

import numpy as np
import pytest

from cuttings import observe
from emg_processing.adaptation.tracking import Tracker
from emg_processing.decoding.contract import Verdict
from emg_processing.learning.evaluation import evaluate
from emg_runtime.errors import UserError
from steady_holds import CLASSES, holds, old


def drifted(share, take):
    """Half of the electrodes lose contact and the others gain it."""
    recording = holds(CLASSES, 3, take=take)
    gains = np.exp(share * np.array([1, -1, -1, 1, 1, -1, 1, -1], np.float32))
    return replace(recording, samples=recording.samples * gains)


def test_it_follows_a_slow_drift():
    tracker, profile = Tracker(old()), old()
    for take, share in enumerate(np.linspace(0.04, 0.2, 12).tolist(), 1):
        observe(tracker, drifted(share, take), profile)
        profile = tracker.profile(tracker.advance())
    before, after = (evaluate([drifted(0.2, 99)], it) for it in (old(), profile))
    assert after.rejected < before.rejected / 2 and after.accuracy >= before.accuracy


def test_wrong_decisions_cannot_make_one_class_take_over_another():
    tracker, opened = Tracker(old()), old().model["means"][old().classes.index("open")]
    for _ in range(20):
        for _ in range(1000):
            tracker.observe(opened, Verdict("fist", 1.0, False, "fist"))
        shifts = tracker.advance()
    assert shifts.any() and evaluate([holds(take=1)], tracker.profile(shifts)).accuracy > 0.95


def test_doubtful_and_passing_decisions_teach_nothing():
    tracker, row = Tracker(old()), old().model["means"][0]
    for verdict in [Verdict("fist", 0.6, False, "fist"), Verdict("open", 1.0, False, "fist")] * 99:
        tracker.observe(row, verdict)
    for name in ["open"] * 10 + ["fist"] * 10:
        tracker.observe(row, Verdict(name, 1.0, False, name))
    assert not tracker.has_news and not tracker.advance().any()
    with pytest.raises(UserError, match="meattini"):
        Tracker(old("meattini"))
