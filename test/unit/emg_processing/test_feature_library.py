"""Each feature against an answer that is known without it."""

import numpy as np
import pytest
from scipy import linalg, signal

from emg_processing.dsp.library import FEATURES, extract
from emg_runtime.errors import UserError

SQUARE = np.tile([4.0, -4.0], 4)
TONE = np.sin(2 * np.pi * 125 * np.arange(1024) / 1000 + 0.3)
KNOWN = {"mav": 4, "wl": 56, "zc": 7, "ssc": 6, "rms": 4, "logrms": np.log(4), "iav": 32, "var": 16}
KNOWN |= {"dasdv": 8, "wamp": 7, "ls": 16 * 8 / 28 / 2, "mfl": np.log10(56), "msr": 2**0.5}
KNOWN |= {"activity": 16}
NOISE = np.random.default_rng(0).normal(size=(5, 3, 200))


def of(name, window, **options):
    return extract(window[None, None], name, 1000, **options)[name][0, 0]


@pytest.mark.parametrize(("name", "answer"), KNOWN.items())
def test_a_square_wave(name, answer):
    assert of(name, SQUARE) == pytest.approx([answer])


def test_a_tone():
    assert of("mnf", TONE) == pytest.approx([125]) and of("mdf", TONE) == [125]
    assert of("mobility", TONE) == pytest.approx([2 * np.sin(np.pi / 8)], rel=0.01)
    assert of("complexity", TONE) == pytest.approx([1], rel=0.01)
    assert of("wamp", TONE, threshold=1.0) == [0]
    bands = of("weng", np.sin(2 * np.pi * 180 * np.arange(1024) / 1000))
    assert len(bands) == 8 and bands.argmax() == 6  # From 125 to 250 Hz.
    assert np.exp(bands[6]) == pytest.approx(512, rel=0.1)


def test_ar_finds_the_process():
    made = signal.lfilter([1], [1, -0.6, 0.3, 0, 0.1], np.random.default_rng(0).normal(size=50_000))
    assert of("ar", made) == pytest.approx([-0.6, 0.3, 0, 0.1], abs=0.02)


def test_tdpsd_of_a_signal_that_is_its_own_log_power_but_for_its_sign():
    # As |x| = |log(x²)|, both have the same energy, and the first likeness is -1.
    window = np.tile([0.7034674225, -0.7034674225], 8)
    assert of("tdpsd", window)[0] == pytest.approx(-1)
    assert (np.abs(of("tdpsd", NOISE[0, 0])) <= 1).all()


def test_cov_is_the_matrix_logarithm():
    window = NOISE[0, :, 3:]
    logarithm = linalg.logm(window @ window.T / window.shape[1])
    found = extract(NOISE, "cov", 1000)["cov"][0]
    assert found[:, 0] == pytest.approx(logarithm.diagonal())
    assert found[:, 1] == pytest.approx(logarithm[[0, 1, 2], [1, 2, 0]])


@pytest.mark.parametrize("name", FEATURES)
def test_a_feature_ignores_its_batch_is_finite_on_silence_and_has_its_degree(name):
    windows = NOISE.astype(np.float32)
    values = extract(windows, name, 1000)[name]
    assert np.array_equal(values[3:4], extract(windows[3:4], name, 1000)[name])
    assert np.isfinite(extract(0 * windows, name, 1000)[name]).all()
    if (degree := FEATURES[name].degree) is not None:
        assert extract(4 * windows, name, 1000)[name] == pytest.approx(4**degree * values, 1e-4)


def test_a_wrong_name_or_shape_is_refused():
    with pytest.raises(UserError, match=r"'mva'.*tdar"):
        extract(NOISE, "mva", 1000)
    with pytest.raises(UserError, match="shape"):
        extract(NOISE[0], "mav", 1000)
