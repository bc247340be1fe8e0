import csv
import json
import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from emg_runtime.samples import Cue
from harness import myoros, save_npz


def rows_of(path):
    with path.open() as file:
        return list(csv.DictReader(file))


def test_help_imports_nothing_heavy():
    code = "import sys, robot_bringup.cli; print({'numpy', 'rclpy', 'scipy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_train_decode_and_evaluate_from_csv(tmp_path, performance):
    table, made, decoded = tmp_path / "in.csv", tmp_path / "my.profile", tmp_path / "out.csv"
    labels = [""] * len(performance)
    for start, stop, cue in performance.holds():
        labels[start:stop] = [cue.name.replace("pinch", "=pinch")] * (stop - start)
    with table.open("w") as file:
        rows = enumerate(zip(performance.samples[:, :4].tolist(), labels, strict=True))
        csv.writer(file).writerows(
            [["time", *"abcd", "label"], *([i / 1000, *row, label] for i, (row, label) in rows)]
        )
    facts = json.loads(myoros("inspect", table, "--json").stdout)
    assert [facts[key] for key in ("channels", "samples", "rate", "unit")] == [4, 27000, 1000, None]
    myoros("train", table, "-o", made)
    assert "--force" in myoros("train", table, "-o", made, code=2).stderr
    assert "--force" in myoros("decode", table, "--profile", made, "-o", table, code=2).stderr
    myoros("decode", table, "--profile", made, "-o", decoded)
    rows = rows_of(decoded)
    assert (rows[0]["sample"], rows[0]["time"], rows[1]["sample"]) == ("274", "0.274", "299")
    assert "'=pinch" in {row["gesture"] for row in rows}
    assert max(float(row["sigma"]) for row in rows) == 1
    result = myoros("evaluate", table, "--profile", made, "--json")
    assert json.loads(result.stdout)["accuracy"] > 0.9
    assert "trained on this signal" in result.stderr


def test_a_locale_may_lack_the_letters_of_a_label(tmp_path):
    rows = "".join(f"{it % 7},{it % 5},étendre\n" for it in range(50))
    (path := tmp_path / "a.csv").write_text(f"emg1,emg2,label\n{rows}", encoding="utf-8")
    ascii_only = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    assert r"\xe9tendre" in myoros("inspect", path, env=ascii_only).stdout


def test_decode_never_reads_the_labels(tmp_path, performance, profile_path):
    mislabelled = replace(performance, cues=[(0, Cue("open")), (1234, Cue("fist"))])
    for name, recording in [("true", performance), ("false", mislabelled)]:
        path = save_npz(tmp_path / f"{name}.npz", recording)
        myoros("decode", path, "--profile", profile_path, "-o", tmp_path / f"{name}.csv")
    assert rows_of(tmp_path / "true.csv") == rows_of(tmp_path / "false.csv") != []


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("inspect missing.npz", "does not exist"),
        ("inspect broken.npz", "damaged"),
        ("train bare.csv -o p", "--rate"),
        ("train bare.csv -o p --rate 1000", "no labels"),
        ("run nonesuch", "ubhand"),
        ("run ubhand --source radio", "replay"),
        ("run ubhand --source replay:bare.csv --rate 1000", "--profile"),
        ("run ubhand --profile bare.csv", "no myoros profile"),
        ("run ubhand --record bare.csv", "never replaced"),
        ("run ubhand --set nobody.x=1", "no node 'nobody'"),
        ("run ubhand --headless --source topic --set grasp_fsm.lw=1", "no parameter 'lw'"),
        ("run ubhand --source topic --set grasp_fsm.select=fist=hook", "'hook'"),
        ("run ubhand --headless --source topic --speed -1", "from 0"),
    ],
)
def test_bad_input_gets_one_paragraph_and_exit_2(bench, arguments, message):
    (bench.folder / "broken.npz").write_bytes(b"PK\x03\x04 cut off")
    np.savetxt(
        bench.folder / "bare.csv", np.random.default_rng(0).normal(size=(500, 2)), delimiter=","
    )
    error = myoros(*arguments.split(), code=2, cwd=bench.folder, env=bench.env).stderr
    assert message in error and len(error.strip().splitlines()) == 1
