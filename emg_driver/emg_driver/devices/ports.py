"""Opening a serial port, or saying exactly why it cannot be opened."""

import errno
import grp
import os
import stat
import termios
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from emg_runtime.errors import UserError, require

if TYPE_CHECKING:
    import serial
else:
    serial = require("serial", "A serial port", "pyserial")
comports = require("serial.tools.list_ports", "A serial port", "pyserial").comports

Port: TypeAlias = serial.Serial
# What a port raises once its cable is pulled. termios.error is not an OSError.
PORT_ERRORS = (OSError, termios.error)
# An emulator's port is a pty with this window size. No cable has one.
EMULATOR_MARK = (0x6D79, 0x6F72)
_LARGEST_READ = 1 << 18


def open_port(path: str, baud: int, device: str, timeout: float = 0.05) -> Port:
    """Open and lock a port. `device` names what is plugged in there, such as "the servo bus"."""
    path = os.path.expanduser(path)
    # Looking comes first, because opening resets an Arduino that someone else is using.
    if problem := port_problem(path, device):
        raise UserError(problem)
    try:
        return serial.Serial(path, baud, timeout=timeout, write_timeout=1.0, exclusive=True)
    except (*PORT_ERRORS, ValueError) as error:
        number = getattr(error, "errno", None)
        if number in (errno.EBUSY, errno.EAGAIN):
            raise UserError(_busy(path, "another program")) from error
        if number in (errno.ENOENT, errno.ENODEV, errno.ENXIO):
            raise UserError(_absent(path, device)) from error
        if number in (errno.EACCES, errno.EPERM):
            raise UserError(_forbidden(path)) from error
        raise UserError(
            f"{path} cannot be set up as a serial port at {baud} bit/s ({error}). "
            f"Check the port and the speed of {device}."
        ) from error


def is_emulated(port: Port) -> bool:
    """Whether one of myoros's own emulators is at the other end."""
    return termios.tcgetwinsize(port.fileno()) == EMULATOR_MARK


def read_all(port: Port) -> bytes:
    """Everything that has arrived, waiting up to the port's timeout for the first byte."""
    data = bytearray(port.read(1))
    while data and len(data) < _LARGEST_READ and (waiting := port.in_waiting):
        data += port.read(waiting)
    return bytes(data)


def port_problem(path: str, device: str) -> str:
    """Why the port is of no use, with the remedy, or empty. It does not open the port."""
    try:
        mode = os.stat(path).st_mode
    except PermissionError:
        return f"No permission to reach {path}. Check the permissions of its folders."
    except OSError:
        return _absent(path, device)
    if not stat.S_ISCHR(mode):
        return f"{path} is not a serial port. Name the port of {device}. {_on_offer()}"
    if not os.access(path, os.R_OK | os.W_OK, effective_ids=True):
        return _forbidden(path)
    holder = _holder(os.path.realpath(path))
    return _busy(path, holder) if holder else ""


def usb_ports(usb_id: tuple[int, int] | None = None) -> dict[str, str]:
    """Each USB serial port, or each of one product, and what it calls itself."""
    ports = [it for it in comports() if it.vid is not None and usb_id in (None, (it.vid, it.pid))]
    return dict(sorted((it.device, it.description) for it in ports))


def _on_offer() -> str:
    found = ", ".join(f"{path} ({name})" for path, name in usb_ports().items())
    return f"USB serial ports here: {found or 'none'}."


def _absent(path: str, device: str) -> str:
    return f"{path} does not exist. Plug in {device}, or name its port. {_on_offer()}"


def _busy(path: str, holder: str) -> str:
    return (
        f"{path} is busy: {holder} has it open. Close that first; "
        "the usual ones are a serial monitor, another rig and ModemManager."
    )


def _forbidden(path: str) -> str:
    group = "dialout"
    with suppress(OSError, KeyError):
        group = grp.getgrgid(os.stat(path).st_gid).gr_name
    remedy = f"Run `sudo usermod -aG {group} $USER`, then log in again."
    if group == "root":
        remedy = "Add a udev rule that gives it to the group dialout, and join that group."
    return f"No permission to open {path}. {remedy}"


def _holder(path: str) -> str:
    """Another process that has the port open. Most take no lock, and would steal bytes."""
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            files = {_target(entry.path) for entry in os.scandir(process / "fd")}
            makes_the_port = path.startswith("/dev/pts/") and files & {"/dev/ptmx", "/dev/pts/ptmx"}
            if path in files and not makes_the_port and int(process.name) != os.getpid():
                name = (process / "comm").read_text(errors="replace").strip()
                return f"{name} (process {process.name})"
    return ""


def _target(link: str) -> str:
    try:
        return os.readlink(link)
    except OSError:
        return ""
