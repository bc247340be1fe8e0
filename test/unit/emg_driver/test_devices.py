"""The Myo, Trigno, NI and BrainFlow sources, each through its own library and transport."""

import ctypes.util
import math
import struct
import sys

import numpy as np
import pytest

from emg_driver.emulators.myo import MyoEmulator
from emg_driver.emulators.port import EmulatedPort
from emg_driver.emulators.trigno import TrignoEmulator
from emg_driver.formats import ReadOptions
from emg_driver.sources import make_source
from emg_runtime.errors import UserError
from listening import assert_stretch_of, listening, refusal, save_samples
from vendor_layers import Card, Radio

COUNTS = np.random.default_rng(0).integers(-128, 128, (6000, 8))
VOLTS = (COUNTS * 1e-5).astype(np.float32)


@pytest.fixture
def armband(tmp_path):
    played = save_samples(tmp_path / "played.npz", COUNTS, 200)
    with MyoEmulator(tmp_path / "dongle", source=played) as armband:
        yield armband


def test_the_dongle_is_sent_the_documented_bytes(armband, monkeypatch):
    sent, read = bytearray(), EmulatedPort.read
    monkeypatch.setattr(EmulatedPort, "read", lambda it: sent.extend(data := read(it)) or data)
    with listening(armband.source) as ear:
        ear.hear(40)
    subscriptions = "".join(f"00060405 00 {it}00 02 0100" for it in ["2C", "2F", "32", "35", "1D"])
    assert sent.startswith(
        bytes.fromhex(
            "00000604  00010300 00  00010300 01  00010300 02  00010602 01  00000604"
            "000F0603 E39C206F1AD4 00 0600 0600 4000 0000  00030404 00 1700"
            f"{subscriptions} 00070405 00 1900 03 090101  00090405 00 1900 05 0103020100"
        )
    )
    assert armband.written[-1] == (0x19, b"\x09\x01\x00")  # It may sleep again.
    assert str(ear.stream) == "8 raw channels at 200 Hz in counts"
    assert_stretch_of(COUNTS, ear.samples)
    assert ear.motions[0][1:] == ((1, 0, 0, 0), (0, 0, 9.80665), (0, 0, 0))


def test_the_myo_comes_back_after_sleep_or_unplugging_but_no_other_does(armband):
    with listening(f"{armband.source},wait=0.5") as ear:
        ear.hear(10)
        assert "asleep" in ear.survive(armband.sleep, armband.wake)
        ear.survive(armband.unplug, armband.plug)
        armband.sleep()
        armband.address = bytes(6)
        armband.wake()
        ear.until(lambda: "No Myo at D4:1A:6F:20:9C:E3" in ear.source.fault())


def test_a_damaged_myo_packet_is_counted_and_none_is_delivered(armband, monkeypatch):
    encode, turns = armband._encode, iter(range(10**6))
    ways = {30: lambda it: b"", 60: lambda it: it[:-3], 90: lambda it: it * 2}
    ways[120] = lambda it: it[:-1] + b"\x07\x07" + it[-1:]

    def spoil(samples):
        emg = [it for it in encode(samples) if len(it) == 25]
        return [ways.get(next(turns), bytes)(it) for it in emg]

    monkeypatch.setattr(armband, "_encode", spoil)
    with listening(armband.source) as ear:
        ear.hear(260)
    np.testing.assert_array_equal(
        ear.samples[:250], np.delete(COUNTS, [60, 61, 120, 121, 240, 241], 0)[:250]
    )
    assert [block.lost for block in ear.blocks if block.gap].count(2) == 3
    turns = iter(range(25, 10**6))
    with listening(f"{armband.source},in_turn=false") as ear:
        ear.hear(40)
    assert 2 not in [block.lost for block in ear.blocks]


def test_a_missing_myo_and_a_wrong_port_are_told_apart(armband, tmp_path):
    armband.sleep()
    assert "Move it to wake it" in refusal(f"{armband.source},wait=0.5")
    with EmulatedPort(tmp_path / "other") as port:
        assert "does not answer as a Myo's dongle" in refusal(f"myo:{port.path},wait=0.2")
    assert "must look like" in refusal("myo:bluetooth,address=left")


def test_the_myo_through_bleak(monkeypatch):
    imu = struct.pack("<10h", 0, 0, -16384, 0, 1024, 0, 0, 0, 0, 16 * 180)
    radio = Radio(COUNTS, imu, monkeypatch)
    with listening("myo:bluetooth,unfiltered=true") as ear:
        ear.hear(40)
        assert_stretch_of(COUNTS, ear.samples)
        ear.survive(lambda: setattr(radio, "awake", False), lambda: setattr(radio, "awake", True))
    start = [("0401", "090101"), ("0401", "0103030100")]
    assert radio.commands == [*start, *start, ("0401", "090100")]
    _, orientation, acceleration, rotation = ear.motions[0]
    assert orientation == (0, 0, -1, 0)
    assert (*acceleration, *rotation) == pytest.approx((9.80665 / 2, 0, 0, 0, 0, math.pi))
    assert "No Myo at 00:11" in refusal("myo:bluetooth,address=00:11:22:33:44:55,wait=0.1")


