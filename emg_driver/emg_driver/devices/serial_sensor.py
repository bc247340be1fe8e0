"""The `serial:PORT` source: an Arduino or the like, in any of the formats that they send."""

import re
import time
from dataclasses import dataclass
from itertools import cycle

from emg_driver.devices.base import WAIT, Device, Offer
from emg_driver.devices.frames import Chords, Frames, Olimex, Parser, SpikerShield
from emg_driver.devices.intake import Piece
from emg_driver.devices.lines import Lines
from emg_driver.devices.ports import PORT_ERRORS, Port, is_emulated, open_port, read_all, usb_ports
from emg_driver.devices.wire import WireLoad
from emg_driver.formats import ReadOptions
from emg_driver.sources import parse_address
from emg_runtime.channels import choose_channels, numbered
from emg_runtime.errors import UserError
from emg_runtime.samples import Block
from emg_runtime.settings import setting

FORMATS: dict[str, type[Parser]] = {
    "myoros": Frames,
    "line": Lines,
    "olimex": Olimex,
    "chords": Chords,
    "spikershield": SpikerShield,
}
# How long each speed is tried. Chords acts on a command only after a second of silence.
_NOISE_SECONDS, _SILENT_SECONDS = 0.25, 1.5
_KEPT_BYTES, _JUDGED_BYTES = 1 << 17, 1 << 15
_TEXT = bytes(range(32, 127)) + b"\t\r\n"


@dataclass(frozen=True)
class SerialSettings:
    format: str = setting("auto", "What the sketch sends.", choices=["auto", *FORMATS])
    baud: int = setting(0, "Bit/s. 0: try the usual ones.", (0, 12_000_000))
    wait: float = setting(8.0, "Seconds allowed for the sketch to start.", (0.1, 600))


class SerialSensor(Device):
    errors = PORT_ERRORS

    def __init__(self, address: str, options: ReadOptions) -> None:
        self._path, self._settings = parse_address("serial", address, SerialSettings)
        if not self._path:
            raise UserError(
                "The source `serial` needs a port, such as --source serial:/dev/ttyACM0. "
                f"USB serial ports here: {', '.join(usb_ports()) or 'none'}."
            )
        super().__init__(f"the sensor on {self._path}", options)
        chosen = self._settings.format
        self._formats = list(FORMATS.values()) if chosen == "auto" else [FORMATS[chosen]]
        usual = dict.fromkeys(baud for kind in self._formats for baud in kind.bauds)
        self._bauds = [self._settings.baud] if self._settings.baud else list(usual)
        self._port: Port | None = None
        self._first: list[Piece] = []

    def connect(self) -> Offer:
        self._port = port = open_port(self._path, self._bauds[0], "the sensor", WAIT)
        self.note_origin(is_emulated(port))
        self._parser, data = self._listen(port)
        self._formats, self._bauds = [type(self._parser)], [port.baudrate]
        self._first = self._parser.feed(data)
        self.may_send_clock = isinstance(self._parser, Lines)
        self._wire = WireLoad(port.baudrate)
        return self._parser.offer

    def receive(self) -> list[Piece]:
        first, self._first = self._first, []
        data = read_all(self._port)
        if isinstance(self._parser, Lines):
            self._wire.note(time.monotonic(), len(data))
        return first + self._parser.feed(data)

    def read(self) -> Block:
        self.intake.unpaced = self._wire.advice(self.title)
        return super().read()

    def disconnect(self) -> None:
        port, self._port = self._port, None
        if port:
            with port:
                if self._formats == [Chords]:
                    port.write(b"STOP\n")

    def _listen(self, port: Port) -> tuple[Parser, bytes]:
        """Find the speed and the format. Nothing is sent to a device that might be another."""
        bauds = cycle([*self._bauds[1:], self._bauds[0]])
        must_ask, asked = self._formats == [Chords], False
        data = heard = b""
        since, joined_midway = 0.0, None
        for now in self.within(self._settings.wait):
            if must_ask and not asked:
                asked = bool(port.write(b"START\n"))
            fresh = read_all(port)
            joined_midway = bool(fresh) if joined_midway is None else joined_midway
            since = now if fresh and not data else since
            data = (data + fresh)[-_KEPT_BYTES:]
            heard = max(heard, data[-400:], key=_telling)
            if fresh and (parser := self._recognise(data)):
                if isinstance(parser, Lines) and joined_midway:  # A number may lack digits.
                    data = data.replace(b"\r", b"\n").partition(b"\n")[2]
                if not self._asks_for_channels(port, parser):
                    return parser, data
                port.reset_input_buffer()
                data, since = b"", now
            noise = data and not _is_text(data) and now - since > _NOISE_SECONDS
            silence = (heard or must_ask) and not data and now - since > _SILENT_SECONDS
            if noise or silence or (must_ask and now - since > 2 * _SILENT_SECONDS):
                port.baudrate = next(bauds)
                data, since, asked, joined_midway = b"", now, False, True
        raise UserError(self._nothing_understood(heard))

    def _recognise(self, data: bytes) -> Parser | None:
        return next(
            filter(None, (it.recognise(data[-_JUDGED_BYTES:]) for it in self._formats)), None
        )

    def _asks_for_channels(self, port: Port, parser: Parser) -> bool:
        """A SpikerShield sends one channel until it is told otherwise."""
        if not isinstance(parser, SpikerShield) or not self.options.channels:
            return False
        wanted = max(choose_channels(self.options.channels, numbered(6))) + 1
        if wanted != len(parser.offer.names):
            port.write(b"c:%d;\n" % wanted)
        return wanted != len(parser.offer.names)

    def _nothing_understood(self, heard: bytes) -> str:
        if not heard:
            return (
                f"{self._path} is open, but sent nothing in {self._settings.wait:g} s. Check that "
                "it is the sensor's port and that the sketch is loaded. A Chords board waits to "
                f"be asked: --source serial:{self._path},format=chords"
            )
        if not any(heard):
            return (
                f"{self._path} sends only zero bytes. It is probably not the sensor's port; if it "
                f"is, give the sketch's speed: --source serial:{self._path},baud=N"
            )
        if (
            Lines in self._formats
            and not heard.translate(None, _TEXT)
            and b"\n" in heard
            and re.search(rb"\d", heard)
        ):
            return (
                f"{self._path} sends text such as {heard[-60:]!r}, so the port and its speed are "
                "right, but the lines fit no format. Have the sketch print each sample alike and "
                "nothing else: one line such as 512,488, or one labelled line for each channel."
            )
        names = ", ".join(name for name, kind in FORMATS.items() if kind in self._formats)
        return (
            f"{self._path} sends bytes such as {heard[-40:]!r}, which fit no format tried "
            f"({names}). Check that it is the sensor's port, and give the sketch's speed: "
            f"--source serial:{self._path},baud=N"
        )


def _is_text(data: bytes) -> bool:
    return not data[-16:].translate(None, _TEXT)


def _telling(data: bytes) -> tuple[bool, bool, int]:
    """Ranks what was heard at several speeds, for the message."""
    return bool(data) and _is_text(data), any(data), len(data)
