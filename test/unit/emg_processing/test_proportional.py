"""Proportional and two-site control, from the simulated wearer's signal to a robot's axes."""

import csv
import json
from dataclasses import replace

import numpy as np
import pytest

from emg_driver.devices.intake import Piece
from emg_driver.devices.kind import listen_for_kind
from emg_processing.adaptation import adapt
from emg_processing.decoding.axes import AxesMachine, AxesSettings
from emg_processing.decoding.contract import POSITION, axes_of, method_of
from emg_processing.decoding.pipeline import Pipeline, decide
from emg_processing.decoding.steering import Steering, SteeringSettings
from emg_processing.learning.axes import evaluate_axes
from emg_processing.learning.training import fit
from emg_processing.profile import Profile
from emg_runtime.errors import UserError
from emg_runtime.motions import BEND, GRIP, TILT, TURN
from emg_runtime.recording import Targets
from emg_runtime.samples import Block
from harness import myoros, save_npz
from steered import WEARER, Steered, held, taught


def mean_axes(recording, profile):
    made = [it.verdict.axes for it in decide(recording, profile) if it.verdict.axes][20:]
    return {name: np.mean([it[name] for it in made]) for name in made[0]}


def test_speed_follows_effort_and_rest_is_still():
    profile = taught("proportional")
    speeds = [mean_axes(held("flexion", it), profile)[BEND] for it in (0, 0.15, 0.3, 0.5)]
    assert speeds[0] == 0 and (np.diff(speeds) > 0.1).all() and speeds[-1] > 0.8


def test_a_pair_that_was_never_taught_moves_both_axes():
    axes = mean_axes(held("extension+pronation", 0.4), taught("proportional"))
    assert axes[BEND] < -0.3 and axes[TURN] > 0.3 and max(abs(axes[TILT]), abs(axes[GRIP])) < 0.2


def test_a_signal_unlike_any_taught_moves_nothing():
    odd = held("neutral", 0)
    odd.samples[:, ::2] += held("fist", 0.5).samples[:, ::2]
    assert not any(mean_axes(odd, taught("proportional")).values())


def test_it_goes_on_without_a_failed_electrode():
    signal = held("flexion", 0.5, seconds=4)
    signal.samples[100:, 2] = 0
    last = list(decide(signal, taught("proportional")))[-40:]
    assert {it.moment.dropped for it in last} == {(2,)}
    assert np.mean([it.axes[BEND] for it in last]) > 0.6


@pytest.mark.parametrize("method", ["proportional", "two_site"])
def test_the_size_of_blocks_changes_nothing(method):
    signal, profile = held("fist", 0.4), Profile.from_bytes(taught(method).to_bytes())
    pipeline = Pipeline(profile, signal.stream)
    cut = [pipeline.process(Block(signal.samples[it : it + 7]), it) for it in range(0, 400, 7)]
    whole = [it.axes for it in decide(signal, profile)]
    assert [it.axes for part in cut for it in part] == whole and whole[-1][GRIP] > 0.3


def test_targets_need_no_labels_and_keep_their_unit_and_rate():
    def gloved(take):
        recording = WEARER.perform("two_site", take)
        angles = np.full(len(recording), 20, np.float32)
        for start, stop, cue in recording.holds():
            angles[start + 30 : stop + 30] = {"fist": 80, "open": 5}.get(cue.name, 20)
        return replace(recording, cues=[], targets=Targets(("index",), angles[::4, None], 50.0))

    profile = Profile.from_bytes(fit([gloved(1)], "proportional").to_bytes())
    assert axes_of(profile)["index"][2:] == (5, 80, 20, POSITION)
    assert evaluate_axes([gloved(2)], profile).r2 > 0.6
    with pytest.raises(UserError, match="continuous targets"):
        fit([replace(gloved(1), targets=None)], "proportional")


