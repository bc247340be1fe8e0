"""Follows docs/extending.md: its files are written as printed, and its commands run as printed."""

import re
import shlex
import tomllib

import numpy as np
import pytest

from emg_study.twin.objects import TABLE_II
from harness import ROOT, install, myoros, save_npz
from synergy_controller.hand import load_hand

BLOCKS = re.findall(r"```(\w+)\n(.*?)```", (ROOT / "docs/extending.md").read_text(), re.S)
COMMANDS = [
    shlex.split(line)[1:] for kind, text in BLOCKS if kind == "sh" for line in text.splitlines()
]
RUN_HAND, TRAIN, RUN_SOURCE = COMMANDS


@pytest.fixture(autouse=True)
def files(tmp_path):
    for kind, text in BLOCKS:
        if kind != "sh":
            (tmp_path / text.split()[1]).write_text(text)


def test_a_hand_of_ones_own_closes_on_a_fist(bench, profile_path):
    probe = bench.probe("joint_states", "hand/command")
    rig = bench.start(*RUN_HAND[1:], "--profile", profile_path)
    command = probe.next("hand/command", lambda it: it.sigma > 0.8)
    assert command.grasp == "pinch"
    angle = -0.3 + 0.59 * command.sigma
    assert list(command.motor_position) == pytest.approx([2 * angle, -2 * angle])
    assert probe.next("joint_states", lambda it: it.position[0] > 0.1).name == ["left"]
    assert rig.end() == 0


def test_it_lifts_an_object_in_the_twin(tmp_path):
    pytest.importorskip("mujoco")
    from emg_study.twin.grasp_bench import GraspBench

    pincers = GraspBench(load_hand(str(tmp_path / "pincers.yaml")))
    assert pincers.attempt(TABLE_II["spray can"], "pinch", sigma=1, xi=0.7).completed


def test_a_source_and_a_decoder_of_ones_own(bench, calibration, tmp_path):
    project = tomllib.loads((tmp_path / "pyproject.toml").read_text())["project"]
    install(bench, project["entry-points"])
    save_npz(tmp_path / "calibration.npz", calibration)
    myoros(*TRAIN, env=bench.env, cwd=tmp_path)
    probe = bench.probe("emg/features", "emg/profile")
    rig = bench.start(*RUN_SOURCE[1:])
    assert probe.next("emg/profile").method == "mav"
    features = probe.next("emg/features", lambda it: len(it.values))
    # Of Gaussian noise, the mean absolute value is 0.8 of the RMS.
    assert np.mean(features.values) == pytest.approx(0.78e-5, rel=0.1)
    assert rig.end() == 0
