"""Binary formats, the public sample of every format, and `myoros convert`."""

import csv
import io
import json
import struct
import tracemalloc
import zipfile
import zlib
from dataclasses import replace

import c3d
import edfio
import h5py
import numpy as np
import pytest
from scipy.io import savemat, wavfile

from emg_driver.bag.export import write_bag
from emg_driver.formats import ReadOptions, export, read_contents, read_recording
from emg_runtime.errors import UserError
from emg_runtime.recording import Recording
from emg_runtime.samples import SIMULATED, Cue, Stream
from harness import myoros
from public_data import SHARED

SAMPLES = SHARED / "formats"
EXPECTED = json.loads((SAMPLES / "expected.json").read_text()) if SAMPLES.is_dir() else {}
SIGNAL = np.random.default_rng(0).normal(0, 0.3, (500, 3)).astype(np.float32)
LABELS = np.arange(500) // 250
# What the message about a file with no signal must name.
HELD = {"matlab": "secondvar", "arrays": "/array_topic", "talker": "/rosout"}


def cues(contents):
    return [(row, cue.name) for row, cue in contents.events.get("cues", [])]


@pytest.mark.skipif(not EXPECTED, reason=f"the samples are not in {SAMPLES}; set MYOROS_SHARED")
@pytest.mark.parametrize("name", EXPECTED)
def test_public_samples(name):
    expected = EXPECTED[name]
    if not expected["channels"]:
        with pytest.raises(UserError, match=next(HELD[key] for key in HELD if key in name)):
            read_contents(SAMPLES / name)
        return
    contents = read_contents(SAMPLES / name)
    assert contents.samples.shape == (expected["samples"], expected["channels"])
    assert (contents.rate, contents.unit or None) == (expected["rate"], expected["unit"])
    np.testing.assert_allclose(contents.samples[:3, 0], expected["first"], rtol=1e-6)


def signal_struct(name, at, unit="uV"):
    return {"name": name, "frequency": 2000.0, "units": unit, "data": SIGNAL[:, at]}


MAT_LAYOUTS = {
    "channels first": {"data": SIGNAL.T, "Fs": 2000, "note": "left arm"},
    "nested": {"trial": {"raw_emg": SIGNAL, "force": SIGNAL[:, 0], "info": {"srate": 2000.0}}},
    "vectors": {"t": np.arange(500) / 2000, **dict(zip("abc", SIGNAL.T, strict=True))},
    "Delsys": {
        "Channels": np.array(["A: EMG 1", "B: EMG 2", "B: ACC X", "C: EMG 3"]),
        "Data": SIGNAL.T[[0, 1, 1, 2]],
        "Fs": np.array([2000, 2000, 148.1, 2000]),
    },
    "Noraxon": {
        "signals": {
            **{f"signal_{at}": signal_struct(f"muscle {at}", at) for at in range(3)},
            "signal_3": signal_struct("knee", 0, "deg"),
        }
    },
}


@pytest.mark.parametrize("layout", MAT_LAYOUTS)
def test_mat_layouts(tmp_path, layout):
    savemat(path := tmp_path / "a.mat", MAT_LAYOUTS[layout], do_compression=True)
    contents = read_contents(path)
    assert contents.samples.tolist() == SIGNAL.tolist() and contents.rate == 2000


def test_a_mat_file_with_two_signals_asks_which(tmp_path):
    savemat(path := tmp_path / "a.mat", {"left": SIGNAL, "right": -SIGNAL, "y": LABELS})
    with pytest.raises(UserError, match=r"left \(500×3\), right \(500×3\).*--field"):
        read_contents(path)
    contents = read_contents(path, ReadOptions(field="right", labels="y"))
    assert contents.samples.tolist() == (-SIGNAL).tolist()
    assert cues(contents) == [(0, "0"), (250, "1")]


