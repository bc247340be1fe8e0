"""An OpenBCI Cyton behind its dongle, on a pty, after the board's published command set."""

import re
import threading
from contextlib import contextmanager

from emg_driver.emulators.port import EmulatedPort

_CHANNELS = b"12345678"


class Cyton:
    def __init__(self, port):
        self.port, self.streaming, self.count = port, False, 0
        self.srb2 = [True] * 8
        self.gains = [6] * 8

    def serve(self, ending):
        heard = b""
        while not ending.is_set():
            heard += self.port.read(0.004)
            while command := re.match(rb"x.{7}X|[^x]", heard, re.DOTALL):
                heard = heard[command.end() :]
                self.port.write(self._obey(command[0]))
            if self.streaming:
                values = b"".join((self.count % 97 + at).to_bytes(3, "big") for at in range(8))
                self.port.write(b"\xa0" + bytes([self.count % 256]) + values + bytes(6) + b"\xc0")
                self.count += 1

    def _obey(self, command):
        if command[:1] == b"x":
            at = _CHANNELS.index(command[1])
            self.gains[at], self.srb2[at] = int(command[3:4]), command[6:7] == b"1"
            return b"Success: Channel set for %d$$$" % (at + 1)
        if command in b"vd":
            self.srb2 = [True] * 8
            return b"OpenBCI V3 8-16 channel$$$" if command == b"v" else b"updating to default$$$"
        self.streaming = {b"b": True, b"s": False}.get(command, self.streaming)
        return b""


@contextmanager
def cyton(path):
    with EmulatedPort(path) as port:
        board, ending = Cyton(port), threading.Event()
        (thread := threading.Thread(target=board.serve, args=[ending])).start()
        try:
            yield board
        finally:
            ending.set()
            thread.join()
