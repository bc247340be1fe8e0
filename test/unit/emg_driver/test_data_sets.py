"""Each kind of layout that labs have, on files made here."""

import json
import tarfile
from pathlib import PurePath

import h5py
import numpy as np
import pytest
from rosbags.rosbag2 import Writer
from rosbags.typesys import Stores, get_typestore
from scipy.io import savemat

from emg_driver.formats import ReadOptions, read_by_wearer, read_contents, read_recording
from emg_driver.formats.datasets.names import classes_of
from emg_driver.formats.labels.markers import Marker, marked, stamped
from emg_driver.formats.rules.losses import counter_gaps, stamp_gaps
from emg_runtime.errors import UserError

RANDOM = np.random.default_rng(0)
SIGNAL = (RANDOM.normal(0, 1, (600, 4)) * [10, 40, 20, 80]).round()
WORDS = np.repeat(["rest", "fist", "open"], 200)
THIRDS = [(0, 200, "rest"), (200, 400, "fist"), (400, 600, "open")]


def save(path, *columns, header=""):
    path.parent.mkdir(parents=True, exist_ok=True)
    np.savetxt(path, np.column_stack(columns), "%s", ",", header=header, comments="")
    return path


def read(path, **options):
    return read_recording(path, ReadOptions(**{"rate": 200, **options}))


def holds(recording):
    return [(start, stop, cue.name) for start, stop, cue in recording.holds()]


@pytest.mark.parametrize(
    ("paths", "classes"),
    [
        ("R_0_C_0.csv R_0_C_10.csv R_1_C_0.csv", "0 10 0"),
        ("wave/1.csv wave/2.csv point/1.csv", "wave wave point"),
        ("0/a1.csv 1/a1.csv", "0 1"),
        ("ann_wave1.txt ann_wave2.txt ann_point1.txt", "wave wave point"),
        ("hand_open_01.csv hand_close_01.csv", "hand_open hand_close"),
        ("finger1_01.csv finger2_01.csv", "finger1 finger2"),
        ("S1/emg-wave-take2.csv S2/emg-point-take1.csv", "wave point"),
        ("wave_2024-05-03_10-00-01.csv point_2024-05-03_10-02-07.csv", "wave point"),
        ("ann/rest.csv ann/wave.csv bob/rest.csv", "rest wave rest"),
        ("rest/ann.csv rest/bob.csv wave/ann.csv", "rest rest wave"),
        ("ann/wave.csv ann/point.csv bob/wave.csv", ""),
        ("session1/trial_1.csv session2/trial_2.csv", ""),
    ],
)
def test_classes_in_paths(paths, classes):
    assert classes_of([*map(PurePath, paths.split())], "", []) == (classes.split() or None)


def test_a_folder_is_one_recording_with_its_channels_matched(tmp_path):
    save(tmp_path / "Fist/2.csv", SIGNAL[:200], header="a,b,c,d")
    save(tmp_path / "Fist/10.csv", SIGNAL[200:400, ::-1], header="d,c,b,a")
    save(tmp_path / "rest/1.csv", SIGNAL[400:], header="a,b,c,d")
    (tmp_path / "README.txt").write_text("Recorded on 3 May")
    recording = read(tmp_path)
    np.testing.assert_array_equal(recording.samples, SIGNAL)
    assert holds(recording) == [(0, 200, "Fist"), (200, 400, "Fist"), (400, 600, "rest")]
    assert not read(tmp_path, labels="none").classes
    save(tmp_path / "rest/2.csv", SIGNAL[:, :3])
    with pytest.raises(UserError, match=r"rest/2\.csv has 3 channels"):
        read(tmp_path)


def test_recordings_may_be_named_like_label_files(tmp_path):
    for number in (1, 2):
        save(tmp_path / f"label_{number}_rep_1.csv", SIGNAL)
    assert read(tmp_path).classes == ["1", "2"]


def test_libemg_names_label_a_folder_and_its_single_files(tmp_path):
    entries = {f"data\\R_0_C_{at}.csv": {"class_name": it} for at, it in enumerate(WORDS[::200])}
    (tmp_path / "metadata.json").write_text(json.dumps(entries))
    files = [save(tmp_path / f"R_0_C_{at}.csv", it) for at, it in enumerate(np.split(SIGNAL, 3))]
    assert holds(read(tmp_path)) == THIRDS and read(files[1]).classes == ["fist"]