def test_mat_7_3(tmp_path):
    with h5py.File(path := tmp_path / "a.mat", "w", userblock_size=512) as file:
        for name, value, kind in [
            ("s/emg", SIGNAL.T, "single"),
            ("s/fs", [[2048.0]], "double"),
            ("s/unit", [[ord("m")], [ord("V")]], "char"),
            ("s/restimulus", [LABELS], "double"),
        ]:
            file.create_dataset(name, data=value).attrs["MATLAB_class"] = np.bytes_(kind)
        file["elsewhere"] = h5py.ExternalLink("other.h5", "/emg")
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")
    contents = read_contents(path)
    assert contents.samples.tolist() == SIGNAL.tolist()
    assert (contents.rate, contents.unit, cues(contents)) == (2048, "mV", [(0, "0"), (250, "1")])


def test_effort_reaches_the_cues_unless_it_is_a_ramp(tmp_path):
    effort = np.concatenate([np.full(250, 40.0), np.linspace(20, 80, 250)])
    np.savez(path := tmp_path / "a.npz", emg=SIGNAL, rate=1000, label=LABELS, effort=effort)
    assert read_recording(path).cues == [(0, Cue("0", effort=0.4)), (250, Cue("1"))]


def test_an_interrupted_edf_has_a_gap_and_keeps_its_labels(tmp_path):
    signals = [
        edfio.EdfSignal(SIGNAL[:, 0].astype(float), 100, label=name, physical_dimension="mV")
        for name in ("EEG Fpz", "EMG arm")
    ]
    written = io.BytesIO()
    edfio.Edf(signals, annotations=[edfio.EdfAnnotation(8, 0.5, "fist")]).write(written)
    data = written.getvalue().replace(b"EDF+C", b"EDF+D")
    data = data.replace(b"+3\x14\x14", b"+8\x14\x14").replace(b"+4\x14\x14", b"+9\x14\x14")
    (path := tmp_path / "a.edf").write_bytes(data)
    contents = read_contents(path)
    assert (contents.names, contents.events["gaps"]) == (["EMG arm"], [300])
    assert cues(contents) == [(300, "fist"), (350, "")]


def c3d_bytes():
    writer = c3d.Writer(point_rate=100.0, analog_rate=1000.0)
    writer.set_point_labels(["wrist"])
    writer.set_analog_labels(["Fx1", "biceps", "triceps"])
    for name in ("MASS1", "MASS2"):
        writer.analog_group.add_str(name, "", "70", 2)
    for frame in np.split(SIGNAL, 50):
        frames = np.empty((1, 2), object)
        frames[0] = np.zeros((1, 5), np.float32), frame.T
        writer.add_frames(frames)
    writer.write(written := io.BytesIO())
    return written.getvalue()


def counting_channels(data):
    return data[:4] + struct.pack("<H", 3) + data[6:]


@pytest.mark.parametrize(
    "quirk",
    [
        lambda data: data.replace(b"MASS2", b"MASS1"),
        lambda data: data.replace(b"USED", b"UZED"),
        counting_channels,
    ],
    ids=["a parameter given twice", "no counts among the parameters", "channels for values"],
)
def test_c3d_as_vendors_write_it(tmp_path, quirk):
    (path := tmp_path / "a.c3d").write_bytes(quirk(c3d_bytes()))
    contents = read_contents(path)
    assert (contents.names, contents.rate) == (["biceps", "triceps"], 1000)
    assert contents.samples.tolist() == SIGNAL[:, 1:].tolist()


def test_wav_of_24_bits_keeps_its_counts(tmp_path):
    counts = [5, -70000, 8388607]
    data = b"".join(it.to_bytes(3, "little", signed=True) for it in counts) + b"\0"
    about = struct.pack("<4sIHHIIHH", b"fmt ", 16, 1, 1, 8000, 24000, 3, 24)
    body = b"WAVE" + about + struct.pack("<4sI", b"data", 9) + data
    (path := tmp_path / "a.wav").write_bytes(b"RIFF" + struct.pack("<I", len(body)) + body)
    assert read_contents(path).samples[:, 0].tolist() == counts


def test_wfdb(tmp_path):
    pytest.importorskip("wfdb")
    np.array([[10, 7, 30], [-32768, 7, 50]], "<i2").tofile(tmp_path / "r.dat")
    lines = ["r 3 500 2", "r.dat 16 10/uV 16 0 0 0 0 F1", "r.dat 16 1/N 16 0 0 0 0 grip"]
    (tmp_path / "r.hea").write_text("\n".join([*lines, "r.dat 16 2(10)/uV 16 0 0 0 0 F2"]))
    contents = read_contents(tmp_path / "r.dat")
    np.testing.assert_array_equal(contents.samples, [[1, 10], [np.nan, 20]])
    assert (contents.names, contents.rate, contents.unit) == (["F1", "F2"], 500, "uV")


