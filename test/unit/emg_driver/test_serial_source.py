"""The serial source through pyserial and a pty, and our firmware on a simulated Arduino."""

import os
import subprocess
import threading
from contextlib import contextmanager

import numpy as np
import pytest

from arduino import Board, compile_sketch
from emg_driver.devices.frames import Frames
from emg_driver.devices.ports import open_port
from emg_driver.emulators.port import EmulatedPort
from emg_driver.emulators.sensor import SensorEmulator
from emg_driver.formats import ReadOptions
from emg_driver.sources import make_source
from emg_runtime.errors import UserError
from harness import ROOT, wait_for
from listening import assert_stretch_of, listening, refusal, save_samples

PLAYED = np.random.default_rng(0).integers(0, 1024, (3000, 4))
SKETCH = ROOT / "firmware/emg_sensor/emg_sensor.ino"


@pytest.fixture
def sensor(tmp_path):
    def make(rate=1000, **settings):
        source = save_samples(tmp_path / "played.npz", PLAYED, rate)
        return SensorEmulator(tmp_path / "port", source=source, **settings)

    return make


@pytest.fixture
def port(tmp_path):
    with EmulatedPort(tmp_path / "port") as port:
        yield port


@contextmanager
def sending(port, data):
    """Something that repeats these bytes on the port."""
    ending = threading.Event()

    def send():
        while not ending.wait(0.01):
            port.write(data)

    (thread := threading.Thread(target=send)).start()
    try:
        yield
    finally:
        ending.set()
        thread.join()


def test_an_absent_port_is_found_only_on_opening(tmp_path):
    make_source(f"serial:{tmp_path}/none", ReadOptions())
    assert "does not exist. Plug in" in refusal(f"serial:{tmp_path}/none")
    assert "is not a serial port" in refusal(f"serial:{tmp_path}")
    assert "needs a port" in refusal("serial")
    assert "one of: auto, myoros" in refusal("serial:port,format=morse")
    assert "--rate" in refusal("serial:port", rate=0)


def test_a_busy_port_names_who_has_it(port):
    with open_port(port.path, 9600, "the sensor"):
        assert "is busy: another program" in refusal(f"serial:{port.path}")
    held = os.open(port.path, os.O_RDONLY | os.O_NOCTTY)  # As `cat` does, with no lock.
    with subprocess.Popen(["sleep", "60"], stdin=held) as other:
        os.close(held)
        try:
            assert f"is busy: sleep (process {other.pid})" in refusal(f"serial:{port.path}")
        finally:
            other.kill()


def test_a_forbidden_port_names_the_remedy(port):
    path, user = os.path.realpath(port.path), os.geteuid()
    source = make_source(f"serial:{path}", ReadOptions())
    os.chmod(path, 0)
    os.seteuid(user or 65534)  # Root may open anything, so it stands down for a moment.
    try:
        with pytest.raises(UserError, match=r"No permission to open .*(usermod -aG|udev rule)"):
            source.open()
    finally:
        os.seteuid(user)


@pytest.mark.parametrize(
    ("data", "message"),
    [(b"", "sent nothing"), (bytes(50), "only zero bytes"), (b"$GPGGA,x\r\n", "GPGGA")],
)
def test_a_wrong_port_is_refused_and_nothing_is_sent_to_it(port, data, message):
    with sending(port, data):
        assert message in refusal(f"serial:{port.path},wait=0.5")
    assert not port.opened and not port.read()


@pytest.mark.parametrize(
    ("name", "rate", "told"),
    [
        ("myoros", 1000, {}),
        ("line", 500, {"rate": 500}),
        ("olimex", 250, {"rate": 250}),
        ("chords", 250, {"rate": 250}),
        ("spikershield", 2513, {"channels": "4"}),
    ],
)
def test_speed_and_format_are_found_and_every_sample_arrives(sensor, name, rate, told):
    with sensor(rate, format=name) as device:
        text = f"serial:{device.path}" + ",format=chords" * (name == "chords")
        with listening(text, **told) as ear:
            ear.hear(100)
    assert (ear.stream.rate, ear.stream.channels) == (rate, 4)
    assert ear.stream.unit == ("" if name == "line" else "counts")
    assert_stretch_of(PLAYED, ear.samples)


def test_a_slow_sketch_has_its_rate_measured_and_is_an_envelope(sensor):
    with sensor(50, format="line") as device, listening(device.source, channels="2,4") as ear:
        ear.hear(200)
    assert ear.stream.rate == pytest.approx(50, rel=0.03) and ear.stream.kind == "envelope"
    assert_stretch_of(PLAYED[:, [1, 3]], ear.samples)


def test_every_sample_is_delivered_or_counted_through_each_fault(sensor):
    with sensor() as device, listening(device.source) as ear:
        ear.hear(50)
        for fault in ("damage", "garbage", "silent", "stall", "bursts"):
            start, made = len(ear.blocks), device.made
            device.fault(fault)
            ear.until(lambda made=made: device.made > made + 600)
            device.mend()
            ear.hear(100)
            ear.until(lambda: ear.source.intake.received + ear.lost > made + 700)  # noqa: B023
            during = ear.blocks[start:]
            if fault in ("stall", "bursts"):
                assert sum(len(it.samples) for it in during if it.late) > 250
            else:
                assert any(it.gap for it in during) and "lost" in ear.source.warning()
    # A sample's place in the recording is the number delivered and lost before it.
    [place] = np.flatnonzero((ear.samples[0] == PLAYED).all(axis=1))
    for block in ear.blocks:
        place += block.lost
        expected = PLAYED[(place + np.arange(len(block.samples))) % len(PLAYED)]
        np.testing.assert_array_equal(block.samples, expected)
        place += len(block.samples)


def test_it_reconnects_but_not_to_another_device(sensor):
    with sensor() as device, listening(device.source) as ear:
        ear.hear(20)
        ear.survive(device.unplug, device.plug)
        ear.source.patience = 0.3
        assert "no sample for" in ear.survive(lambda: device.fault("silent"), device.mend)
        device.unplug()
        with sensor(channels="2"):
            ear.until(lambda: "It now gives ch1, ch2 at" in ear.source.fault())
        device.plug()
        ear.hear(20)


def test_ending_the_run_cuts_a_slow_opening_short(port):
    source = make_source(f"serial:{port.path},wait=600", ReadOptions())
    threading.Thread(target=lambda: wait_for(lambda: port.opened) and source.interrupt()).start()
    with pytest.raises(UserError):
        source.open()
    source.close()
    assert not port.opened


def test_the_firmware_sends_8_channels_at_1_khz(tmp_path):
    board = Board(compile_sketch(SKETCH, tmp_path, "nano"))
    for channel in range(8):
        board.set_volts(channel, 0.5 * (channel + 1))
    start = board.run(0.05)
    parser = Frames.recognise(start)
    parser.feed(start)
    [(samples, lost)] = parser.feed(board.run(1.0))
    assert (parser.offer.rate, samples.shape[1], lost) == (1000, 8, 0)
    assert abs(len(samples) - 1000) <= 1
    assert np.abs(samples - 102.3 * np.arange(1, 9)).max() < 1.5


def test_the_firmware_fits_an_uno_and_refuses_what_the_wire_cannot_carry(tmp_path):
    data = Board(compile_sketch(SKETCH, tmp_path, "uno", RATE=500)).run(0.05)
    assert Frames.recognise(data).offer[:2] == ([f"ch{it}" for it in range(1, 7)], 500)
    with pytest.raises(AssertionError, match="BAUD is too low"):
        compile_sketch(SKETCH, tmp_path, "uno", BAUD=115200)
