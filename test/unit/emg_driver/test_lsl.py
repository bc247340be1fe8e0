"""LSL listens on every interface, so this file runs itself in a network namespace."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pytest

from listening import assert_stretch_of, listening, refusal, save_samples

# A cable that ends inside the namespace, to show whether anything would leave the machine.
NETWORK = """
ip link set lo up
ip link add lab type veth peer name socket
ip link set lab addrgenmode none
ip link set socket addrgenmode none
ip address add 192.0.2.1/24 broadcast + dev lab
ip link set socket up
ip link set lab up
ip route add default dev lab
"""


def test_lsl_streams_and_sends_nothing_beyond_loopback():
    from harness import ROOT, need_program

    need_program("ip", "iproute2")
    isolated = [need_program("unshare", "util-linux"), "--map-root-user", "--net", "sh", "-ec"]
    if (trial := subprocess.run([*isolated, NETWORK], capture_output=True, text=True)).returncode:
        pytest.skip(f"this machine allows no network namespace: {trial.stderr}")
    env = {key: value for key, value in os.environ.items() if key != "LSLAPICFG"}
    env["PYTHONPATH"] = str(ROOT / "test/support")
    command = [*isolated, f'{NETWORK} exec "$0" "$1"', sys.executable, __file__]
    result = subprocess.run(command, capture_output=True, text=True, env=env, timeout=120)
    assert (result.returncode, result.stderr) == (0, ""), result.stderr
    assert result.stdout == "0 packets left loopback\n"


def test_an_unreadable_configuration_is_refused_rather_than_ignored(monkeypatch, tmp_path):
    from emg_driver.devices.lsl import load_lsl
    from emg_runtime.errors import UserError

    monkeypatch.setenv("LSLAPICFG", str(tmp_path / "none.cfg"))
    with pytest.raises(UserError, match="cannot be read"):
        load_lsl()


def in_the_namespace(folder):
    from emg_driver.devices.lsl import load_lsl
    from emg_driver.emulators.lsl import LslEmulator

    volts = np.random.default_rng(0).normal(0, 1e-4, (5000, 4)).astype(np.float32)
    played = save_samples(folder / "played.npz", volts, 1000)
    with LslEmulator(source=played, name="Ann's arm") as sender:
        with listening("lsl") as ear:
            ear.hear(100)
            assert str(ear.stream) == "4 raw channels at 1000 Hz in V"
            assert_stretch_of(volts, ear.samples)
            ear.survive(sender.unplug, sender.plug)
        lsl = load_lsl()
        mixed = lsl.StreamInfo("mixed", "EMG", 3, 500, "int16", "amplifier 2")
        mixed.set_channel_types(["EMG", "ACC", "emg"])
        mixed.set_channel_units(["microvolts", "g", "µV"])
        outlets = [
            lsl.StreamOutlet(mixed),
            lsl.StreamOutlet(lsl.StreamInfo("cues", "", 1, 0, 3, "x")),
        ]
        with listening("lsl:amplifier 2") as ear:
            outlets[0].push_chunk([[1, 2, 3], [4, 5, 6]])
            ear.hear(2)
            assert (ear.samples.tolist(), ear.stream.unit) == ([[1, 3], [4, 6]], "uV")
        assert "Several LSL streams" in refusal("lsl")
        assert "carries text" in refusal("lsl:cues")
        assert "Ann's arm (EMG" in refusal("lsl:other,wait=0.4")
    lines = Path("/proc/self/net/dev").read_text().splitlines()
    [counters] = [line.split() for line in lines if line.split()[0] == "lab:"]
    print(f"{counters[10]} packets left loopback")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        in_the_namespace(Path(scratch))