@pytest.mark.parametrize("place", [0, 1, 3])
def test_a_constant_column_is_the_class_wherever_it_stands(tmp_path, place):
    for number in range(2):
        save(tmp_path / f"log{number}.txt", np.insert(SIGNAL[:, :3], place, number, axis=1))
    assert holds(read(tmp_path)) == [(0, 600, "0"), (600, 1200, "1")]


def test_a_channel_that_is_dead_in_every_file_is_no_class(tmp_path):
    for name in ("fist", "rest"):
        save(tmp_path / f"{name}.csv", SIGNAL, np.zeros(600))
    assert read(tmp_path).classes == ["fist", "rest"] and read(tmp_path).stream.channels == 5


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a_events.tsv", "onset\tduration\ttrial_type\n0\t3\trest\n1\t1\tfist\n2\t1\topen\n"),
        (
            "a_emg_labels.csv",
            "Gesture;Start (ms);End (ms)\nrest;0;1000\nfist;1000;2000\nopen;2000;3000",
        ),
        ("a_emg.markers.csv", "time,marker\n0,rest\n1,fist\n2,open\n"),
        ("a_events.csv", "sample,label\n0,rest\n200,fist\n400,open\n"),
        ("labels.txt", "\n".join(WORDS)),
    ],
    ids=lambda it: it[:16],
)
def test_labels_beside_the_recording(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    assert holds(read(save(tmp_path / "a_emg.csv", SIGNAL))) == holds(read(tmp_path)) == THIRDS


def test_labels_that_do_not_fit_are_named(tmp_path):
    path = save(tmp_path / "emg.csv", SIGNAL)
    np.save(tmp_path / "labels.npy", WORDS[:300])
    assert not read(path).classes and "labels.npy has 300 labels" in read(path).notes[-1]
    with pytest.raises(UserError, match=r"labels\.npy has 300 labels"):
        read(path, labels="labels.npy")
    np.save(tmp_path / "cues.npy", WORDS)
    assert holds(read(path, labels="cues.npy")) == THIRDS


@pytest.mark.parametrize(
    ("texts", "labels"),
    [
        ("a b c", "aabbcc"),
        ("start_a end_a start_b", "aa..bb"),
        ("a/on a/off ping", "aa...."),
        ("fistStart fistEnd trial_end", "ff...."),
        ("trial_start a a_end", "..aa.."),
        ("a stop light_on", "aassll"),
        ("a BAD_blink b", "aa..bb"),
    ],
)
def test_markers(texts, labels):
    column = marked("cues", [Marker(2 * at, it) for at, it in enumerate(texts.split())], 6, [])
    found = ("." if np.isnan(it) else column.words[int(it)][0] for it in column.values)
    assert "".join(found) == labels


def test_markers_on_another_clock_are_a_fault():
    stamps = 1.7e9 + np.arange(600) / 200
    assert "another clock" in stamped("cues", np.array([5.0, 6.0]), "ab", stamps, []).fault
    assert not stamped("cues", stamps[:1] - 1, "a", stamps, []).fault


def test_a_topic_labels_a_bag(tmp_path):
    store = get_typestore(Stores.ROS2_JAZZY)
    array, layout, text = (
        store.types[f"std_msgs/msg/{it}"]
        for it in ("Float64MultiArray", "MultiArrayLayout", "String")
    )
    with Writer(tmp_path / "bag", version=9) as bag:
        emg = bag.add_connection("/emg", array.__msgtype__, typestore=store)
        cue = bag.add_connection("/cue", text.__msgtype__, typestore=store)
        for at, row in enumerate(SIGNAL):
            now = 10**18 + at * 5_000_000
            if at % 200 == 0:
                bag.write(cue, now - 10**6, store.serialize_cdr(text(str(WORDS[at])), cue.msgtype))
            bag.write(emg, now, store.serialize_cdr(array(layout([], 0), row), emg.msgtype))
    assert holds(read(tmp_path / "bag", labels="/cue")) == THIRDS
    with pytest.raises(UserError, match="other topics: /cue"):
        read(tmp_path / "bag", labels="/pose")


def test_the_commonest_spelling_names_a_class_and_strays_are_none(tmp_path):
    words = WORDS.astype("U9")
    words[[0, 50, 300]] = "REST", "rest.", "fsit"
    recording = read(save(tmp_path / "a.csv", SIGNAL, words, header="a,b,c,d,label"))
    assert holds(recording) == [THIRDS[0], (200, 300, "fist"), (301, 400, "fist"), THIRDS[2]]
    assert all(it in " ".join(recording.notes) for it in ("'rest.'", "'fsit'"))


def test_a_decorated_first_label_is_no_class(tmp_path):
    words = ["<b>rest</b>", *WORDS[1:]]
    recording = read(save(tmp_path / "a.csv", SIGNAL, words, header="a,b,c,d,label"))
    assert recording.classes == ["rest", "fist", "open"] and "<b>rest</b>" in recording.notes[0]


def test_too_many_classes_are_called_that(tmp_path):
    np.savez(tmp_path / "a.npz", emg=np.tile(SIGNAL, (2, 1)), label=np.arange(1200) % 1001)
    with pytest.raises(UserError, match="1001 different values, and the limit is 1000"):
        read(tmp_path / "a.npz")


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("fcr,ecr,fcr_rms,Filtered ECR", "fcr,ecr"),
        ("EMG1 raw,EMG1 envelope,EMG2 raw,EMG2 envelope", "EMG1 raw,EMG2 raw"),
        ("fcr_rms,ecr_rms,HR,SpO2", "fcr_rms,ecr_rms"),
        ("fcr [uV],ecr [uV],path [%MVC],gyro", "fcr [uV],ecr [uV]"),
    ],
)
def test_channels_among_other_columns(tmp_path, header, names):
    assert ",".join(read(save(tmp_path / "a.csv", SIGNAL, header=header)).stream.names) == names


