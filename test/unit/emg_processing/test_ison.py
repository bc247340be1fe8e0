"""The ison envelope and map, and steering by gestures."""

from dataclasses import replace
from itertools import groupby

import numpy as np
import pytest
from scipy import signal

from emg_driver.formats import ReadOptions
from emg_driver.sim.wearer import SimulatedWearer
from emg_processing.decoding.pipeline import decide
from emg_processing.decoding.stages import FeatureStage
from emg_processing.decoding.steering import Steering, SteeringSettings
from emg_processing.learning.training import train
from emg_processing.methods.ison import MEASURING_REST, PUBLISHED_MAP, MapDecoder, make_map
from emg_processing.profile import Profile
from emg_processing.profile.registry import make_method
from emg_runtime.errors import UserError
from emg_runtime.recording import Recording
from emg_runtime.samples import Block, Stream


def steer(samples, stream, profile=None, size=1000, **settings):
    """The doubt, velocity and envelope of each tick."""
    profile = profile or make_method("ison", stream).untrained()
    features = FeatureStage(profile, stream, "the test")
    decoder, ticks = MapDecoder(profile), []
    decoder.use(SteeringSettings(**settings))
    for first in range(0, len(samples), size):
        for frame in features.process(Block(samples[first : first + size].astype("f")), first):
            (verdict,) = decoder.process([frame.moment], [frame.features])
            velocity = np.array([verdict.axes.get(name, 0.0) for name in "xy"])
            ticks.append((frame.moment.doubt or verdict.doubt, velocity, decoder.envelope))
    return list(zip(*ticks, strict=True))


def noise(seconds, levels, rate=2000, seed=0):
    """Whose rectified mean is `levels`, with a little crosstalk, as on an arm."""
    random = np.random.default_rng(seed)
    white = random.standard_normal((round(seconds * rate), len(levels)))
    white = (white + white.sum(axis=1, keepdims=True)) / np.sqrt(len(levels) + 3)
    return white * levels * np.sqrt(np.pi / 2)


@pytest.mark.parametrize(("unit", "per_millivolt"), [("mV", 1), ("V", 1e-3), ("uV", 1e3)])
def test_the_output_is_the_papers_equation(unit, per_millivolt):
    millivolts = noise(2, [0.05, 0.02, 0.1, 0.03])
    _, velocities, envelopes = steer(
        millivolts * per_millivolt, Stream(2000, 4, unit), thresholds="published"
    )
    sensor = [signal.butter(2, 20, "highpass", fs=2000)]
    for b, a in sensor + [signal.iirnotch(hertz, 30, fs=2000) for hertz in (50, 60)]:
        millivolts = signal.lfilter(b, a, millivolts, axis=0)
    envelope = signal.lfilter(*signal.butter(2, 8, fs=2000), np.abs(millivolts), axis=0)[19::20]
    weights = np.array([[-0.5537, -0.5404, 0.0941, 1], [-0.5214, 0.0142, 1, -0.4929]])
    expected = 2 * ((envelope - 0.002) * (envelope > 0.002)) @ weights.T
    assert len(velocities) == 200
    np.testing.assert_allclose(velocities[50:], expected[50:], atol=1e-4)
    np.testing.assert_allclose(np.array(envelopes[50:]) / per_millivolt, envelope[50:], atol=1e-4)


def test_nothing_moves_below_the_threshold_and_blocks_change_nothing():
    stream = Stream(2000, 4, "mV")
    assert not np.any(steer(noise(1, [0.001] * 4), stream, thresholds="published")[1])
    samples = np.vstack([noise(2.5, [0.001] * 4), noise(1, [0.05, 0.02, 0.1, 0.03])])
    assert np.any(steer(samples, stream)[1])
    np.testing.assert_array_equal(steer(samples, stream)[1], steer(samples, stream, size=7)[1])


@pytest.mark.parametrize("channels", [3, 4, 8, 64])
def test_a_random_map_follows_the_recipe(channels):
    weights = make_map(channels, 5)
    np.testing.assert_allclose(weights.mean(axis=1), 0, atol=1e-12)
    np.testing.assert_allclose(weights.max(axis=1), 1)
    np.testing.assert_array_equal(weights, make_map(channels, 5))
    assert not np.allclose(weights, make_map(channels, 6))
    ways = np.exp(1j * np.linspace(0, 2 * np.pi, 72))
    assert (np.column_stack([ways.real, ways.imag]) @ weights).max(axis=1).min() > 0


