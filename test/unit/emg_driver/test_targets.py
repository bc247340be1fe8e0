"""What a format can hold of a recording is kept, and what it cannot is named."""

import numpy as np
import pytest

from emg_driver.formats import read_recording
from emg_runtime.samples import Cue
from harness import myoros

RANDOM = np.random.default_rng(0)
EMG, GLOVE = RANDOM.normal(size=(400, 2)).astype("f"), RANDOM.random((400, 2)).astype("f")
CUES = [(0, Cue("rest", 1)), (100, Cue("fist", 1, purpose="cycle")), (200, Cue("fist", 2))]


@pytest.fixture
def source(tmp_path):
    rows = np.repeat([0, 1, 2], [100, 100, 200])
    np.savez(
        path := tmp_path / "in.npz",
        **{"emg": EMG, "rate": 200, "names": ["fcr", "ecr"], "layout": "loose", "wearer": "P1"},
        **{"label": rows.clip(0, 1), "classes": ["rest", "fist"], "acc": EMG},
        **{"repetition": np.array([1, 1, 2])[rows], "purpose": np.array(["", "cycle", ""])[rows]},
        **{"target": GLOVE, "target_names": ["thumb", "index"]},
    )
    return path


@pytest.mark.parametrize("name", ["out.npz", "out.csv", "bag"])
def test_targets_names_repetitions_and_purposes_are_kept(source, name):
    said = myoros("convert", source, output := source.with_name(name)).stderr
    copy = read_recording(output)
    assert (copy.targets.names, copy.targets.rate) == (("thumb", "index"), 200)
    assert (copy.targets.values == GLOVE).all() and (copy.samples == EMG).all()
    assert copy.cues == CUES and copy.stream.names == ("fcr", "ecr")
    assert "acc" in said and ("wearer" in said) == (not copy.wearer)
    assert ("layout" in said) == (not copy.stream.layout)


def test_what_edf_cannot_hold_is_named(source):
    said = myoros("convert", source, source.with_suffix(".edf")).stderr
    assert "the targets" in said and "repetition and purpose" in said


@pytest.mark.parametrize(
    ("values", "classes"), [(np.arange(400) // 4, 0), (np.arange(400) // 100, 4)]
)
def test_a_continuous_target_column_is_no_label(tmp_path, values, classes):
    table = np.column_stack([np.arange(400) / 200, EMG, values])
    np.savetxt(path := tmp_path / "it.csv", table, "%g", ",", header="time,a,b,target", comments="")
    recording = read_recording(path)
    assert len(recording.classes) == classes and recording.stream.channels == 2
    assert classes or recording.targets.values[:, 0].tolist() == values.tolist()
