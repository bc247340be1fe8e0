"""What `myoros doctor` finds on a servo bus. It only reads."""

import os
import time
from pathlib import Path

from emg_runtime.errors import UserError
from synergy_controller.servos.bus import Bus
from synergy_controller.servos.motor import heat_or_errors
from synergy_controller.servos.servo import find_chain, identify, model_name, spans

_READS = 100


def check_bus(port: str) -> list[tuple[bool, str]]:
    """Whether each finding is fine, and what it is."""
    try:
        baud, protocol, found = find_chain(port)
        names = ", ".join(sorted({model_name(number) for number in found.values()}))
        findings = [(True, f"Servos {spans(found)} ({names}), {baud} bit/s, protocol {protocol}.")]
        bus = Bus(port, baud, protocol)
        try:
            return findings + _health(bus, list(found)) + _speed(bus, list(found))
        finally:
            bus.close()
    except UserError as error:
        return [(False, str(error))]


def _health(bus: Bus, ids: list[int]) -> list[tuple[bool, str]]:
    problems = []
    for number in ids:
        servo = identify(bus, number)
        reading = servo.read(bus, attempts=5) if servo else None
        if not (servo and reading):
            problems.append(f"Servo {number} answers only at times. Is its id used twice?")
        elif problem := heat_or_errors(servo, reading):
            problems.append(f"Servo {number} {problem}.")
        elif not servo.follows_positions:
            problems.append(f"Servo {number} is in no position mode. Set one in Dynamixel Wizard.")
    return [(False, problem) for problem in problems] or [(True, "No servo reports a fault.")]


def _speed(bus: Bus, ids: list[int]) -> list[tuple[bool, str]]:
    findings = []
    if (servo := identify(bus, ids[0])) is None:
        return []
    began = time.monotonic()
    failed = sum(servo.read(bus) is None for _ in range(_READS))
    read = (time.monotonic() - began) / _READS
    table = servo.model.table
    cycle = read + bus.wire_seconds(14 + len(ids) * (1 + table["goal"].size + table["speed"].size))
    if failed:
        findings.append((False, f"{failed} of {_READS} replies were lost. Check the bus's cables."))
    timer = Path(
        "/sys/bus/usb-serial/devices", Path(os.path.realpath(bus.port)).name, "latency_timer"
    )
    remedy = "Set the servos to 1 Mbit/s with Dynamixel Wizard."
    if timer.exists() and int(timer.read_text()) > 1:
        remedy = f"The adapter holds replies back. Run: echo 1 | sudo tee {timer}"
    elif bus.baud >= 1_000_000:
        remedy = "Use a faster adapter, a less busy machine, or two buses."
    speed = f"The bus allows {1 / cycle:.0f} cycles a second"
    findings.append(
        (True, f"{speed}.") if cycle <= 0.01 else (False, f"{speed}, not 100. {remedy}")
    )
    return findings