def xdf(*streams):
    def chunk(tag, number, body):
        return struct.pack("<BIHI", 4, len(body) + 6, tag, number) + body

    data = b"XDF:"
    for number, (name, kind, rate, stamped) in enumerate(streams, 1):
        text = isinstance(stamped[0][1], str)
        facts = {"name": name, "type": kind, "nominal_srate": rate}
        facts |= {
            "channel_count": 1 if text else 3,
            "channel_format": "string" if text else "float32",
        }
        info = "".join(f"<{key}>{value}</{key}>" for key, value in facts.items())
        body = struct.pack("<BI", 4, len(stamped))
        for time, it in stamped:
            body += struct.pack("<Bd", 8, time)
            body += bytes([1, len(it)]) + it.encode() if text else it.tobytes()
        data += chunk(2, number, f"<info>{info}</info>".encode()) + chunk(3, number, body)
    return data


def test_xdf_takes_the_emg_stream_and_markers_on_request(tmp_path):
    stamped = [(10 + at / 200, row) for at, row in enumerate(SIGNAL)]
    streams = [("cap", "EEG", 200, stamped[:9]), ("cues", "Markers", 0, [(10.999, "fist")])]
    (path := tmp_path / "a.xdf").write_bytes(xdf(*streams, ("band", "EMG", 200, stamped)))
    contents = read_contents(path, ReadOptions(labels="cues"))
    assert contents.samples.tolist() == SIGNAL.tolist()
    assert cues(contents) == [(0, ""), (200, "fist")]
    assert len(read_contents(path, ReadOptions(topic="cap")).samples) == 9
    path.write_bytes(xdf(*[(side, "EMG", 200, stamped) for side in ("left", "right")]))
    with pytest.raises(UserError, match=r"left.*right.*--topic"):
        read_contents(path)


def npz_bomb(path):
    archive = zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1)
    with archive, archive.open("emg.npy", "w") as member:
        for _ in range(140):
            member.write(bytes(1 << 20))


def npz_with_a_lying_header(path):
    header = io.BytesIO()
    facts = {"descr": "<f8", "fortran_order": False, "shape": (10**9, 8)}
    np.lib.format.write_array_header_1_0(header, facts)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("emg.npy", header.getvalue())


def mat_bomb(path):
    savemat(path, {})
    packed = zlib.compress(struct.pack("<II", 14, 3 << 30) + bytes(1000))
    path.write_bytes(path.read_bytes() + struct.pack("<II", 15, len(packed)) + packed)


def mat_that_crashes_scipy(path):
    """A real matrix is flagged as complex."""
    savemat(path, {"s": {"emg": SIGNAL, "fs": 1.0}})
    flags = struct.pack("<III", 6, 8, 7)
    path.write_bytes(path.read_bytes().replace(flags, struct.pack("<III", 6, 8, 0x807)))


def deep_mat(path):
    value = {"emg": SIGNAL}
    for _ in range(40):
        value = {"inner": value}
    savemat(path, value)


def hdf5_bomb(path):
    with h5py.File(path, "w") as file:
        file.create_dataset("emg", (10**9, 8), "f4", chunks=True)


def hdf5_loop(path):
    with h5py.File(path, "w") as file:
        file["again"] = file


