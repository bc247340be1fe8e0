"""A chain of emulated Dynamixels behind a serial port: `myoros emulate dynamixel`."""

import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

from emg_driver.emulators.port import EmulatedPort
from emg_runtime.errors import UserError
from emg_runtime.settings import make_settings, setting
from synergy_controller.servos import packets
from synergy_controller.servos.emulated_servo import OVERLOAD, EmulatedServo
from synergy_controller.servos.models import MODELS
from synergy_controller.servos.packets import Instruction

_NUMBERS = {model.name: number for number, model in MODELS.items()}
_OLD_BUFFER = 143  # Bytes.
_REPLY_DELAY = 0.0005
_ALERT = 0x80


@dataclass(frozen=True)
class ChainSettings:
    model: str = setting("RX-24F", "The servos' model.", choices=list(_NUMBERS))
    count: int = setting(25, "How many servos, with ids from 1.", (1, 252))
    baud: int = setting(1_000_000, "They hear no other speed.", (9600, 4_000_000))
    protocol: int = setting(0, "1 or 2. 0: the model's usual one.", (0, 2))


class ServoChain:
    """Answers as late as the wire would. `on_instruction` sees each packet once it has acted."""

    def __init__(
        self,
        port: EmulatedPort,
        settings: ChainSettings,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self.port, self.baud = port, settings.baud
        self.servos = {
            number: EmulatedServo(number, _NUMBERS[settings.model], clock)
            for number in range(1, settings.count + 1)
        }
        self.protocol = settings.protocol or (1 if self.servos[1].is_old else 2)
        self.corrupt_replies = 0  # How many of the next replies are damaged.
        self.on_instruction: Callable[[Instruction], None] = lambda instruction: None
        self._buffer = bytearray()
        self._free_at = 0.0

    @property
    def usage(self) -> str:
        return (
            f"--set motors=dynamixel --set servos=servos.yaml, after: "
            f"myoros servos zero {self.port.path} -o servos.yaml"
        )

    @property
    def commands(self) -> Mapping[str, Callable[..., object]]:
        return {
            "unplug": self.port.unplug,
            "plug": self.port.plug,
            "corrupt": lambda: setattr(self, "corrupt_replies", 1),
            "silence": lambda servo: setattr(self._named(servo), "silent", True),
            "overload": lambda servo: self._named(servo).trip(OVERLOAD),
            "heat": lambda servo: self._named(servo).__setitem__("temperature", 85),
            "restart": self._restart,
        }

    def serve(self, ending: threading.Event) -> None:
        while not ending.is_set():
            data = self.port.read(0.1)
            if not data:
                self._buffer.clear()  # A gap inside a packet discards it.
            elif self.port.baud in (self.baud, 0):
                self._free_at = max(self._free_at, time.monotonic()) + 10 * len(data) / self.baud
                if reply := self.receive(data):
                    self._free_at += _REPLY_DELAY + 10 * len(reply) / self.baud
                    time.sleep(max(self._free_at - time.monotonic(), 0))
                    self.port.write(reply)

    def receive(self, data: bytes) -> bytes:
        """Act on what the host sent, and return the replies."""
        self._buffer += data
        replies = b""
        for instruction in packets.take_instructions(self.protocol, self._buffer):
            replies += self._obey(instruction)
            self.on_instruction(instruction)
        return replies

    def _obey(self, instruction: Instruction) -> bytes:
        width, parameters = self.protocol, instruction.parameters
        address = int.from_bytes(parameters[:width], "little")
        size = int.from_bytes(parameters[width : 2 * width], "little")
        if instruction.code == packets.SYNC_WRITE and instruction.servo == packets.BROADCAST:
            for start in range(2 * width, len(parameters), size + 1):
                if servo := self._hearing(parameters[start], instruction):
                    servo.write(address, parameters[start + 1 : start + 1 + size])
            return b""
        servo = self._hearing(instruction.servo, instruction)
        if servo is None:
            return b""
        data, error = b"", 0
        if instruction.code == packets.READ:
            data = servo.read(address, size)
        elif instruction.code == packets.WRITE:
            servo.write(address, parameters[width:])
        elif instruction.code == packets.REBOOT and self.protocol == 2:
            servo.restart()
        elif instruction.code != packets.PING:
            error = 0x40 if self.protocol == 1 else 0x02
        elif self.protocol == 2:
            data = servo.read(0, 2) + bytes([servo["firmware"]])
        error |= servo.errors if self.protocol == 1 else _ALERT * bool(servo.errors)
        reply = bytearray(packets.status_packet(self.protocol, instruction.servo, error, data))
        if self.corrupt_replies:
            self.corrupt_replies -= 1
            reply[-3] ^= 0x10
        return bytes(reply)

    def _hearing(self, number: int, instruction: Instruction) -> EmulatedServo | None:
        servo = self.servos.get(number)
        deaf = not servo or servo.silent or (servo.is_old and instruction.size > _OLD_BUFFER)
        return None if deaf else servo

    def _restart(self, servo: str) -> None:
        self._named(servo).restart()
        self._named(servo).silent = False

    def _named(self, servo: str) -> EmulatedServo:
        if not servo.isdecimal() or int(servo) not in self.servos:
            raise UserError(f"There is no servo {servo}. Give an id from 1 to {len(self.servos)}.")
        return self.servos[int(servo)]


@contextmanager
def emulate(
    port: str, settings: Mapping[str, str], clock: Callable[[], float] = time.monotonic
) -> Iterator[ServoChain]:
    chosen = make_settings(ChainSettings, "dynamixel", settings)
    with EmulatedPort(port) as line:
        chain, ending = ServoChain(line, chosen, clock), threading.Event()
        thread = threading.Thread(target=chain.serve, args=[ending], daemon=True)
        thread.start()
        try:
            yield chain
        finally:
            ending.set()
            thread.join()
