"""Enable reboots an overloaded servo of protocol 2, and no other."""

from contextlib import closing
from dataclasses import replace

import pytest

from servo_bench import wire_up
from synergy_controller.hand import load_hand
from synergy_controller.servos import packets
from synergy_controller.servos.bus import Bus
from synergy_controller.servos.driver import DriverSettings, ServoDriver
from synergy_controller.servos.emulated_servo import OVERHEAT, OVERLOAD
from synergy_controller.servos.emulator import emulate

HAND = load_hand("ubhand")
FINGER = replace(HAND, motors=HAND.motors[5:10], tendon_map=HAND.tendon_map[5:10])


@pytest.mark.parametrize(
    ("error", "temperature", "recovers"),
    [(OVERLOAD, 30, True), (OVERLOAD | OVERHEAT, 30, False), (OVERLOAD, 78, False)],
)
def test_enable_reboots_only_a_cool_overloaded_servo(tmp_path, error, temperature, recovers):
    with (
        emulate(tmp_path / "bus", {"model": "XM430-W350", "count": 5}, lambda: 0.0) as chain,
        closing(Bus(chain.port.path, chain.baud, 2)) as bus,
    ):
        heard = []
        chain.on_instruction = heard.append
        driver = ServoDriver(bus, FINGER, wire_up(chain, FINGER), DriverSettings())
        assert driver.engage() == ""
        servo = chain.servos[3]
        servo.trip(error)
        servo["temperature"] = temperature
        servo.position -= 100
        for _ in range(10):
            driver.poll(lambda: True)
        assert driver.fault.endswith("then enable" if recovers else "20 minutes")
        assert packets.REBOOT not in [it.code for it in heard]
        assert (driver.engage() == "") == recovers
        assert [it.servo for it in heard if it.code == packets.REBOOT] == [3] * recovers
        assert servo["torque"] == recovers
        assert not recovers or servo["goal"] == round(servo.position)