def test_features_are_refused_unless_one_is_asked_for(tmp_path):
    path = save(tmp_path / "a.csv", SIGNAL, header="MAV1,MAV2,WL1,WL2")
    with pytest.raises(UserError, match="holds features"):
        read(path)
    assert read(path, channels="MAV1,MAV2").stream.channels == 2


def test_arrays_across_and_folded(tmp_path):
    across = read(save(tmp_path / "a.csv", ["fcr", "ecr", "fds", "ed"], SIGNAL.T))
    np.testing.assert_array_equal(across.samples, SIGNAL)
    assert across.stream.names[0] == "fcr"
    for folded in (SIGNAL, SIGNAL.reshape(-1, 10, 4).transpose(0, 2, 1)):
        path = save(tmp_path / "b.csv", folded.reshape(60, 40))
        np.testing.assert_array_equal(read(path).samples, SIGNAL)
    assert read(path, channels="40").stream.channels == 40


def test_a_grid_with_like_rows_is_not_unfolded(tmp_path):
    levels = np.tile([1, 2, 4, 8, 8, 4, 2, 1], 8) * RANDOM.uniform(0.9, 1.1, 64)
    np.save(tmp_path / "a.npy", RANDOM.normal(0, 1, (2000, 64)) * levels)
    assert read(tmp_path / "a.npy").stream.channels == 64


@pytest.mark.parametrize("axes", [(0, 1, 2), (0, 2, 1), (1, 2, 0)])
def test_a_stack_is_a_set_of_trials(tmp_path, axes):
    stack = SIGNAL.reshape(3, 200, 4).transpose(axes)
    np.savez(tmp_path / "a.npz", X=stack, y=WORDS[::200])
    savemat(tmp_path / "b.mat", {"data": stack})
    np.testing.assert_array_equal(read(tmp_path / "b.mat").samples, SIGNAL)
    assert holds(read(tmp_path / "a.npz")) == THIRDS and read(tmp_path / "b.mat").gaps == [200, 400]


