"""The servo driver, through dynamixel-sdk and a pty, against emulated servos."""

import subprocess
from contextlib import ExitStack, closing
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from emg_runtime.errors import UserError
from harness import MYOROS, myoros, wait_for
from servo_bench import Wire, wire_up
from synergy_controller.hand import load_hand
from synergy_controller.servos.bus import Bus
from synergy_controller.servos.doctor import check_bus
from synergy_controller.servos.driver import DriverSettings, ServoDriver, Target
from synergy_controller.servos.emulated_servo import OVERHEAT, OVERLOAD
from synergy_controller.servos.emulator import ChainSettings, ServoChain, emulate
from synergy_controller.servos.models import MODEL_NUMBER
from synergy_controller.servos.servo import insist
from synergy_controller.servos.wiring import load_wiring

UBHAND = load_hand("ubhand")
FINGER = replace(UBHAND, motors=UBHAND.motors[5:10], tendon_map=UBHAND.tendon_map[5:10])
FAMILIES = ["RX-24F", "EX-106+", "MX-106", "MX-106-2.0", "XM430-W350"]


class Rig(ExitStack):
    """Runs the driver's cycles in the servos' own simulated time."""

    def __init__(self, folder, model="RX-24F", hand=FINGER, **chain):
        super().__init__()
        self.now, self.hand = 0.0, hand
        chain |= {"model": model, "count": len(hand.motors)}
        self.chain = self.enter_context(emulate(folder / "bus", chain, lambda: self.now))
        self.servos, self.wiring = self.chain.servos, wire_up(self.chain, hand)
        self.wire = Wire(self.chain, lambda: self.now)
        self.bus = self.enter_context(closing(Bus(*list(vars(self.wiring).values())[:3])))
        power = hand.synergies["power"]
        self.closed = hand.tendon_map @ (power.origin + power.direction)

    def connect(self, **options):
        self.driver = ServoDriver(self.bus, self.hand, self.wiring, DriverSettings(**options))
        return self.driver

    def enable(self, **options):
        assert self.connect(**options).engage() == ""

    def run(self, seconds, goal=None, xi=0.0, period=0.02):
        end = self.now + seconds
        while self.now < end or self.awaits_a_reply():
            self.now += 0 if self.awaits_a_reply() else period
            self.driver.step(self.now, None if goal is None else Target(goal, xi, self.now))
            self.driver.poll(lambda: True)
        wait_for(lambda: insist(self.bus, 1, MODEL_NUMBER))  # All that was sent has arrived.

    def awaits_a_reply(self):
        """A silence that no test caused is a late reply on a busy machine. Time waits for it."""
        silenced = {number for number, servo in self.servos.items() if servo.silent}
        missed = {it.servo.id for it in self.driver.motors if self.driver.is_silent(it)}
        return missed - silenced if silenced else self.driver.doubt


@pytest.fixture
def rig(tmp_path):
    with ExitStack() as stack:
        yield lambda *arguments, **options: stack.enter_context(
            Rig(tmp_path, *arguments, **options)
        )


def test_the_emulator_answers_the_vendors_example_packets():
    def exchange(chain, text):
        return chain.receive(bytes.fromhex(text)).hex(" ").upper()

    old = ServoChain(None, ChainSettings(count=1))
    assert exchange(old, "FF FF 01 02 01 FB") == "FF FF 01 02 00 FC"
    assert exchange(old, "FF FF 01 04 02 2B 01 CC") == "FF FF 01 03 00 20 DB"
    assert exchange(old, "FF FF FE 0E 83 1E 04 00 10 00 50 01 01 20 02 60 03 67") == ""
    assert (old.servos[1]["goal"], old.servos[1]["speed"]) == (0x220, 0x360)
    old.servos[1].trip(OVERLOAD | OVERHEAT)
    assert exchange(old, "FF FF 01 02 01 FB") == "FF FF 01 02 24 D8"
    new = ServoChain(None, ChainSettings("XM430-W210", count=1))
    new.servos[1].position = 166
    ping, read = "FF FF FD 00 01 03 00 01 19 4E", "FF FF FD 00 01 07 00 02 84 00 04 00 1D 15"
    assert exchange(new, ping) == "FF FF FD 00 01 07 00 55 00 06 04 26 65 5D"
    assert exchange(new, read) == "FF FF FD 00 01 08 00 55 00 A6 00 00 00 8C C0"