@pytest.mark.parametrize("order", [np.roll(range(8), 3), np.arange(8)[::-1]])
def test_it_adapts_to_a_band_that_is_turned_or_mirrored(order):
    def moved(recording):
        return replace(recording, samples=recording.samples[:, order])

    result = adapt(moved(WEARER.perform("wrist", take=3)), taught("proportional"))
    assert not result.warning()
    later, profile = held("pronation", 0.4), Profile.from_bytes(result.profile.to_bytes())
    expected = mean_axes(later, taught("proportional"))
    assert mean_axes(moved(later), profile) == pytest.approx(expected, abs=1e-3)


def test_a_damaged_profile_is_refused():
    profile = taught("proportional")
    for key in ("weights", "ranges", "names", "centres"):
        damaged = replace(profile, model=profile.model | {key: profile.model[key][:2]})
        with pytest.raises(UserError, match="damaged"):
            Profile.from_bytes(damaged.to_bytes())


def test_evaluate_and_decode_give_the_axes(tmp_path):
    taught("proportional").save(profile := tmp_path / "p.profile")
    path = save_npz(tmp_path / "later.npz", WEARER.perform("wrist", take=2))
    report, table = tmp_path / "report.html", tmp_path / "decoded.csv"
    result = myoros("evaluate", path, "--profile", profile, "--json", "--report", report)
    figures = json.loads(result.stdout)["axes"]
    assert figures[BEND]["r2"] > 0.6 and figures[GRIP]["r2"] is None
    assert "<img" in report.read_text()
    myoros("decode", path, "--profile", profile, "-o", table)
    assert min(float(it[BEND]) for it in csv.DictReader(table.read_text().splitlines())) < -0.8


def test_a_plane_is_steered_diagonally():
    steering = Steering(SteeringSettings())
    Steered(steering, taught("proportional")).hold("extension+ulnar", 0.4, 1.0)
    assert steering.velocity[0] > 0.2 and steering.velocity[1] < -0.2


def test_a_classifier_gives_axes_too():
    machine = AxesMachine(AxesSettings())
    Steered(machine, taught("default")).hold("supination", 0.5, 1.5)
    assert machine.values == {BEND: 0, TILT: 0, TURN: -1, GRIP: 0}
    with pytest.raises(UserError, match="follows thumb"):
        AxesMachine(AxesSettings(follows=["thumb"])).follow_profile(taught("default"))


def test_a_cocontraction_switches_the_joint_and_moves_none():
    machine = AxesMachine(AxesSettings(switches=[GRIP, TURN]))
    wearer = Steered(machine, taught("two_site"))
    assert wearer.hold("open", 0.5, 1)[-1][GRIP] < -0.5
    wearer.hold("neutral", 0, 0.6)
    switching = wearer.hold("cocontraction", 0.7, 0.8) + wearer.hold("neutral", 0, 0.6)
    assert not any(any(it.values()) for it in switching)
    assert wearer.hold("fist", 0.5, 1)[-1].keys() == {TURN} and machine.values[TURN] > 0.5


def test_a_threshold_can_be_raised():
    profile, signal = taught("two_site"), held("fist", 0.25)
    method = method_of(profile)
    closing, opening = method.sites(profile)
    deaf = method.with_sites(profile, [closing._replace(threshold=0.9 * closing.full), opening])
    assert mean_axes(signal, profile)[GRIP] > 0.2 and mean_axes(signal, deaf)[GRIP] <= 0
    with pytest.raises(UserError, match="above its threshold"):
        method.with_sites(profile, [closing._replace(threshold=closing.full), opening])


def test_a_fast_live_envelope_is_told_from_raw_emg():
    wave, noise = np.sin(np.arange(500) / 40)[:, None], np.random.default_rng(0).normal(size=500)
    signals = [40 + 8 * wave, 512 + 40 * noise[:, None], 10_000 + 200 * wave, 8 * wave]
    arrivals = [[(0.0, [Piece(part)]) for part in np.split(it, 10)] for it in signals]
    kinds = [listen_for_kind(500, [], iter(it)) for it in arrivals]
    assert kinds == ["envelope", "raw", "raw", "raw"]