def test_losses_from_counters_and_from_stamps_of_arrival():
    kept = np.delete(np.arange(3000), np.s_[1000:1256])
    assert counter_gaps(np.delete(np.arange(900) * 2 % 256, 500)) == [500]
    for burst in (1, 8, 125):
        arrivals = (kept // burst + 1) * burst / 250 + RANDOM.uniform(0, 1e-4, len(kept))
        assert stamp_gaps(arrivals, 250) == stamp_gaps(arrivals, None) == [1000]
    stalled = np.arange(3000) / 250
    stalled[1000:1200] = stalled[1200]
    assert stamp_gaps(stalled, 250) == []


def test_repeated_rows_are_named(tmp_path):
    assert "repeat" in read(save(tmp_path / "a.csv", SIGNAL.repeat(3, axis=0))).notes[0]
    assert not read(save(tmp_path / "b.csv", SIGNAL)).notes


def test_workbooks_parquet_and_records(tmp_path):
    import openpyxl
    import pyarrow.parquet

    book = openpyxl.Workbook()
    book.active.append(["Notes on 3 May"])
    sheet = book.create_sheet("signal")
    sheet.append([*"abcd", "label"])
    for row, word in zip(SIGNAL.tolist(), WORDS.tolist(), strict=True):
        sheet.append([*row, word])
    book.save(tmp_path / "a.xlsx")
    table = pyarrow.table({"emg": SIGNAL.tolist(), "label": WORDS})
    pyarrow.parquet.write_table(table, tmp_path / "a.parquet")
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file["run"] = np.array(
            [*zip(SIGNAL, WORDS, strict=True)], [("emg", "f4", 4), ("label", "S4")]
        )
    for name in ("a.xlsx", "a.parquet", "a.h5"):
        np.testing.assert_array_equal(read(tmp_path / name).samples, SIGNAL)
        assert holds(read(tmp_path / name)) == THIRDS


def test_an_otb_archive_gives_its_electrodes(tmp_path):
    SIGNAL.astype("<i2").tofile(tmp_path / "a.sig")
    (tmp_path / "a.xml").write_text(
        '<Device SampleFrequency="2048" ad_bits="16" DeviceTotalChannels="4">'
        '<Adapter ChannelStartIndex="3"><Channel ID="RampChannel" Index="0"/></Adapter></Device>'
    )
    with tarfile.open(tmp_path / "a.otb+", "w") as archive:
        for name in ("a.sig", "a.xml"):
            archive.add(tmp_path / name, name)
    contents = read_contents(tmp_path / "a.otb+")
    assert contents.rate == 2048 and contents.samples.tolist() == SIGNAL[:, :3].tolist()


def test_hexadecimal_counts_are_signed(tmp_path):
    rows = [
        f"{at % 256:02X}," + ",".join(f"{int(it) % 2**24:06X}" for it in row)
        for at, row in enumerate(SIGNAL)
    ]
    (tmp_path / "OBCI.TXT").write_text("\n".join(["%START AT", "0001A2B3", *rows, "%STOP AT", ""]))
    np.testing.assert_array_equal(read(tmp_path / "OBCI.TXT").samples, SIGNAL)


def test_a_pattern_labels_a_folder_or_a_file_and_parts_people(tmp_path):
    for path in ["ann/x_fist/0", "ann/x_fist/1", "ann/x_c2/0", "bo/x_fist/0", "bo/spare/0"]:
        save(tmp_path / f"{path}.csv", SIGNAL)
    labels = "{wearer}/x_{label}/{repetition}.csv"
    ann, bo = read_by_wearer(tmp_path, ReadOptions(200, labels=labels))
    assert (ann.wearer, bo.wearer, len(bo)) == ("ann", "bo", 600) and "spare" in bo.notes[0]
    assert [(it.name, it.repetition) for _, it in ann.cues] == [("c2", 1), ("fist", 1), ("fist", 2)]
    assert read(tmp_path / "bo/spare/0.csv", labels="{label}/*.csv").classes == ["spare"]
    for wrong, words in [("C_{label}.csv", "matches no recording"), ("{class}/*", "needs {label}")]:
        with pytest.raises(UserError, match=words):
            read(tmp_path, labels=wrong)


def test_numbered_people_in_a_folder_are_not_pooled(tmp_path):
    for name in ["S1_fist_1", "S1_rest_1", "S2_fist_1", "S2_rest_1"]:
        np.savez(tmp_path / f"{name}.npz", emg=SIGNAL, rate=200)
    found = [(it.wearer, it.classes) for it in read_by_wearer(tmp_path)]
    assert found == [("S1", ["fist", "rest"]), ("S2", ["fist", "rest"])]
