"""Sensors as labs really have them, each against an emulator."""

import numpy as np
import pytest

from cyton import cyton
from emg_driver.devices.lines import Lines
from emg_driver.devices.wire import WireLoad
from emg_driver.emulators.sensor import SensorEmulator
from emg_driver.emulators.trigno import TrignoEmulator
from emg_driver.formats import ReadOptions
from emg_driver.formats.rules.channels import live_channels
from listening import assert_stretch_of, listening, refusal, save_samples
from robot_bringup.checkup.signal import check_source

RANDOM = np.random.default_rng(0)
PLAYED = RANDOM.integers(0, 1024, (3000, 3))


def sketch(folder, samples, rate, **settings):
    source = save_samples(folder / "played.npz", samples, rate)
    return SensorEmulator(folder / "port", source=source, format="line", **settings)


def test_doctor_blames_a_sketch_with_no_pause_and_not_the_cable(tmp_path):
    rest, contraction = RANDOM.integers(10, 100, (2880, 2)), RANDOM.integers(100, 999, (1920, 2))
    with sketch(tmp_path, np.vstack([rest, contraction]), 1440, paced=False) as sensor:
        findings = list(check_source(sensor.source, ReadOptions(rate=1640), 5, None))
    faults = [text for fine, text in findings if fine is False]
    assert "needs a fixed rate" in faults[0] and "micros()" in faults[0]
    assert not any("cable" in text for _, text in findings)


@pytest.mark.parametrize(
    ("loads", "told"), [([1, 1, 1], True), ([0.8] * 4, False), ([0, 1, 0.5, 3, 3], False)]
)
def test_only_a_wire_that_stays_full_is_blamed(loads, told):
    wire = WireLoad(9600)
    for second, load in enumerate([0, *loads]):
        wire.note(second, round(960 * load))
    assert bool(wire.advice("it")) == told


def test_a_sample_may_be_several_labelled_lines(tmp_path):
    with (
        sketch(tmp_path, PLAYED, 200, labelled=True) as sensor,
        listening(f"serial:{sensor.path}", rate=200) as ear,
    ):
        ear.hear(150)
    assert ear.stream.names == ("Sensor_1", "Sensor_2", "Sensor_3")
    assert_stretch_of(PLAYED, ear.samples)


def test_a_cycle_has_one_order_and_a_lost_line_loses_only_its_sample():
    parser = Lines.recognise(b"b: 2\n---\na: 1\n" * 6)
    assert parser.offer.names == Lines.recognise(b"a: 1\nb: 2\n---\n" * 6).offer.names == ["a", "b"]
    pieces = parser.feed(b"a: 1\nb: 2\n---\na: 3\n---\na: 5\nb: 6\n---\n")
    assert [(it.samples.tolist(), it.lost) for it in pieces] == [([[1, 2]], 0), ([[5, 6]], 1)]


def test_a_sketchs_clock_is_no_channel(tmp_path):
    timed = np.column_stack([np.arange(3000) * 5, PLAYED])
    with sketch(tmp_path, timed, 200) as sensor, listening(sensor.source, rate=200) as ear:
        ear.hear(120)
    assert ear.stream.names == ("ch2", "ch3", "ch4") and "ch1 (time)" in ear.source.notes[0]
    assert_stretch_of(PLAYED, ear.samples)


def test_live_channels_follow_the_rule_for_files_but_keep_a_dead_or_rising_one():
    names = ["millis", "flexor", "flexor_env", "accX", "extensor"]
    assert live_channels(names, np.empty((0, 5)), []) == [1, 4]
    opening = np.column_stack([PLAYED[:100, 0], np.zeros(100), np.arange(100) ** 2])
    assert live_channels(["ch1", "ch2", "ch3"], opening, []) == [0, 1, 2]


def test_trigno_sensors_that_are_off_are_no_channels(tmp_path):
    volts = (PLAYED * 1e-6).astype(np.float32)
    with TrignoEmulator(source=save_samples(tmp_path / "played.npz", volts, 2000)) as base:
        base.switch("2")
        with listening(base.source) as ear:
            ear.hear(200)
        assert ear.stream.names == ("ch1", "ch3") and "off: sensor 2" in ear.source.notes[0]
        assert_stretch_of(volts[:, [0, 2]], ear.samples)
        base.switch("1")
        base.switch("3")
        assert "(1, 2, 3) are switched off" in refusal(base.source)


@pytest.mark.parametrize(("setting", "srb2"), [("", False), (",inputs=srb2", True)])
def test_a_cyton_is_set_for_electrode_pairs(tmp_path, setting, srb2):
    with (
        cyton(tmp_path / "dongle") as board,
        listening(f"brainflow:cyton,serial_port={board.port.path}{setting}") as ear,
    ):
        ear.until(lambda: ear.blocks)
        assert board.srb2 == [srb2] * 8 and board.gains == [6] * 8
        assert ear.stream.channels == 8 and "SRB2" in ear.source.notes[0]
