import io
import json
import zipfile
from dataclasses import replace

import pytest

from emg_processing.pipeline import decide
from emg_processing.profile import Profile
from emg_processing.training import train
from emg_runtime.errors import UserError


def with_header(data, **changes):
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(result, "w") as new:
        for name in old.namelist():
            member = old.read(name)
            new.writestr(
                name, json.dumps(json.loads(member) | changes) if ".json" in name else member
            )
    return result.getvalue()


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


def test_a_failed_save_leaves_the_old_file(profile, tmp_path):
    (path := tmp_path / "mine.profile").write_text("old")
    with pytest.raises(TypeError):
        replace(profile, about={"unsaveable": object()}).save(path)
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]
