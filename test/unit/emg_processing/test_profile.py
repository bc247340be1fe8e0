import io
import json
import tracemalloc
import zipfile
from contextlib import suppress
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from electrode_faults import with_fault
from emg_driver.sim.forearm import Forearm
from emg_processing.decoding.pipeline import decide
from emg_processing.learning.training import train
from emg_processing.profile import Profile, archive
from emg_runtime.errors import UserError
from emg_runtime.recording import Recording
from emg_runtime.samples import Cue, Stream


def members_of(data):
    with zipfile.ZipFile(io.BytesIO(data)) as file:
        return {name: file.read(name) for name in file.namelist()}


def with_members(data, changes, compression=zipfile.ZIP_STORED):
    """A change to None removes the member."""
    with zipfile.ZipFile(result := io.BytesIO(), "w", compression, compresslevel=1) as file:
        for name, member in (members_of(data) | changes).items():
            if member is not None:
                file.writestr(name, member)
    return result.getvalue()


def with_header(data, **changes):
    header = json.loads(members_of(data)["profile.json"])
    return with_members(data, {"profile.json": json.dumps(header | changes)})


def npy(array):
    np.save(buffer := io.BytesIO(), array)
    return buffer.getvalue()


def claiming(shape):
    header = {"descr": "<f8", "fortran_order": False, "shape": shape}
    np.lib.format.write_array_header_1_0(buffer := io.BytesIO(), header)
    return buffer.getvalue()


@cache
def signal():
    forearm, names = Forearm(200, 4), ["neutral", "fist", "open"] * 2
    samples = np.concatenate([forearm.contract(200, name, 0.5, 0) for name in names])
    cues = [(200 * index, Cue(name)) for index, name in enumerate(names)]
    return Recording("simulated holds", samples, Stream(200, 4, "V"), cues=cues)


@cache
def small(method="default"):
    return train([signal()], method).to_bytes()


def refused_or_usable(data):
    with suppress(UserError), np.errstate(all="ignore"):
        spoilt = with_fault(replace(signal(), samples=signal().samples[:150]), "zeros", [1], 80)
        for decision in decide(spoilt, Profile.from_bytes(data)):
            assert 0 <= decision.verdict.confidence <= 1.001
            assert all(0 <= drive <= 1 for drive in decision.drives)


def test_a_saved_profile_decodes_the_same(profile, profile_path, performance):
    first, second = (
        [(it.verdict[:4], it.drives) for it in decide(performance, each)]
        for each in (profile, Profile.load(profile_path))
    )
    assert first == second


def test_training_is_repeatable(profile, calibration):
    assert train([calibration]).to_bytes() == profile.to_bytes()


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda data: data[: len(data) // 2], "damaged"),
        (lambda data: b"", "damaged"),
        (lambda data: with_header(data, version=99), "Upgrade myoros"),
        (lambda data: with_header(data, format="other"), "not a myoros profile"),
        (lambda data: with_header(data, classes=["a", "b"]), "damaged"),
        (lambda data: with_header(data, method="unheard_of"), "no method called"),
    ],
)
def test_a_spoilt_profile_is_refused(profile, spoil, message):
    with pytest.raises(UserError, match=message):
        Profile.from_bytes(spoil(profile.to_bytes()))


WINDOWING = {"window": 52, "hop": 5, "rms_window": 40, "highpass": 20, "notches": []}
WIDE = {"rate": 200, "channels": 512, "unit": "V", "kind": "raw"}
OVERSIZED = {
    "a shape with no data": lambda: with_members(small(), {"model/bias.npy": claiming((10**9,))}),
    "an empty, long array": lambda: with_members(small(), {"model/bias.npy": claiming((0, 10**9))}),
    "arrays that broadcast": lambda: with_members(
        small("hudgins"),
        {"model/weights.npy": npy(np.ones((16, 9000))), "model/bias.npy": npy(np.ones((9000, 1)))},
    ),
    "a long window": lambda: with_header(
        small(), stream=WIDE, windowing=WINDOWING | {"window": 10**6}
    ),
    "a long header": lambda: with_header(small(), about={"note": "x" * 10**6}),
    "a deep header": lambda: with_members(small(), {"profile.json": "[" * 100_000}),
    "many files": lambda: with_members(small(), {str(number): "" for number in range(2000)}),
    "another compression": lambda: with_members(small(), {}, zipfile.ZIP_BZIP2),
    "objects": lambda: with_members(small(), {"model/bias.npy": npy(np.array([None]))}),
}


