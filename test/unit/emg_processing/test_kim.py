"""Kim et al.'s equations, and their transfer between simulated wearers."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from emg_processing.adaptation import adapt, adapt_to_donors, first_gesture, gather_donors
from emg_processing.learning.evaluation import evaluate
from emg_processing.learning.training import train
from emg_processing.methods.kim import method as kim
from emg_processing.methods.kim import muscle_sources
from emg_processing.profile import Profile
from emg_runtime.errors import UserError
from emg_runtime.samples import Stream
from steady_holds import holds, moved

MOTIONS = ["flexion", "extension", "fist", "open"]


def unbiased(recording):
    """As a Myo gives it, with no offset."""
    return replace(recording, samples=recording.samples - recording.samples.mean(axis=0))


@cache
def donor():
    return Profile.from_bytes(train([unbiased(holds())], "kim", MOTIONS).to_bytes())


@pytest.mark.parametrize("length", [40, 41])
def test_noise_reduction_is_equations_1_and_2(length):
    rest, windows = np.random.default_rng(0).normal(size=(2, 6, 3, length)) * [[[[1]]], [[[3]]]]
    noise, spectra = np.abs(np.fft.fft(rest)).max(axis=0), np.fft.fft(windows)
    reduced = np.fft.ifft(np.maximum(np.abs(spectra) - noise, 0) * np.exp(1j * np.angle(spectra)))
    method = kim.Kim(Stream(200, 3))
    ours = kim.denoised_rms(method.statistics(windows), method.statistics(rest).max(axis=0))
    assert ours == pytest.approx(np.sqrt(np.square(reduced.real).mean(axis=-1)))


def test_the_pickup_is_equations_3_and_4():
    source = np.array([[10.0, -20.0, 3.0, 0.5, -0.2, 1.0]])
    first, second, reference = (
        1 / math.sqrt(10**2 / math.exp(0.5) + 60**2 / math.exp(-0.2) + (z - 3) ** 2 / math.e)
        for z in (12, -12, 0)
    )
    expected = abs(abs(first - reference) - abs(second - reference))
    assert muscle_sources.pickup(source, 8)[2, 0] == pytest.approx(expected)
    sources = muscle_sources.reference_sources()
    assert np.hypot(*sources[:, :2].T) == pytest.approx([25] * 4) and not sources[:, 3:].any()


@pytest.mark.parametrize("turn", [0, 2, 5])
def test_one_ulnar_deviation_finds_the_rotation(turn):
    assert (donor().windowing.window, donor().windowing.hop) == (40, 5)
    assert first_gesture(donor()) == "ulnar"
    result = adapt(moved(unbiased(holds(["neutral", "ulnar"], 2, take=1)), turn), donor())
    assert result.rotation == pytest.approx((45 * turn + 180) % 360 - 180, abs=10)
    later = moved(unbiased(holds(MOTIONS, take=2)), turn)
    assert evaluate([later], result.profile).accuracy > 0.85


def test_the_imu_settles_a_pattern_that_fits_twice():
    def shown(turn, gravity):
        recording = unbiased(holds(["neutral", "ulnar", "fist", "open"], 2))
        recording.samples[:, 4:] = recording.samples[:, :4]
        return replace(moved(recording, turn), gravity=gravity)

    profile = train([shown(0, (0, 0, 9.8))], "kim", ["fist", "open"])
    assert adapt(shown(4, None), profile).confidence < 0.8
    for gravity, rotation in [((0, 0, 9.8), 0), ((0, 1, -9.7), 180)]:
        assert abs(adapt(shown(4, gravity), profile).rotation) == pytest.approx(rotation, abs=12)


def test_a_bank_lends_the_donor_who_fits_best():
    donors = [unbiased(holds(seed=seed)) for seed in (1, 2, 3)]
    shown = moved(unbiased(holds(["neutral", "ulnar"], 2, seed=2, take=1)), 2)
    result = adapt_to_donors(shown, gather_donors(donors, shown, "kim"), MOTIONS)
    assert result.donors["simulated 2"] == 1 and result.profile.method == "kim"


def test_says_what_it_needs():
    with pytest.raises(UserError, match="ring of 4"):
        train([holds(channels=2)], "kim")
    with pytest.raises(UserError, match="ulnar deviation"):
        adapt(holds(["radial"]), donor())