def test_a_machine_without_bluetooth_says_so(monkeypatch, tmp_path):
    monkeypatch.setenv("DBUS_SYSTEM_BUS_ADDRESS", f"unix:path={tmp_path}/none")
    assert "Switch Bluetooth on" in refusal("myo:bluetooth")


@pytest.mark.parametrize("rate", [2000, 29 / 0.0135])
def test_trigno_gives_the_paired_sensors_in_volts(tmp_path, rate, monkeypatch):
    with TrignoEmulator(source=save_samples(tmp_path / "it.npz", VOLTS[:, :5], rate)) as base:
        send = base._send
        monkeypatch.setattr(base, "_send", lambda data: send(data[:-7]))  # Never whole rows.
        with listening(base.source) as ear:
            ear.hear(200)
            assert (ear.stream.rate, ear.stream.unit) == (pytest.approx(rate), "V")
            assert_stretch_of(VOLTS[:, :5], ear.samples)
            ear.survive(base.unplug, base.plug)


def test_trigno_faults_are_named(tmp_path, monkeypatch):
    with TrignoEmulator(source=save_samples(tmp_path / "it.npz", VOLTS, 2000)) as base:
        with listening(base.source, channels="9-12") as ear:
            ear.until(lambda: "Only zeros" in ear.source.fault())
        data = base.source.rpartition("=")[2]
        assert "no answer" in refusal(f"trigno:127.0.0.1,port={data},wait=0.2")
        monkeypatch.setattr(base, "_answer", lambda command: "CANNOT COMPLETE")
        assert "'CANNOT COMPLETE' to START" in refusal(base.source)
        base.unplug()
        assert "Start the Trigno Control Utility" in refusal(base.source)


def test_nidaq_reports_the_cards_own_rate_and_restarts_after_an_overrun(monkeypatch):
    from nidaqmx.constants import AcquisitionType, TerminalConfiguration

    card = Card(VOLTS, monkeypatch)
    with listening("nidaq:Dev1/ai0:2,Dev1/ai5,range=1,terminal=diff", rate=2048) as ear:
        ear.hear(200)
        assert (ear.stream.rate, ear.stream.unit) == (1e5 / 49, "V")
        assert_stretch_of(VOLTS[:, :4], ear.samples)
        fault = ear.survive(
            lambda: setattr(card, "error", -200279), lambda: setattr(card, "error", 0)
        )
    assert "not able to keep up" in fault
    assert card.wiring == (TerminalConfiguration.DIFF.value, -1, 1)
    assert card.mode == AcquisitionType.CONTINUOUS.value
    assert "Device identifier is invalid" in refusal("nidaq:Dev9/ai0")
    assert card.tasks == 0


@pytest.mark.skipif(bool(ctypes.util.find_library("nidaqmx")), reason="NI's driver is installed")
def test_nidaq_without_its_driver_says_how_to_get_it():
    assert "installdriver" in refusal("nidaq:Dev1/ai0")


def test_brainflow_plays_a_cytons_file_and_counts_what_is_missing(tmp_path):
    table = np.zeros((400, 24))
    table[:, 0], table[:, 1:9] = np.arange(400) % 256, COUNTS[:400]
    table[:, 22] = 1.7e9 + np.arange(400) / 250
    np.savetxt(tmp_path / "cyton.csv", np.delete(table, range(40, 47), 0), "%.6f", "\t")
    with listening(f"brainflow:playback_file,master_board=cyton,file={tmp_path}/cyton.csv") as ear:
        ear.hear(80)
    assert (str(ear.stream), ear.source.origin) == ("8 raw channels at 250 Hz in uV", "replayed")
    np.testing.assert_array_equal(ear.samples[:80], np.delete(COUNTS, range(40, 47), 0)[:80])
    assert 7 in [block.lost for block in ear.blocks]


def test_brainflows_synthetic_board_is_called_simulated_and_mistakes_are_named(tmp_path):
    with listening("brainflow:-1", channels="2-5") as ear:
        ear.hear(30)
    assert (ear.samples.shape[1], ear.source.origin) == (4, "simulated")
    assert "brainflow:cyton" in refusal("brainflow:cyten")
    assert "does not exist" in refusal(f"brainflow:cyton,serial_port={tmp_path}/none")
    assert "file=PATH" in refusal("brainflow:playback_file,master_board=cyton")
    assert "cannot open cyton" in refusal("brainflow:cyton")


@pytest.mark.parametrize("source", ["myo:bluetooth", "nidaq:Dev1/ai0", "brainflow:-1", "lsl:emg"])
def test_a_missing_library_names_its_extra(source, monkeypatch):
    for module in ("bleak", "nidaqmx", "brainflow.board_shim", "pylsl"):
        monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(UserError, match=rf"pip install '\.\[{source.partition(':')[0]}\]'"):
        make_source(source, ReadOptions())