def refusal_and_peak(data):
    tracemalloc.start()
    try:
        with pytest.raises(UserError) as refusal:
            Profile.from_bytes(data)
        return str(refusal.value), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("case", OVERSIZED)
def test_an_oversized_profile_is_refused_in_little_memory(case):
    Profile.from_bytes(small())  # Imports are not to be counted.
    message, peak = refusal_and_peak(OVERSIZED[case]())
    assert "myoros train" in message and peak < 20e6


def test_the_unpacked_size_is_limited_even_if_the_zip_lies(monkeypatch):
    Profile.from_bytes(small())
    monkeypatch.setattr(archive, "MAX_BYTES", 5_000_000)
    zeros = npy(np.zeros(5_000_000))
    data = with_members(small(), {"model/bias.npy": zeros}, zipfile.ZIP_DEFLATED)
    message, peak = refusal_and_peak(data)
    assert "unpacks to over 5 MB" in message and peak < 5e6
    lying = data.replace(len(zeros).to_bytes(4, "little"), (200).to_bytes(4, "little"))
    message, peak = refusal_and_peak(lying)
    assert "damaged" in message and peak < 5e6


def test_a_huge_or_endless_file_is_not_read(tmp_path):
    with (path := tmp_path / "huge").open("wb") as file:
        file.truncate(archive.MAX_BYTES + 1)
    with pytest.raises(UserError, match="too large"):
        Profile.load(path)
    with pytest.raises(UserError, match="no myoros profile"):
        Profile.load("/dev/zero")


METHODS = st.sampled_from(["default", "hudgins", "meattini"])
NUMBERS = st.sampled_from([0, -1, 1, 2, 3, 0.5, 7.0, 99.9, 1e6, 1e-320, 1e300, 10**30])
VALUES = NUMBERS | st.sampled_from([None, "", "envelope", {}]) | st.lists(NUMBERS, max_size=3)


@settings(max_examples=150)
@given(METHODS, st.lists(st.tuples(st.floats(0, 0.9999), st.binary(max_size=3)), max_size=3))
def test_fuzzed_bytes_are_refused_or_usable(method, changes):
    data = bytearray(small(method))
    for place, new in changes:
        start = int(place * len(data))
        data[start : start + 1] = new
    refused_or_usable(bytes(data))


@settings(max_examples=200)
@given(METHODS, st.data())
def test_fuzzed_headers_are_refused_or_usable(method, data):
    header = json.loads(members_of(small(method))["profile.json"])
    part = data.draw(st.sampled_from([header, header["stream"], header["windowing"]]))
    part[data.draw(st.sampled_from(sorted(part)))] = data.draw(VALUES)
    refused_or_usable(with_header(small(method), **header))


CHANGES = {
    "missing": lambda array: None,
    "first row": lambda array: npy(np.atleast_1d(array)[:1]),
    "first column": lambda array: npy(np.atleast_1d(array)[..., :1]),
    "empty": lambda array: npy(np.atleast_1d(array)[:0]),
    "another axis": lambda array: npy(array[..., None]),
    "transposed": lambda array: npy(array.T),
    "zeros": lambda array: npy(0 * array),
    "negative": lambda array: npy(-array),
    "flags": lambda array: npy(array > 0),
    "huge": lambda array: npy(array.astype(float) * 1e200),
}


@pytest.mark.parametrize("method", ["default", "hudgins", "meattini"])
@pytest.mark.parametrize("change", CHANGES)
def test_changed_arrays_are_refused_or_usable(method, change):
    for name, member in members_of(small(method)).items():
        if name.endswith(".npy"):
            changed = CHANGES[change](np.load(io.BytesIO(member)))
            print(name)  # Shown if it fails.
            refused_or_usable(with_members(small(method), {name: changed}))


def test_a_failed_save_leaves_the_old_file(profile, tmp_path):
    (path := tmp_path / "mine.profile").write_text("old")
    with pytest.raises(TypeError):
        replace(profile, about={"unsaveable": object()}).save(path)
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]
