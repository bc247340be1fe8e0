"""A Myo through its own dongle, which is a serial port and not a Bluetooth adapter."""

import struct
from collections import deque
from collections.abc import Callable
from uuid import UUID

from emg_driver.devices.base import WAIT
from emg_driver.devices.myo import armband as myo
from emg_driver.devices.myo import bgapi
from emg_driver.devices.ports import PORT_ERRORS, Port, is_emulated, open_port, read_all, usb_ports
from emg_driver.formats import ReadOptions
from emg_runtime.errors import UserError

USB_ID = (0x2458, 0x0001)
ADVERTISED = UUID(myo.uuid_of(myo.SERVICE)).bytes[::-1]
_ANSWER_SECONDS = 3.0
# A public address; 7.5 ms between exchanges; lost after 640 ms; no exchange skipped.
_LINK = struct.pack("<B4H", 0, 6, 6, 64, 0)


def find_dongle() -> str:
    return next(iter(usb_ports(USB_ID)), "")


class DongleMyo(myo.Myo):
    errors = PORT_ERRORS

    def __init__(self, path: str, settings: myo.MyoSettings, options: ReadOptions) -> None:
        super().__init__(settings, options)
        self._path = path
        self._port: Port | None = None
        self._link = b""  # The connection's number, while there is one.

    def disconnect(self) -> None:
        port, link, self._port, self._link = self._port, self._link, None, b""
        if port:
            with port:
                if link:  # Or it stays awake until its battery is flat.
                    port.write(
                        bgapi.packet(bgapi.WRITE, _write(link, myo.COMMAND, myo.NORMAL_SLEEP))
                    )
                    self._await_quietly(port)
                    port.write(bgapi.packet(bgapi.DISCONNECT, link))

    def _join(self) -> None:
        # The dongle may come back under another name.
        if not (path := self._path or find_dongle()):
            raise UserError("The Myo's dongle is not plugged in. Plug it in.")
        self._port = open_port(path, 115_200, "the Myo's dongle", WAIT)
        self.note_origin(is_emulated(self._port))
        self._reader = bgapi.PacketReader()
        self._inbox: deque[tuple[bgapi.Kind, bytes]] = deque()
        self._ask(bgapi.END_PROCEDURE)  # Whatever the last program left going.
        for link in range(3):
            self._ask(bgapi.DISCONNECT, bytes([link]))
        self._ask(bgapi.SCAN, b"\x01")
        found = self._await(bgapi.FOUND, self._wait, self._is_ours)
        self._ask(bgapi.END_PROCEDURE)
        if found is None:
            raise self._not_found()
        self._ask(bgapi.CONNECT, found[2:8] + _LINK)
        self._link = self._expect(bgapi.CONNECTED)[:1]
        self._ask(bgapi.READ, self._link + struct.pack("<H", myo.FIRMWARE))
        myo.check_firmware(self._expect(bgapi.VALUE)[5:])
        subscriptions = [(handle + 1, b"\x01\x00") for handle in (*myo.EMG, myo.IMU)]
        for handle, value in [*subscriptions, *((myo.COMMAND, it) for it in self._start)]:
            refused = any(self._ask(bgapi.WRITE, _write(self._link, handle, value))[1:])
            if refused or any(self._expect(bgapi.COMPLETED)[1:3]):
                raise UserError(
                    f"The Myo refused a write to handle {handle:#x}. Update its firmware, or "
                    "use --source myo:bluetooth."
                )
        self._address = _address_in(found)

    def _notifications(self) -> list[myo.Notification]:
        packets = [*self._inbox, *self._reader.feed(read_all(self._port))]
        self._inbox.clear()
        if any(kind == bgapi.DISCONNECTED and it[:1] == self._link for kind, it in packets):
            self._link = b""
            raise UserError("it is asleep, out of range or out of charge")
        return [
            (int.from_bytes(payload[1:3], "little"), payload[5:])
            for kind, payload in packets
            if kind == bgapi.VALUE
        ]

    def _is_ours(self, found: bytes) -> bool:
        return ADVERTISED in found[11:] and self._address in ("", _address_in(found))

    def _ask(self, command: bgapi.Kind, payload: bytes = b"") -> bytes:
        assert self._port
        self._port.write(bgapi.packet(command, payload))
        if (response := self._await(command, min(self._wait, _ANSWER_SECONDS))) is None:
            raise UserError(
                f"{self._port.port} does not answer as a Myo's dongle does. Check the port, or "
                "unplug the dongle and plug it in again."
            )
        return response

    def _expect(self, event: bgapi.Kind) -> bytes:
        if (payload := self._await(event, _ANSWER_SECONDS)) is None:
            raise UserError("The Myo stopped answering. Bring it nearer, and charge it.")
        return payload

    def _await(
        self, kind: bgapi.Kind, seconds: float, fits: Callable[[bytes], bool] = bool
    ) -> bytes | None:
        for _ in self.within(seconds):
            if not self._inbox:
                self._inbox += self._reader.feed(read_all(self._port))
            elif (packet := self._inbox.popleft())[0] == kind and fits(packet[1]):
                return packet[1]
        return None

    def _await_quietly(self, port: Port) -> None:
        """Give a last write a few exchanges to get through, even when the run is ending."""
        for _ in range(10):
            if any(kind == bgapi.COMPLETED for kind, _ in self._reader.feed(read_all(port))):
                return


def _write(link: bytes, handle: int, value: bytes) -> bytes:
    return link + struct.pack("<HB", handle, len(value)) + value


def _address_in(found: bytes) -> str:
    return found[2:8][::-1].hex(":").upper()
