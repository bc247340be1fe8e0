"""The site builds strictly, and the tutorial's Python runs as written."""

import re
import subprocess
import sys

import myoros
from harness import ROOT, save_npz


def test_the_site_has_every_page_and_the_api(tmp_path):
    command = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", tmp_path]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    home, api = ((tmp_path / f"{name}.html").read_text() for name in ("index", "api"))
    for page in (ROOT / "docs").rglob("*.md"):
        assert f'href="{page.relative_to(ROOT / "docs").with_suffix(".html")}"' in home
    assert [name for name in myoros.__all__ if f'id="myoros.{name}"' not in api] == []


def test_the_tutorial_makes_a_profile_of_a_pipeline(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    wearer = myoros.SimulatedWearer("", myoros.ReadOptions(200, "8"))
    save_npz("calibration.npz", wearer.perform("quick"))
    page = (ROOT / "docs/tutorials/own-decoder.md").read_text()
    (code,) = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    subprocess.run([sys.executable, "-c", code], check=True)
    assert myoros.Profile.load("me.profile").held_out_accuracy > 0.8
