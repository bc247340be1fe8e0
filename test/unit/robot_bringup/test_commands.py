import csv
import json
import os
import subprocess
import sys
from dataclasses import replace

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
