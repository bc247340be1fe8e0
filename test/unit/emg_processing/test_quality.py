"""The quality monitor, and decoding without a failed electrode. Faults are simulated."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from electrode_faults import FAULTS, with_fault
from emg_driver.formats import read_recording
from emg_driver.sim.forearm import Forearm
from emg_processing.decoding.pipeline import Pipeline, decide
from emg_processing.dsp.windows import NOT_FINITE
from emg_processing.learning.evaluation import evaluate
from emg_processing.learning.training import train
from emg_processing.profile import Profile
from emg_processing.quality.monitor import QualityMonitor, usual_faults
from emg_runtime.recording import Recording
from emg_runtime.samples import Block, Cue, Stream
from harness import needs_data
from public_data import DATA

CLASSES = ["neutral", "fist", "open"]
VOLTS = {"rail": 1e-2, "noise": 1e-6}


def holds(take=1, rounds=1, rate=1000, channels=8):
    """Simulated holds of two seconds."""
    forearm, names = Forearm(rate, channels, take=take), CLASSES * rounds
    samples = np.concatenate([forearm.contract(2 * rate, name, 0.5, 0) for name in names])
    cues = [(2 * index * rate, Cue(name)) for index, name in enumerate(names)]
    return Recording("simulated holds", samples, Stream(rate, channels, "V"), cues=cues)


@cache
def trained(method="default"):
    return train([holds(take=0, rounds=3)], method)


def judge(recording, **options):
    return QualityMonitor(recording.stream, **options).process(Block(recording.samples), 0)


@pytest.mark.parametrize("rate", [200, 2000])
@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_named_within_a_second_and_ends(fault, rate):
    start, stop = round(2.41 * rate), 4 * rate
    judged = judge(with_fault(holds(rate=rate), fault, [5], start, stop, **VOLTS), spare=1)
    assert not any(it.failed for it in judged if not start <= it.sample < stop + rate)
    during = [it for it in judged if start + rate <= it.sample < stop]
    assert {(it.failed, it.states[5], it.doubt) for it in during} == {((5,), FAULTS[fault], "")}
    assert during[0].problem.startswith("channel 6 is ")


@pytest.mark.parametrize("fault", [name for name in FAULTS if name != "lifted, silent"])
def test_the_robot_holds_when_every_electrode_fails(fault):
    spoilt = with_fault(holds(), fault, list(range(8)), 2500, **VOLTS)
    assert all(it.moment.doubt for it in decide(spoilt, trained()) if it.moment.sample > 3490)


@pytest.mark.parametrize("fault", ["zeros", "at the rail", "rail to rail"])
def test_a_dead_source_is_never_taken_for_rest(fault):
    spoilt = with_fault(holds(), fault, list(range(8)), **VOLTS)
    assert not any(it.verdict.name for it in decide(spoilt, trained()))


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_outlasts_a_gap(fault):
    spoilt = replace(with_fault(holds(), fault, [5], 2410, **VOLTS), gaps=[4000])
    later = [it.moment for it in decide(spoilt, trained()) if it.moment.sample > 3500]
    assert {moment.dropped for moment in later if not moment.doubt} == {(5,)}


def test_two_of_eight_may_fail_but_not_three():
    two, three = (
        list(decide(with_fault(holds(), "zeros", channels), trained()))[-1]
        for channels in ([0, 4], [0, 4, 6])
    )
    assert (two.moment.dropped, two.verdict.accepted) == ((0, 4), "open")
    assert (three.moment.doubt, three.verdict.name) == ("channels 1, 5, 7 are flat", "")


@pytest.mark.parametrize("method", ["default", "hudgins", "meattini"])
@pytest.mark.parametrize("fault", ["zeros", "lifted, noisy"])
def test_gestures_and_drives_go_on_without_a_channel(method, fault):
    clean, spoilt = holds(), with_fault(holds(), fault, [0], 700, **VOLTS)
    profile = Profile.from_bytes(trained(method).to_bytes())
    assert evaluate([spoilt], profile, skip=1.0).accuracy > 0.97
    before, after = (
        np.array([it.drives for it in decide(each, profile)]) for each in (clean, spoilt)
    )
    assert np.abs(after - before)[len(before) // 4 :].mean() < 0.04 < before.mean()


def test_a_profile_that_cannot_refit_holds_instead():
    spoilt, profile = with_fault(holds(), "zeros", [2]), replace(trained(), examples=None)
    assert list(decide(spoilt, profile))[-1].moment.doubt == "channel 3 is flat"


def test_channels_that_were_unused_in_calibration_are_no_failure():
    def half_connected(recording):
        return with_fault(recording, "zeros", [1, 3, 5, 7])

    profile = Profile.from_bytes(train([half_connected(holds(0, 3))]).to_bytes())
    last = list(decide(half_connected(holds()), profile))[-1]
    assert (last.moment.dropped, last.verdict.accepted) == ((), "open")
    quality = judge(
        with_fault(half_connected(holds()), "zeros", [0]), known_faults=profile.known_faults
    )[-1]
    assert (quality.failed, quality.states[:3]) == ((0,), ("flat", "flat", "ok"))


def test_an_envelope_may_rest_at_zero_but_not_stick():
    bursts = np.maximum(np.sin(np.arange(2000) / 60), 0).astype(np.float32)[:, None]
    resting = Recording("simulated", bursts, Stream(100, 1, "V", "envelope"))
    restless = replace(resting, samples=bursts + np.sin(np.arange(2000))[:, None] / 100)
    assert not any(it.failed for it in judge(resting))
    assert not any(it.failed for it in judge(resting, known_faults=usual_faults([resting])))
    assert any(it.failed for it in judge(resting, known_faults=usual_faults([restless])))
    assert judge(with_fault(resting, "zeros", [0]))[-1].states == ("flat",)
    assert judge(with_fault(resting, "at the rail", [0], 500))[-1].states == ("saturated",)


def test_samples_that_are_not_finite_are_not_usable():
    recording = holds()
    recording.samples[1000:1500, 3] = np.nan
    assert {it.doubt for it in judge(recording) if 1000 <= it.sample < 1500} == {NOT_FINITE}
    assert not any(it.failed or it.doubt for it in judge(recording) if it.sample >= 1500)


@cache
def troubled():
    recording = with_fault(holds(), "hum", [1], 600, 2000, **VOLTS)
    recording = with_fault(recording, "lifted, silent", [4], 2600, 4500, **VOLTS)
    recording = with_fault(recording, "zeros", [0, 2, 6], 4800, 5100)
    recording.samples[3700, 0] = np.nan
    return recording


def in_blocks(edges):
    recording, profile = troubled(), trained()
    pipeline, monitor = Pipeline(profile, recording.stream), QualityMonitor(recording.stream)
    decisions, judged = [], []
    for start, stop in zip(edges, edges[1:], strict=False):  # noqa: RUF007
        block = Block(recording.samples[start:stop], gap=start == 1234)
        decisions += pipeline.process(block, start)
        judged += monitor.process(block, start)
    return [(it.moment, it.verdict.scores.tolist(), it.drives) for it in decisions], judged


@settings(max_examples=8)
@given(st.lists(st.integers(0, 6000), max_size=200))
def test_any_cutting_into_blocks_finds_the_same_faults(cuts):
    expected = in_blocks([0, 1234, 6000])
    assert in_blocks(sorted([0, 1234, *cuts, *range(2600, 2900), 6000])) == expected
    assert {(1,), (4,)} <= {moment.dropped for moment, *_ in expected[0]}


@needs_data
@pytest.mark.parametrize("name", ["myo/male2_test0", "continuous/p12345_take1", "force/p05_ramp"])
def test_real_signals_raise_no_alarm(name):
    recording = read_recording(DATA / f"{name}.npz")
    monitor, first, alarms = QualityMonitor(recording.stream), 0, []
    for block in recording.blocks(4096):
        alarms += [bool(it.failed) for it in monitor.process(block, first)]
        first += len(block.samples)
    assert np.mean(alarms) < 0.01


@needs_data
def test_a_real_wearer_loses_under_a_point_with_a_dead_electrode():
    profile = train([read_recording(DATA / "myo/male2_train.npz")])
    block = read_recording(DATA / "myo/male2_test0.npz")
    whole, spoilt = (evaluate([it], profile) for it in (block, with_fault(block, "zeros", [3])))
    assert spoilt.accuracy > whole.accuracy - 0.01 and spoilt.windows == whole.windows