@pytest.mark.parametrize(
    ("name", "make", "message"),
    [
        ("a.npz", npz_bomb, "unpacks to more than 128 MiB"),
        ("a.npz", npz_with_a_lying_header, "damaged"),
        ("a.npz", lambda it: np.savez(it, emg=np.array([{}], object)), "never loads"),
        ("a.npz", lambda it: np.savez(it, emg=SIGNAL, myoros_version=2), "newer myoros"),
        ("a.mat", mat_bomb, "unpacks to more than"),
        ("a.mat", mat_that_crashes_scipy, "garbled"),
        ("a.mat", deep_mat, "limit of 32 levels"),
        ("a.h5", hdf5_bomb, "unpacks to more than"),
        ("a.h5", hdf5_loop, "limit of 32 levels"),
        ("a.wav", lambda it: wavfile.write(it, 400_000, SIGNAL), "outside 1 to 200000 Hz"),
        ("a.hea", lambda it: it.write_text("a 1 500 9\na.dat 16"), "needs its samples in a.dat"),
        ("a.bin", lambda it: it.write_bytes(SIGNAL.tobytes()), "no format that myoros reads"),
        ("a.c3d", lambda it: it.write_bytes(counting_channels(c3d_bytes())[:-3000]), "different"),
        *(
            (f"a.{suffix}", lambda it: it.write_bytes(SIGNAL.tobytes()), "damaged")
            for suffix in ("mat", "edf", "c3d", "xdf", "wav", "npz", "hea", "mcap", "db3")
        ),
    ],
)
def test_refusals_are_clear_and_take_little_memory(tmp_path, name, make, message):
    make(path := tmp_path / name)
    with pytest.raises(UserError, match=message):
        read_contents(path)
    tracemalloc.start()  # Only now, as the first reading imports the libraries.
    try:
        with pytest.raises(UserError):
            read_contents(path)
        assert tracemalloc.get_traced_memory()[1] < 20e6
    finally:
        tracemalloc.stop()


WRITERS = {
    ".csv": export.write_csv,
    ".npz": export.write_npz,
    ".edf": export.write_edf,
    ".bdf": export.write_edf,
    "": lambda path, recording, _, advance: write_bag(path, recording, advance),
}


@pytest.mark.parametrize("suffix", WRITERS)
@pytest.mark.parametrize(("rate", "unit"), [(1000, "mV"), (2048, "counts"), (1259.2593, "")])
def test_what_is_written_reads_back(tmp_path, suffix, rate, unit):
    samples = (SIGNAL * 99).round() if unit == "counts" else SIGNAL.copy()
    samples[7:9, 1] = np.nan
    held = [(0, Cue()), (20, Cue("=1+1")), (90, Cue("poing, fermé")), (400, Cue("2"))]
    given = Recording("a", samples[:499], Stream(rate, 3, unit), [200], held, origin=SIMULATED)
    names = ["=cmd (V)", "EMG 2", "acc_x"]
    WRITERS[suffix](path := tmp_path / f"out{suffix}", given, names, lambda done: None)
    found = read_recording(path)
    error = 1e-4 if "df" in suffix and unit != "counts" else 0
    np.testing.assert_allclose(found.samples, given.samples, rtol=0, atol=error)
    assert replace(found.stream, rate=rate) == given.stream
    assert found.stream.rate == pytest.approx(rate, rel=0 if rate % 1 == 0 else 1e-6)
    assert (found.holds(), found.gaps, found.origin) == (given.holds(), [200], SIMULATED)


def test_convert_keeps_formulas_as_text_and_replaces_nothing_unasked(tmp_path):
    source, table, bag = tmp_path / "in.mat", tmp_path / "out.csv", tmp_path / "bag"
    savemat(source, {"emg": SIGNAL, "label": LABELS, "classes": np.array(["=A1", "@B2"])})
    assert "--rate" in myoros("convert", source, table, code=2).stderr
    myoros("convert", source, table, "--rate", 500, "--channels", "1,3", "--unit", "mV")
    header, *rows = csv.reader(table.read_text().splitlines())
    assert header == ["time", "ch1 (mV)", "ch3 (mV)", "label"]
    assert (rows[1][0], rows[0][3], rows[-1][3]) == ("0.002", "'=A1", "'@B2")
    assert "--force" in myoros("convert", source, table, "--rate", 500, code=2).stderr
    bag.mkdir()
    (bag / "thesis.tex").touch()
    assert "other files" in myoros("convert", table, bag, "--force", code=2).stderr
    (bag / "thesis.tex").rename(bag / "old_0.mcap")
    myoros("convert", table, bag, "--force")
    assert read_recording(bag).classes == ["=A1", "@B2"]
    assert sorted(it.name for it in tmp_path.iterdir()) == ["bag", "in.mat", "out.csv"]