@pytest.mark.parametrize(("channels", "rate"), [(1, 500), (2, 1000), (8, 200), (12, 1926)])
def test_a_device_with_no_unit_gets_its_thresholds_from_rest(channels, rate):
    rest, firm = np.full(channels, 3.0), np.full(channels, 3.0)
    firm[0] = 40
    samples = np.concatenate([noise(4, rest, rate), noise(1, firm, rate, 1)]) + 512
    doubts, velocities, _ = steer(samples, Stream(rate, channels))
    second = len(doubts) // 5
    assert doubts[2 * second] == MEASURING_REST and not any(doubts[3 * second : 4 * second])
    assert np.abs(velocities[: 4 * second - 1]).mean() < 1e-3
    way, moved = make_map(channels)[:, 0], np.mean(velocities[-second // 2 :], axis=0)
    assert moved @ way / np.linalg.norm(way) > 0.95 * np.linalg.norm(moved) > 0.05


def test_a_sample_that_is_not_finite_stops_the_motion_and_leaves_no_trace():
    samples = noise(1, [0.05, 0.02, 0.1, 0.03])
    samples[1000:1100, 2] = np.nan
    doubts, velocities, _ = steer(samples, Stream(2000, 4, "mV"), thresholds="published")
    assert "not finite" in doubts[52] and not velocities[52].any()
    assert np.isfinite(velocities).all() and velocities[-1].any()


@pytest.fixture(scope="module")
def wearer():
    return SimulatedWearer("", ReadOptions(1000, "4"))


def test_a_profile_keeps_rest_still_and_makes_a_firm_contraction_about_one(wearer):
    profile = Profile.from_bytes(train([wearer.perform("wrist")], "ison").to_bytes())
    later = wearer.perform("wrist", take=2)
    later = replace(later, samples=later.samples[:5000])  # Three seconds of rest, then flexion.
    speeds = np.linalg.norm(steer(later.samples, later.stream, profile)[1], axis=1)
    assert speeds[50:300].max() < 0.01 and 0.3 < speeds[350:].mean() < 1.5
    names = [it.verdict.name for it in decide(later, profile)]
    assert names[200] == "still" and names[450] in ("left", "down")
    short = replace(profile, model=profile.model | {"thresholds": np.zeros(3)})
    with pytest.raises(UserError, match="damaged"):
        Profile.from_bytes(short.to_bytes())


def test_what_cannot_work_is_refused(wearer):
    counts = make_method("ison", Stream(200, 8, "counts")).untrained()
    with pytest.raises(UserError, match="in volts"):
        MapDecoder(counts).use(SteeringSettings(thresholds="published"))
    with pytest.raises(UserError, match="need 16"):
        MapDecoder(counts).use(SteeringSettings(weights=PUBLISHED_MAP.ravel().tolist()))
    taught = wearer.perform("wrist")
    with pytest.raises(UserError, match="samples of rest"):
        train(
            [Recording("a", taught.samples, taught.stream, cues=taught.cues)],
            "ison",
            ["radial", "ulnar"],
        )


def test_gestures_steer_with_a_ramp(profile, performance):
    steering = Steering(SteeringSettings(ramp=0.1))
    steering.follow_profile(profile)
    speeds, stage = [], FeatureStage(profile, performance.stream, "")
    for frame in stage.process(Block(performance.samples[:3000]), 0):  # Rest, a fist, rest.
        steering.step(frame.moment, frame.features, 0.025)
        speeds.append(steering.velocity[0])
    assert [it for it, _ in groupby(speeds)] == pytest.approx([0, -0.25, -0.5, -0.75, -1, 0])
    with pytest.raises(UserError, match="three_fingers"):
        Steering(SteeringSettings(moves=["wave=left"])).follow_profile(profile)


def test_a_profile_whose_every_class_steers_is_refused(calibration):
    with pytest.raises(UserError, match="move at rest"):
        Steering(SteeringSettings()).follow_profile(train([calibration], classes=["fist", "open"]))


@pytest.mark.parametrize("microvolts", [5, 20])
def test_with_no_profile_resting_noise_moves_nothing(microvolts):
    stream = Stream(2000, 4, "V")
    profile, steering = make_method("ison", stream).untrained(), Steering(SteeringSettings())
    steering.follow_profile(profile)
    noise = np.random.default_rng(0).normal(0, 1e-6 * microvolts, (40_000, 4)).astype(np.float32)
    for frame in FeatureStage(profile, stream, "").process(Block(noise), 0):
        steering.step(frame.moment, frame.features, 0.01)
        assert not steering.velocity.any()
    assert not steering.doubt and steering.engagement.state == "engaged"