@pytest.mark.parametrize(("model", "protocol"), [*((it, 0) for it in FAMILIES), ("XM430-W350", 1)])
def test_each_model_closes_and_stiffens_without_a_jump(rig, model, protocol):
    rig = rig(model, protocol=protocol)
    rig.servos[2].position += 30  # Moved by hand, away from the goal in its register.
    standing = tuple(round(servo.position) for servo in rig.servos.values())
    rig.connect()
    rig.run(0.1, rig.closed)
    assert rig.wire.writes == []
    assert rig.driver.engage() == ""
    assert next(it.goals for it in rig.wire.writes if any(it.torques)) == standing
    del rig.wire.writes[:-1]
    stiffnesses = []
    for xi in (0, 0.3, 1):
        rig.run(0.6, rig.closed, xi)
        stiffnesses.append(rig.servos[1].stiffness)
    assert stiffnesses[0] < stiffnesses[1] < stiffnesses[2] == pytest.approx(16 * stiffnesses[0])
    assert rig.driver.positions() == pytest.approx(rig.closed, abs=0.01)
    assert rig.wire.largest_step() < 0.02 * 5
    assert not any(servo.eeprom_writes for servo in rig.servos.values())


@pytest.mark.parametrize("model", ["RX-24F", "XM430-W350"])
def test_a_cycle_of_25_servos_fits_100_hz_at_1_mbit(rig, model):
    rig = rig(model, UBHAND)
    rig.enable()
    rig.wire.sizes.clear()
    rig.driver.xi = 1.0
    rig.run(0.01, rig.closed, 1.0)
    assert len(rig.wire.writes[-1].gains) == 25 and rig.servos[25].stiffness > 0.015
    state = rig.servos[1].model.table.state
    # The worst cycle: goals, gains, and one read with its reply delay.
    assert rig.bus.wire_seconds(sum(sorted(rig.wire.sizes)[-3:]) + state.size + 11) < 0.006
    rig.run(1.5, rig.closed, period=0.03)
    assert rig.driver.positions() == pytest.approx(rig.closed, abs=0.01)


@pytest.mark.parametrize("turns", [-2, 0, 1])
@pytest.mark.parametrize("mode", [3, 4])
def test_no_jump_when_a_turn_off_after_power_up(rig, mode, turns):
    rig = rig("XM430-W350")
    servo, tendon = rig.servos[1], rig.wiring.tendons[FINGER.motors[0]]
    servo["mode"] = mode
    if mode == 4:
        rig.wiring.tendons[FINGER.motors[0]] = replace(tendon, zero=tendon.zero + 4096 * turns)
    else:
        servo.position += 4096 * turns
    rig.enable()
    rig.run(1.5, rig.closed)
    assert servo.position == pytest.approx(tendon.zero + rig.closed[0] * 4096 / 2 / np.pi, abs=2)
    assert rig.wire.largest_step() < 0.1


@pytest.mark.parametrize("model", ["RX-24F", "XM430-W350"])
@pytest.mark.parametrize(("effort", "trips"), [(0.2, False), (1.0, True)])
def test_a_grasp_blocked_for_a_minute(rig, model, effort, trips):
    rig = rig(model)
    flexor = rig.servos[1]
    flexor.room = (0, flexor.position + 20)
    rig.enable(effort=effort)
    rig.run(1.5, rig.closed, 1.0)
    rig.run(60, rig.closed, 1.0, period=0.4)
    if trips:  # The servo's own protection acts, and the driver leaves it at that.
        assert "servo 1 (index_flexor_a) is overloaded" in rig.driver.fault
        assert flexor.errors == OVERLOAD and flexor.drive == 0
    else:
        assert not rig.driver.fault and flexor.drive == pytest.approx(0.2, abs=0.01)


def test_enable_ends_an_overload_from_where_the_finger_is(rig):
    rig = rig()
    rig.enable()
    rig.run(1.5, rig.closed)
    gripping = rig.wire.registers("goal")
    rig.servos[3].trip(OVERLOAD)
    rig.servos[3].position -= 100
    rig.run(0.2, rig.closed)
    assert "servo 3" in rig.driver.fault and rig.driver.engage() == ""
    assert rig.wire.registers("goal") == (*gripping[:2], gripping[2] - 100, *gripping[3:])


@pytest.mark.parametrize("model", ["RX-24F", "XM430-W350"])
def test_a_hot_silent_or_restarted_servo_is_named_and_the_hand_holds(rig, model):
    rig = rig(model)
    rig.enable()
    rig.run(0.3, rig.closed)
    rig.servos[4].silent = True
    rig.run(0.12, rig.closed)
    held = rig.wire.registers("goal")
    rig.run(0.12, rig.closed)
    assert "servo 4 (index_extensor) does not answer" in rig.driver.doubt
    rig.chain.commands["restart"]("4")
    rig.run(0.3, rig.closed)
    assert "servo 4 (index_extensor) has restarted" in rig.driver.fault
    assert not rig.servos[4]["torque"] and rig.wire.registers("goal")[:3] == held[:3]
    rig.servos[2]["temperature"] = 76
    assert "servo 2 (index_flexor_b) is hot" in rig.driver.engage()
    rig.servos[2]["temperature"] = 66
    assert rig.driver.engage() == "" and "warm" in rig.driver.motors[1].warning()


