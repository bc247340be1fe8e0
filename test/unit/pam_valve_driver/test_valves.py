"""The valve driver against the emulated board, and against the real firmware in simavr."""

import time

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from arduino import Board, compile_sketch
from emg_driver.emulators.port import EmulatedPort
from emg_runtime.errors import UserError
from harness import ROOT, wait_for
from pam_valve_driver import loop, wire
from pam_valve_driver.driver import ValveDriver
from pam_valve_driver.emulator import EmulatedBoard, ValveEmulator
from pam_valve_driver.robot import load_robot

MUSCLE, ARM = load_robot("pam"), load_robot("pam_arm")
TICK = 1 / wire.RATE
COMPARE_REGISTERS = (0x88, 0x8A, 0xB4, 0xB3, 0x48, 0x47)  # Of pins 9, 10, 3, 11, 5 and 6.


class Firmware:
    """The real binary, with the methods of EmulatedBoard."""

    def __init__(self, elf):
        self._board = Board(elf)

    def tick(self, received, sensor_volts):
        self._board.set_volts(0, sensor_volts)
        return self._board.run(TICK, received)

    @property
    def outputs(self):
        return np.array([self._board.peek(it) for it in COMPARE_REGISTERS]) * 5000 / 255


class Wire:
    """A driver and a board, in simulated time."""

    def __init__(self, board, robot=MUSCLE, safe=0.5, scale=1.0):
        self.board, self.driver = board, ValveDriver(robot, robot.safe_pressures([safe]), scale)
        self.now, self.reports, self.commands = 0.0, [], []
        self._reader = wire.ReportReader()

    def run(self, seconds, goal=None, ordering=True, send=None, sensor=0.0):
        """`send` stands in for the driver's bytes. Returns the outputs in volts."""
        for _ in range(round(seconds / TICK)):
            self.now += TICK
            if ordering:
                self.driver.order(None if goal is None else np.array(goal), self.now + 0.15)
            if command := self.driver.step(self.now):
                self.commands.append(command)
            frame = send if send is not None else command.frame() if command else b""
            for report in self._reader.read(self.board.tick(frame, sensor)):
                self.reports.append(report)
                self.driver.hear(self.now, report)
        return self.board.outputs / 1000

    def engaged(self):
        self.run(0.05)
        self.driver.engage(self.now)
        return self


@pytest.fixture(scope="module")
def elf(tmp_path_factory):
    return compile_sketch(ROOT / "firmware/pam_valves/pam_valves.ino", tmp_path_factory.mktemp("a"))


@pytest.fixture(params=["emulator", "firmware"])
def board(request):
    emulated = request.param == "emulator"
    return EmulatedBoard() if emulated else Firmware(request.getfixturevalue("elf"))


def test_the_targets_give_the_published_volts_and_silence_the_safe_ones(board):
    line = Wire(board).engaged()
    for goal, volts in zip(MUSCLE.targets.values(), (1.14, 2.14, 3.55), strict=True):
        assert line.run(0.5, goal) == pytest.approx([volts, 0, 0, 0, 0, 0], abs=0.01)
        assert round(line.reports[-1].outputs[0] / 1000, 2) == volts
    damaged = bytearray(line.commands[-1].frame())
    damaged[4] ^= 1
    assert line.run(0.9, send=b"")[0] == pytest.approx(3.55, abs=0.01)
    assert line.run(1.0, send=bytes(damaged))[0] == pytest.approx(0.5, abs=0.011)
    assert line.reports[-1].state == wire.TIMED_OUT and line.reports[-1].refused > 70
    assert "did not hear the host" in line.driver.fault
    assert np.abs(np.diff([it.outputs[0] for it in line.reports])).max() <= 4000 * TICK + 1
    assert len(line.reports) == pytest.approx(line.now * wire.RATE, abs=1.5)


def test_the_board_limits_each_output_by_itself_and_reads_its_sensor(board):
    line = Wire(board)
    assert not line.run(0.1, sensor=1.25).any() and not line.commands
    assert line.reports[-1].sensor / wire.SENSOR_FULL_SCALE == pytest.approx(0.25, abs=0.002)
    assert line.reports[-1].emulated == isinstance(board, EmulatedBoard)
    wild = wire.Command((500, 1000, 1500, 2000, 2500, 65535), (0,) * 6, 3000, 20000).frame()
    outputs = line.run(0.25, send=wild[:9] + b"\xa5\x00" + wild)
    assert outputs == pytest.approx([0.5, 1, 1.5, 2, 2.5, 3], abs=0.011)
    assert np.diff([it.outputs[5] for it in line.reports]).max() <= 20000 * TICK + 1


