"""Which serial ports there are, and whether they can be used. None is opened."""

from collections.abc import Iterator
from importlib.util import find_spec

from robot_bringup.checkup import Finding


def check_ports() -> Iterator[Finding]:
    if not find_spec("serial"):
        yield None, "Not checked, as pyserial is missing."
        return
    from emg_driver.devices.myo.dongle import find_dongle
    from emg_driver.devices.ports import port_problem, usb_ports

    for path, name in (ports := usb_ports()).items():
        if problem := port_problem(path, name):
            yield False, problem
        else:
            name = "the Myo's dongle: --source myo" if path == find_dongle() else name
            yield True, f"{path} is free to use ({name})."
    if not ports:
        yield None, "No USB serial port. If one is plugged in, try another cable: some only charge."
