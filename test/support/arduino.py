"""Compiles a sketch with the Arduino core, and runs it on simavr's ATmega328P."""

import ctypes
import hashlib
import subprocess
import tempfile
from pathlib import Path

import filelock

from harness import need_program

CORE = Path("/usr/share/arduino/hardware/arduino/avr")
HOST = Path(__file__).with_name("arduino_host.c")
CLOCK = 16_000_000
_BOARDS = {"uno": ("atmega328p", "standard"), "mega": ("atmega2560", "mega")}
_BOARDS["nano"] = ("atmega328p", "eightanaloginputs")
_CPP = ["-std=gnu++11", "-fno-exceptions", "-fno-threadsafe-statics"]


def compile_sketch(sketch, folder, board="uno", **defines):
    """The ELF file. Any warning fails. Unlike the IDE, this adds no prototypes."""
    need_program("avr-g++", "gcc-avr avr-libc")
    need_file(CORE, "arduino-core-avr")
    chip, variant = _BOARDS[board]
    flags = [f"-mmcu={chip}", f"-DF_CPU={CLOCK}L", "-DARDUINO=10807", "-DARDUINO_ARCH_AVR", "-Os"]
    flags += ["-ffunction-sections", "-fdata-sections", "-DDECIMAL_DIG=__DECIMAL_DIG__"]
    flags += [f"-I{CORE}/cores/arduino", f"-I{CORE}/variants/{variant}"]
    core = _cached("core.a", str(flags), lambda archive: _build_core(archive, flags))
    code, elf = Path(folder) / "sketch.o", Path(folder) / f"{Path(sketch).stem}.elf"
    own = ["-Wall", "-Wextra", "-Werror", *(f"-D{name}={it}" for name, it in defines.items())]
    _run("avr-g++", *flags, *_CPP, *own, "-include", "Arduino.h", "-xc++", "-c", sketch, "-o", code)
    _run("avr-gcc", f"-mmcu={chip}", "-Wl,--gc-sections", code, core, "-lm", "-o", elf)
    return elf


class Board:
    """A 5 V Uno or Nano. Its time passes only in `run`, so a busy machine changes nothing."""

    def __init__(self, elf):
        need_program("gcc", "gcc")
        need_file("/usr/include/simavr/sim_avr.h", "libsimavr-dev libelf-dev")
        flags = ["-O2", "-shared", "-fPIC", "-I/usr/include/simavr", HOST, "-lsimavr"]
        library = _cached("host.so", HOST.read_text(), lambda out: _run("gcc", *flags, "-o", out))
        self._host = ctypes.CDLL(str(library))
        self._host.board_new.restype = ctypes.c_void_p
        self._board = ctypes.c_void_p(self._host.board_new(bytes(Path(elf)), CLOCK))
        assert self._board, f"simavr cannot load {elf}"

    def run(self, seconds, send=b""):
        """Send bytes to its serial port, run it, and return what it has sent."""
        output = ctypes.create_string_buffer(int(seconds * 250_000) + 64)
        cycles = ctypes.c_uint64(round(seconds * CLOCK))
        size = self._host.board_run(self._board, cycles, send, len(send), output, len(output))
        assert size >= 0, "The firmware has crashed"
        return output.raw[:size]

    def set_volts(self, channel, volts):
        self._host.board_set_millivolts(self._board, channel, round(volts * 1000))

    def peek(self, address):
        """A byte of data memory, which includes the registers (OCR1A is at 0x88)."""
        return self._host.board_peek(self._board, address)


def need_file(path, package):
    if not Path(path).exists():
        need_program(str(path), package)


def _build_core(archive, flags):
    with tempfile.TemporaryDirectory() as folder:
        for compiler, pattern, more in [("gcc", "*.[cS]", []), ("g++", "*.cpp", _CPP)]:
            for source in (CORE / "cores/arduino").glob(pattern):
                _run(
                    f"avr-{compiler}",
                    *flags,
                    *more,
                    "-c",
                    source,
                    "-o",
                    f"{folder}/{source.name}.o",
                )
        _run("avr-ar", "rcs", archive, *Path(folder).iterdir())


def _cached(name, key, build):
    digest = hashlib.sha256(key.encode()).hexdigest()[:12]
    path = Path(tempfile.gettempdir()) / f"myoros-arduino-{digest}-{name}"
    with filelock.FileLock(f"{path}.lock"):
        if not path.exists():
            build(unfinished := Path(f"{path}.new"))
            unfinished.rename(path)
    return path


def _run(*command):
    result = subprocess.run(list(map(str, command)), capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