@given(st.lists(st.lists(st.floats(), min_size=5, max_size=6), max_size=5), st.floats(0.8, 3))
def test_pressure_and_slew_limits_hold_for_any_goal(goals, scale):
    line = Wire(EmulatedBoard(), ARM, scale=scale).engaged()
    for goal in [[3.9] * 6, *goals]:
        line.run(0.3, goal)
    bar = np.array([it.goals for it in line.commands]) * scale / 1000
    assert bar.min() >= 0 and 0.5 < bar.max() <= ARM.max_pressure + 0.002
    assert np.abs(np.diff(bar, axis=0)).max() <= ARM.slew * TICK + 0.004


def test_the_limit_holds_at_the_top_and_the_scale_sets_the_volts():
    line = Wire(EmulatedBoard(), scale=2.0).engaged()
    assert line.run(2, [1e9])[0] == 2.0 and line.commands[-1].ceiling == 2000
    with pytest.raises(UserError, match="5 V cannot give"):
        Wire(EmulatedBoard(), scale=0.5)


def test_without_orders_the_driver_freezes_then_retreats_and_stays_there():
    line = Wire(EmulatedBoard()).engaged()
    line.run(0.3, [4.0])
    frozen = line.run(0.25, ordering=False)[0]
    assert 1 < frozen < 2 and line.run(0.8, ordering=False)[0] == frozen and not line.driver.fault
    assert line.run(0.6, ordering=False)[0] == line.run(0.5, [4.0])[0] == 0.5
    line.driver.engage(line.now)
    assert line.run(1, [4.0])[0] == 4.0


def test_a_driver_that_wakes_from_a_freeze_does_not_raise_the_pressure_again():
    line = Wire(EmulatedBoard()).engaged()
    line.run(1, [3.5])
    for _ in range(3 * wire.RATE):
        line.board.tick(b"", 0)
    line.now += 3
    assert max(line.run(TICK, [3.5])[0] for _ in range(40)) == 0.5 and line.driver.fault


def test_a_new_driver_starts_from_where_the_board_is_and_notices_a_reset():
    board = EmulatedBoard()
    Wire(board, safe=2.0).engaged().run(2, [2.0])
    line = Wire(board)
    assert line.run(2, [0.0])[0] == 2.0 and not line.commands
    line.engaged().run(0.5, [3.0])
    assert 2000 <= line.commands[0].goals[0] < 2060 and not line.driver.fault
    line.board = EmulatedBoard()
    line.run(TICK, send=b"")
    assert "reset" in line.driver.fault
    assert line.run(1, [3.0])[0] == 0.5


@given(st.binary(max_size=60), st.integers(1, 30))
def test_frames_are_found_among_noise_however_they_are_cut(noise, size):
    report, reader = wire.Report(7, wire.FOLLOWING, False, 0, 123, (1,) * 6), wire.ReportReader()
    data = noise + report.frame()[:11] + report.frame() + noise + report.frame()
    found = [it for at in range(0, len(data), size) for it in reader.read(data[at : at + size])]
    assert found == [report] * 2


def test_the_thread_reaches_the_safe_pressure_when_nothing_else_runs(tmp_path):
    driver, errors = ValveDriver(MUSCLE, np.array([0.5]), 1.0), []
    with ValveEmulator(tmp_path / "port") as emulator:
        thread = loop.ValveLoop(emulator.port.path, driver, lambda *_: None, errors.append)
        thread.start()
        with thread.lock:
            driver.engage(time.monotonic())
            driver.order(np.array([2.0]), time.monotonic() + 1)
        wait_for(lambda: emulator.volts[0] > 0.6)
        wait_for(lambda: emulator.volts[0] == 0.5 and driver.fault)
        assert emulator.board.state == wire.FOLLOWING
        emulator.port.unplug()
        wait_for(lambda: driver.doubt(time.monotonic()))
        emulator.port.plug()
        wait_for(lambda: not driver.doubt(time.monotonic()))
        thread.end()
    assert not errors


def test_a_port_without_the_firmware_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(loop, "_BOOT_SECONDS", 0.1)
    with EmulatedPort(tmp_path / "port") as port, pytest.raises(UserError, match="upload"):
        loop.ValveLoop(port.path, ValveDriver(MUSCLE, np.zeros(1), 1.0), print, print)