def test_corrupt_replies_hold_the_hand_and_then_pass_by_themselves(rig):
    rig = rig()
    rig.enable()
    rig.chain.corrupt_replies = 2
    while rig.chain.corrupt_replies:
        rig.driver.poll(lambda: False)
    assert "not answer" in rig.driver.doubt
    rig.run(4.0, rig.closed)
    assert not rig.driver.fault and np.allclose(rig.driver.goal, rig.closed)


def test_the_watchdog_guards_a_dead_host_but_not_a_clean_end(rig):
    rig = rig("XM430-W350")
    rig.enable()
    rig.run(0.3, rig.closed)
    rig.now += 1
    rig.run(0.2, rig.closed)
    assert "heard nothing" in rig.driver.fault and rig.driver.engage() == ""
    rig.servos[1].room = (0, rig.servos[1].position + 20)
    rig.run(1.5, rig.closed, 1.0)
    grip = rig.wire.registers("goal"), rig.wire.registers("gain")
    rig.driver.leave()
    wait_for(lambda: not any(rig.wire.registers("watchdog")))
    rig.now += 60
    rig.enable()  # The next run takes over the grip as it is.
    assert (rig.wire.registers("goal"), rig.wire.registers("gain")) == grip


@settings(max_examples=10, suppress_health_check=list(HealthCheck))
@given(st.lists(st.tuples(st.floats(-1e9, 1e9), st.floats(-5, 5)), min_size=1, max_size=3))
def test_any_target_stays_within_range_and_speed(tmp_path, targets):
    with Rig(tmp_path) as rig:
        rig.enable()
        for goal, xi in targets:
            rig.run(0.45, goal * np.array([1, -1, 1, 1, -1]), xi, period=0.03)
        for motor, goal in zip(rig.driver.motors, rig.wire.registers("goal"), strict=True):
            assert motor.lower - 0.01 <= motor.radians(goal) <= motor.upper + 0.01
        assert rig.wire.largest_step() < 0.03 * 5 and 8 <= rig.servos[1]["gain"] <= 128


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (
            lambda servo: setattr(servo, "silent", True),
            r"servos 1-2, 4-5 answer, but not 3 \(index",
        ),
        (lambda servo: servo.__setitem__("highest", 0), "servo 3 .* follows no position"),
        (lambda servo: servo.__setitem__("highest", 600), "servo 3 .* past its angle limits"),
        (lambda servo: servo.write(0, b"\x0c\x00"), "model number 12"),
    ],
)
def test_a_bus_that_cannot_drive_the_hand_is_refused(rig, spoil, message):
    rig = rig()
    spoil(rig.servos[3])
    with pytest.raises(UserError, match=message):
        rig.connect()
    assert rig.wire.writes == []


def test_a_slipped_tendon_is_not_enabled(rig):
    rig = rig()
    rig.servos[1].position -= 400
    assert "servo 1 (index_flexor_a) stands outside" in rig.connect().engage()


def test_scan_zero_doctor_and_release(tmp_path):
    port, path = tmp_path / "bus", tmp_path / "servos.yaml"
    with emulate(port, {"model": "MX-106", "count": "3"}) as chain:
        found = myoros("servos", "scan", port, "--baud", 1000000, "--last-id", 4).stdout
        assert found == "MX-106: ids 1-3, 1000000 bit/s, protocol 1\n"
        command = [
            MYOROS,
            "servos",
            "zero",
            port,
            "--hand",
            "gripper",
            "--last-id",
            "4",
            "-o",
            path,
        ]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as zeroing:
            for turned, ticks in [(1, 0), (1, 0), (1, 0), (2, -200), (3, 150), (1, 100)]:
                prompt = b""
                while not prompt.endswith(b"Enter. "):
                    prompt += zeroing.stdout.read(1) or pytest.fail(str(prompt))
                chain.servos[turned].position += ticks
                zeroing.stdin.write(b"\n")
                zeroing.stdin.flush()
            assert b"Wrote" in zeroing.stdout.read() and zeroing.wait() == 0
        tendons = load_wiring(str(path), load_hand("gripper")).tendons.values()
        assert [(it.id, it.sign, it.zero) for it in tendons] == [
            (2, -1, 1847),
            (3, 1, 2197),
            (1, 1, 2147),
        ]
        with pytest.raises(UserError, match="another hand"):
            load_wiring(str(path), UBHAND)
        chain.servos[2]["torque"], chain.servos[3]["temperature"] = 1, 85
        findings = check_bus(str(port))
        assert (
            findings[0][0] and (False, "Servo 3 is hot: switch it off for 20 minutes.") in findings
        )
        myoros("servos", "release", port, "--last-id", 4)
        assert not chain.servos[2]["torque"]


@pytest.mark.parametrize(("bits", "cause"), [(0x04, "time-based"), (0x08, "Torque On by Goal")])
def test_an_unsafe_drive_mode_is_refused_before_any_write(rig, bits, cause):
    rig = rig("XM430-W350")
    rig.servos[1]["drive_mode"] = bits | 0x01
    with pytest.raises(UserError, match=cause):
        rig.enable()
    assert not rig.wire.writes
