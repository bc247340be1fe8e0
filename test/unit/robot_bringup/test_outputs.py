"""An output never destroys an input, and a failed one leaves nothing and names its cause."""

import errno
import os
import signal
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from emg_driver.bag.writer import BagWriter
from emg_runtime.documents.files import check_output, write_atomically
from emg_runtime.errors import UserError
from robot_bringup.cli import app

WRITING = """
import sys, pathlib
from emg_runtime.documents.files import write_atomically
with write_atomically(pathlib.Path(sys.argv[1])) as file:
    print("writing", flush=True)
    sys.stdin.read()
"""
PRINTING = """
import sys
from robot_bringup import cli
cli.app = lambda **_: (sys.stdin.read(), print("done", flush=True))
cli.main()
"""


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("decode a.csv --profile me.profile -o a.csv --force", "recording itself"),
        ("decode a.csv --profile me.profile -o me.profile --force", "profile itself"),
        ("decode bag -o bag/bag_0.mcap --force", "part of the recording"),
        ("decode bag/bag_0.mcap -o bag/metadata.yaml --force", "part of the recording"),
        ("decode a.csv --profile me.profile -o notes.csv", "--force"),
        ("train a.csv -o link.csv --force", "recording itself"),
        ("train . -o a.csv --force", "part of the recording"),
        ("evaluate a.csv --profile me.profile --report me.profile --force", "profile itself"),
        ("convert bag bag/bag_0.mcap --force", "part of the recording"),
    ],
)
def test_no_command_replaces_what_it_reads(tmp_path, monkeypatch, command, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "bag").mkdir()
    names = ["a.csv", "notes.csv", "me.profile", "bag/bag_0.mcap", "bag/metadata.yaml"]
    text = "sample,time,gesture,confidence,rejected,accepted,my note\n"
    for name in names:
        (tmp_path / name).write_text(text)
    (tmp_path / "link.csv").symlink_to("a.csv")
    error = CliRunner().invoke(app, command.split()).exception
    assert isinstance(error, UserError) and message in str(error)
    assert {(tmp_path / name).read_text() for name in names} == {text}


def test_a_profile_may_be_kept_in_its_data_folder(tmp_path):
    (profile := tmp_path / "me.profile").touch()
    assert check_output(profile, True, [tmp_path]) is None


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP])
def test_a_signal_leaves_no_draft(tmp_path, number):
    command = [sys.executable, "-c", WRITING, tmp_path / "out.csv"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        assert process.stdout.readline() and len(list(tmp_path.iterdir())) == 1
        process.send_signal(number)
        assert process.wait(30) == 128 + number
    assert not list(tmp_path.iterdir())


def test_a_closed_terminal_is_no_internal_fault():
    master, terminal = os.openpty()
    pipes = {"stdin": subprocess.PIPE, "stdout": terminal, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", PRINTING], **pipes) as process:
        os.close(terminal)
        os.close(master)
        assert process.communicate(timeout=60)[1] == b""
        assert process.returncode == 128 + signal.SIGHUP


@pytest.mark.parametrize(
    ("error", "cause"),
    [(OSError("9 requested and 2 written"), "full"), (OSError(errno.EROFS, "", ".x"), "read-only")],
)
def test_a_failed_write_names_its_cause(tmp_path, error, cause):
    with (
        pytest.raises(UserError, match=f"out.edf: .*{cause}"),
        write_atomically(tmp_path / "out.edf"),
    ):
        raise error
    assert not list(tmp_path.iterdir())


def test_an_empty_bag_is_not_called_kept(tmp_path):
    bag = BagWriter(tmp_path / "bag")
    bag.summary.samples = 5
    assert "No sample" in bag.describe_kept()
    bag.flush()
    assert "is kept" in bag.describe_kept()
    bag.close()
