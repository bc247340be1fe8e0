"""Adapting during use, on the simulated wearer."""

from dataclasses import replace

import numpy as np
import pytest
from std_srvs.srv import SetBool

from cuttings import observe
from emg_driver.formats import read_recording
from emg_processing.adaptation.tracking import Tracker
from emg_processing.evaluation import evaluate
from emg_processing.profile import Profile
from emg_processing.stages import Verdict
from emg_runtime.errors import UserError
from harness import wait_for
from test_adaptation import CLASSES, holds, old
from test_rig_replay import decisions, decoded, read_bag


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


def test_the_rig_adapts_goes_back_and_its_bag_decodes_the_same(bench, profile_path):
    bag, probe = bench.folder / "bag", bench.probe("emg/profile", "emg/gesture", "grasp/reference")
    options = ["--set", "keep_adapting=true", "--set", "keep_adapting.period=1", "--speed", 3]
    rig = bench.start("ubhand", "--profile", profile_path, "--record", bag, *options)
    profiles = probe.heard["emg/profile"]
    wait_for(lambda: len(profiles) >= 2, "an adapted profile")
    assert Profile.from_bytes(bytes(profiles[1].data)).about["kept_adapting"]
    assert probe.call("keep_adapting/revert").success
    wait_for(lambda: profiles[-1].digest == profiles[0].digest, "the way back")
    back = probe.next("emg/gesture", lambda it: it.tick.profile == profiles[0].digest and it.name)
    probe.next("grasp/reference", lambda it: it.tick.sample > back.tick.sample)
    assert probe.call("keep_adapting/switch", SetBool, data=True).message == "Adapting is on."
    assert rig.end() == 0
    assert len(read_recording(bag).profiles) >= 3
    live = decisions(read_bag(bag), interrupted=True)
    assert live[-1][0] >= back.tick.sample
    assert [row[:4] for row in decoded(bag)][: len(live)] == [row[:4] for row in live]
