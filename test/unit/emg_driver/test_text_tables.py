"""Text tables: each vendor's layout, every way of saving one, and fuzzing."""

import json
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from emg_driver.formats import ReadOptions, read_contents, read_recording
from emg_runtime.errors import UserError

ROWS = 60
SIGNAL = np.random.default_rng(1).normal(0, 0.2, (ROWS, 2)).round(4)
COUNTS = np.random.default_rng(2).integers(300, 700, (ROWS, 2))


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "table.txt"

    def read(text, **options):
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return read_contents(path, ReadOptions(**options))

    return read


def table(header, row, values=SIGNAL, rate=1000):
    """In `row`, a and b are the channels, i counts, t is the time and z some other signal."""
    noise = np.random.default_rng(3).normal(size=len(values)).round(3)
    rows = [
        row.format(a=a, b=b, i=i, t=round(i / rate, 7), z=noise[i], ms=i * 1000 // rate)
        for i, (a, b) in enumerate(values.tolist())
    ]
    return "\n".join([*filter(None, [header]), *rows, ""])


def opensignals(*devices):
    facts = {
        f"00:0{at}": {"position": at, "sampling rate": 1000, "sensor": sensors}
        | {"column": ["nSeq", "DI", *(f"CH{n}" for n in range(len(sensors)))]}
        for at, sensors in reversed(list(enumerate(devices)))
    }
    return f"# OpenSignals Text File Format\n# {json.dumps(facts)}\n# EndOfHeader"


DISCOVER = "Application:, Trigno Discover (1.4.2)\nCollection Length (seconds):, 0.1\n"
LAYOUTS = {
    "plain": ("time,flexor,extensor", "{t},{a},{b}", 1000, ""),
    "everything else": (
        "Sample,Time (ms),AccX,gyro_z,a [mV],b [mV],Battery,marker",
        "{i},{ms},{z},{z},{a},{b},{z},0",
        1000,
        "mV",
    ),
    "called EMG": ("t,knee,EMG1_uV,EMG2_uV", "{t},{z},{a},{b}", 1000, "uV"),
    "units row": ("t\ta\tb\tc\ns\tV\tV\tdeg", "{t}\t{a}\t{b}\t{z}", 1000, "V"),
    "units as names": ("Time,mV,mV", "{t},{a},{b}", 1000, "mV"),
    "MyoWare": ("Time,MyoWare 1,MyoWare 2,X-axis", "{t},{a},{b},{z}", 1000, ""),
    "savetxt": ("# fs = 2 kHz\n# a b", "  {a}   {b}", 2000, ""),
    "spaces": ("Time (s) EMG1 (mV) EMG2 (mV)", "{t} {a} {b}", 1000, "mV"),
    "facts": ("Gain,1000\nSampling rate (Hz),500\nCutoff frequency,20\na,b", "{a},{b}", 500, ""),
    "pandas": (",0,1", "{i},{a},{b}", None, ""),
    "numbers as names": ("time,1,2", "{t},{a},{b}", 1000, ""),
    "R": ('"a" "b"', '"r{i}" {a} {b}', None, ""),
    "clock": ("when,a,b", "2024-03-01 10:00:00.{i:03},{a},{b}", 1000, ""),
    "time with no unit": ("time,a,b", "{ms},{a},{b}", None, ""),
    "no header": ("", "{i},{t},{a},{b}", None, ""),
    "Discover 1.4": (
        DISCOVER + "Avanti (1), , Avanti (2), Analog (3)\nsensor mode: 55, , sensor mode: 55\n"
        "EMG 1 (1259Hz), ACC X (148Hz), EMG 1 (1259Hz), Analog I (4444Hz), ",
        "{a}, {z}, {b}, {z}",
        1259.2593,
        "mV",
    ),
    "EMGworks, bare": (
        'X[s],"Biceps: EMG 1",X[s],"Biceps: ACC.X 1",X[s],"Triceps: EMG 2"',
        "{t},{a},{i},{z},{t},{b}",
        1000,
        "",
    ),
    "Noraxon 3": (
        "Name\tTrial 1\nFrequency\t1000\n\nTime,s\tFLEX.CARP.R,uV\tEXT.DIG,uV\tKnee,deg",
        "{t}\t{a}\t{b}\t{z}",
        1000,
        "uV",
    ),
    "Vicon": (
        "Events\n100\nSubject,Context,Name,Time (s)\nS,Left,Foot Strike,1.2\n\nDevices\n1000\n"
        ",,Plate - Force,Wave EMG - Voltage,\nFrame,Sub Frame,Fx,Biceps,Triceps\n,,N,V,V",
        "{i},0,{z},{a},{b}",
        1000,
        "V",
    ),
    "LabChart": (
        "Interval=\t0.001 s\nChannelTitle=\tFDI\tAPB\nRange=\t2 V\t2 V",
        "{t}\t{a}\t{b}",
        1000,
        "",
    ),
    "OpenBCI 4": (
        "%OpenBCI Raw EEG Data\n%Number of channels = 2\n%Sample Rate = 200.0 Hz\n"
        "%Other Columns = EEG data in microvolts followed by Accel Data (in G)",
        "{i}, {a}, {b}, {z}, {z}, {z}, 18:51:16.059",
        200,
        "uV",
    ),
    "BrainFlow": ("", "{i}\t{a}\t{b}\t1698958925.{i:03}\t0", 1000, "uV"),
}
LOGS = {
    "OpenSignals, two devices": (
        opensignals(["EMG", "XYZ"], ["EMG"]),
        "{i}\t0\t{a}\t7\t{i}\t0\t{b}\t",
    ),
    "bare": ("Starting up", "{a} {b}"),
    "plotter": ("Sensor ready, 2 channels", "EMG1:{a},EMG2:{b}"),
    "Arduino IDE": ("", "12:00:01.{i:03} -> {a},{b}"),
    "Arduino IDE, named": ("", "12:00:01.{i:03} -> Sensor 1 = {a}\tSensor 2 = {b}"),
    "a line a channel": ("", "A0: {a}\nA1: {b}"),
    "one name": ("", "emg: {a}, {b}"),
    "Python": ("", "[{a}, {b}]"),
    "bytes": ("", "b'{a},{b}\\r\\n'"),
    "JSON": ("", '{{"seq": {i}, "emg": [{a}, {b}], "acc": [{z}, {z}]}}'),
}


@pytest.mark.parametrize("name", LAYOUTS)
@pytest.mark.parametrize("case", [str, str.upper, str.lower])
def test_layouts(read, name, case):
    header, row, rate, unit = LAYOUTS[name]
    more = "\nTrajectories\n100\nFrame,Sub Frame,X\n1,0,5\n" * (name == "Vicon")
    contents = read(case(table(header, row) + more))
    np.testing.assert_allclose(contents.samples, SIGNAL, rtol=1e-6)
    assert (contents.rate, contents.unit) == (rate, unit)


@pytest.mark.parametrize("name", LOGS)
def test_serial_logs(read, name):
    contents = read(table(*LOGS[name], COUNTS))
    assert contents.samples.tolist() == COUNTS.tolist() and contents.unit == "counts"


@st.composite
def saved_tables(draw):
    """One table as some program might save it, and what it holds."""
    count, length = draw(st.integers(1, 4)), draw(st.sampled_from([3, 40, 450]))
    values = np.random.default_rng(draw(st.integers(0, 99))).normal(0, 3, (length, count)).round(3)
    separator = draw(st.sampled_from([",", ", ", ";", "\t", " ", "|"]))
    mark = "." if "," in separator else draw(st.sampled_from(".,"))
    quote, end = draw(st.sampled_from(["", '"'])), draw(st.sampled_from(["\n", "\r\n", "\r"]))
    case = draw(st.sampled_from([str, str.upper, str.title]))
    rows = [[case(it) for it in ["time", *(f"emg{n}" for n in range(count)), "acc_x", "label"]]]
    for at, row in enumerate(values):
        numbers = [f"{it:.4f}".replace(".", mark) for it in (at / 500, *row, np.sin(at))]
        rows.append([*numbers, "fist" if at else "open"])
    trailing = separator * draw(st.booleans())
    lines = [separator.join(f"{quote}{cell}{quote}" for cell in row) + trailing for row in rows]
    for at in draw(st.lists(st.integers(0, length), max_size=3)):
        lines.insert(at, draw(st.sampled_from(["", " ", separator * 2, "# paused, 3 s"])))
    titles = [
        "Session 12 of 3 May",
        "# gain: 1000",
        "Müller; right arm",
        "sep=;",
        "Date,2024-05-03",
    ]
    lines = draw(st.lists(st.sampled_from(titles), max_size=3)) + lines
    cut = draw(st.integers(0, len(lines[-1]) - len(trailing) - len(quote) - 1))
    text = end.join(lines) + draw(st.sampled_from(["", end, end + lines[-1][:cut]]))
    encodings = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
    return text.encode(draw(st.sampled_from(encodings))), values


@settings(max_examples=150)
@given(saved_tables())
def test_how_a_table_is_saved_changes_nothing(read, saved):
    contents = read(saved[0])
    np.testing.assert_allclose(contents.samples, saved[1], rtol=1e-6)
    assert contents.rate == 500
    assert [(row, cue.name) for row, cue in contents.events["cues"]] == [(0, "open"), (1, "fist")]


@pytest.mark.parametrize("rows", [20, 100, 400, 2000])
def test_utf_8_is_not_taken_for_a_code_page(read, rows):
    values = np.random.default_rng(0).normal(size=(rows, 2)).round(4)
    text = table("time,ch1,ch2,label", "{t:.3f},{a:.4f},{b:.4f},rest", values, 200)
    contents = read(text.replace("-", "\N{MINUS SIGN}"))
    np.testing.assert_allclose(contents.samples, values, rtol=1e-6)


SEEDS = [table(*it[:2], COUNTS[:12]).encode() for it in [*LAYOUTS.values(), *LOGS.values()]]
PIECES = st.one_of(
    st.binary(max_size=4),
    st.sampled_from([*',;\t\n"#:=-. ', "nan", "inf", "1e999", "1e300", "0", "(mV)", "Hz"]).map(
        str.encode
    ),
)


@settings(max_examples=300)
@given(
    st.sampled_from(SEEDS),
    st.lists(st.tuples(st.integers(0, 999), st.integers(0, 40), PIECES), min_size=1, max_size=6),
)
def test_a_mangled_table_is_read_or_refused(read, data, edits):
    for place, length, piece in edits:
        at = place * len(data) // 1000
        data = data[:at] + piece + data[at + length :]
    try:
        contents = read(data)
    except UserError as error:
        assert len(str(error).splitlines()) == 1
    else:
        assert contents.samples.dtype == np.float32
        assert contents.samples.shape[1] == len(contents.names)
        assert all(0 <= row < len(contents.samples) for row in contents.events["gaps"])


@pytest.mark.parametrize("rate", [200, 1259.26, 2048, 4000])
@pytest.mark.parametrize("decimals", [3, 6])
def test_rounded_stamps_give_the_rate(read, rate, decimals):
    rows = "".join(f"{i / rate:.{decimals}f},{i % 7 - 3.5}\n" for i in range(8000))
    contents = read("time,emg\n" + rows)
    assert contents.rate == pytest.approx(rate, rel=0 if rate % 1 == 0 else 2e-4)
    assert contents.events["gaps"] == []


def test_missing_rows_are_a_gap_and_uneven_stamps_give_no_rate(read, tmp_path):
    lines = table("time,a,b", "{t},{a},{b}").splitlines(keepends=True)
    contents = read("".join(lines[:21] + lines[31:]))
    assert (contents.rate, contents.events["gaps"]) == (1000, [20])
    stamps = np.cumsum(np.random.default_rng(0).exponential(0.005, 200))
    (path := tmp_path / "uneven.csv").write_text(
        "time,a\n" + "".join(f"{t},{t % 0.01}\n" for t in stamps)
    )
    with pytest.raises(UserError, match=r"--rate.*uneven"):
        read_recording(path)


def test_a_late_stamp_is_no_gap_and_a_few_rough_ones_give_no_rate(read):
    rows = [f"{(i + 0.6 * (i == 200)) / 200},{i % 7 - 3.5}\n" for i in range(400)]
    contents = read("time,a\n" + "".join(rows))
    assert (contents.rate, contents.events["gaps"]) == (200, [])
    assert read("time,a\n" + "".join(rows[198:203])).rate is None


def test_one_column_of_decimal_commas_is_not_two_columns(read):
    contents = read(table("", "{a:.4f}").replace(".", ","))
    np.testing.assert_allclose(contents.samples[:, 0], SIGNAL[:, 0], rtol=1e-6)


def test_a_column_with_no_name_is_told_and_can_be_overruled(read):
    text = "".join(f"{a},{b},{at // 30}\n" for at, (a, b) in enumerate(COUNTS))
    contents = read(text)
    assert [(row, cue.name) for row, cue in contents.events["cues"]] == [(0, "0"), (30, "1")]
    assert len(contents.names) == 2 and "--labels none" in contents.notes[0]
    assert len(read(text, labels="none").names) == 3
    assert read(text, channels="column3,1").samples[-1].tolist() == [1, COUNTS[-1, 0]]


def test_two_rates_are_resampled_to_the_first(read):
    def wave(rate):
        return np.sin(2 * np.pi * 20 * np.arange(rate) / rate) + 5

    slow = [f"{it:.5f}" for it in wave(1000)] + [""] * 1000
    text = "EMG 1 (mV),EMG 2 (uV)\n1000 Hz,2000 Hz\n"
    text += "".join(f"{a},{1000 * b:.2f}\n" for a, b in zip(slow, wave(2000), strict=True))
    contents = read(text)
    assert (contents.samples.shape, contents.rate, contents.unit) == ((1000, 2), 1000, "mV")
    np.testing.assert_allclose(*contents.samples[20:-20].T, atol=0.005)
    assert "--channels 1-1" in contents.notes[0]
    assert (read(text, channels="2-2").rate, len(read(text, channels="2-2").samples)) == (
        2000,
        2000,
    )


def test_lost_values_keep_their_rows(read):
    lines = table("time,a,b", "{t},{a},{b}").splitlines()
    lines[1:13] = [f"{at / 1000},NaN," for at in range(12)]
    lines[30] = "0.029,#DIV/0!,n/a"
    samples = read("\n".join(lines)).samples
    assert np.flatnonzero(np.isnan(samples).all(axis=1)).tolist() == [*range(12), 29]
    assert len(samples) == ROWS


@pytest.mark.parametrize("row", [1, 30])
@pytest.mark.parametrize("line", ["0.5,about 3,1", "0.5,1,2,3"])
def test_a_bad_row_is_refused_by_its_line(read, row, line):
    lines = table("time,a,b", "{t},{a},{b}").splitlines()
    lines[row] = line
    with pytest.raises(UserError, match=f"line {row + 1}:"):
        read("\n".join(lines))


def test_a_garbled_line_of_a_log_is_a_lost_sample(read):
    lines = table("", "{a},{b}", COUNTS).splitlines()
    lines[20] = "512,3512,340"
    contents = read("\n".join(lines))
    assert np.isnan(contents.samples[20]).all() and contents.samples[21, 0] == COUNTS[21, 0]
    assert "line 21" in contents.notes[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("7" * 30_000_000, "limit of 1048576 characters"),
        ("a," * 5000 + "\n" + ("1," * 5000 + "\n") * 3, "limit is 4096"),
        (table(",".join(["a"] * 600), ",".join(["{a}"] * 600)), "1 to 512"),
        (table("# Sampling rate: 1e9\na,b", "{a},{b}"), "outside 1 to 200000 Hz"),
        (table("time,acc_x,gyro_y", "{t},{a},{b}"), "It holds: time, acc_x, gyro_y"),
        ("Dear reader,\nthere are 2 files here.\nRegards\n", "no rows of numbers"),
        ("a;b\n998;1\n1.003;2\n997;3\n", "between thousands"),
        ("time;a\n0,001;1.650\n0,002;2.139\n0,003;1.939\n", "between thousands"),
        ('time,a\n0.001,"1,650"\n0.002,"2,139"\n0.003,"1,939"\n', "between thousands"),
        (table(opensignals(["EMG"]), "{i}\t0\t32,{a}", COUNTS), "between thousands"),
    ],
    ids=lambda it: it[:20],
)
def test_refusals_are_clear_and_take_little_memory(read, text, message):
    data = text.encode()
    tracemalloc.start()
    try:
        with pytest.raises(UserError, match=message):
            read(data)
        assert tracemalloc.get_traced_memory()[1] < 20e6
    finally:
        tracemalloc.stop()
