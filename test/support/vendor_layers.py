"""Stand-ins for the two layers that cannot run here: a Bluetooth radio, and NI's driver."""

import asyncio
import time

import numpy as np
from bleak.backends.characteristic import BleakGATTCharacteristic
from bleak.backends.client import BaseBleakClient
from bleak.backends.scanner import AdvertisementData, BaseBleakScanner
from bleak.backends.service import BleakGATTService, BleakGATTServiceCollection
from bleak.exc import BleakError
from nidaqmx.errors import DaqError
from nidaqmx.utils import unflatten_channel_string


def myo_uuid(short):
    return f"d506{short}-a904-deb9-4748-2c7f4a124842"


class Radio:
    """bleak's back end, with a headset and one Myo in range."""

    def __init__(self, played, imu, monkeypatch):
        self.address, self.awake, self.commands = "D4:1A:6F:20:9C:E3", True, []
        radio = self

        class Scanner(BaseBleakScanner):
            def __init__(self, callback, services, *_, **__):
                super().__init__(callback, services)

            async def start(self):
                self._task = asyncio.create_task(self._advertise())

            async def stop(self):
                self._task.cancel()

            async def _advertise(self):
                while True:
                    await asyncio.sleep(0.01)
                    myo = [(radio.address, [myo_uuid("0001")])] * radio.awake
                    for address, services in [("00:11:22:33:44:55", []), *myo]:
                        data = AdvertisementData(None, {}, {}, services, None, -60, ())
                        device = self.create_or_update_device(address, address, None, None, data)
                        self.call_detection_callbacks(device, data)

        class Client(BaseBleakClient):
            is_connected = property(lambda self: radio.awake)

            async def connect(self, pair, **_):
                assert self.address == radio.address
                self.services, self._listeners = BleakGATTServiceCollection(), {}
                self.services.add_service(service := BleakGATTService(None, 1, myo_uuid("0001")))
                shorts = ["0201", "0401", "0402", "0105", "0205", "0305", "0405"]
                for handle, short in enumerate(shorts, 2):
                    one = BleakGATTCharacteristic(None, handle, myo_uuid(short), [], int, service)
                    self.services.add_characteristic(one)

            async def disconnect(self):
                self._task.cancel()

            async def read_gatt_char(self, characteristic, **_):
                return bytearray.fromhex("0100 0500 B207 0200")

            async def start_notify(self, characteristic, callback, **_):
                self._listeners[characteristic.uuid[4:8]] = callback

            async def write_gatt_char(self, characteristic, data, response):
                if not radio.awake:
                    raise BleakError("Not connected")
                radio.commands.append((characteristic.uuid[4:8], bytes(data).hex()))
                if data[0] == 1:
                    self._task = asyncio.create_task(self._stream())

            async def _stream(self):
                began = time.monotonic()
                for turn, pair in enumerate(played.astype(np.int8).reshape(-1, 16)):
                    await asyncio.sleep(began + turn / 100 - time.monotonic())
                    self._listeners[f"0{turn % 4 + 1}05"](bytearray(pair))
                    self._listeners["0402"](bytearray(imu))

        Client.__abstractmethods__ = frozenset()
        monkeypatch.setattr("bleak.get_platform_scanner_backend_type", lambda: (Scanner, "test"))
        monkeypatch.setattr("bleak.get_platform_client_backend_type", lambda: (Client, "test"))


class Card:
    """What nidaqmx calls in place of NI's C library, for one card named Dev1."""

    def __init__(self, played, monkeypatch):
        self._played, self.error, self.tasks = played, 0, 0
        monkeypatch.setattr("nidaqmx._library_interpreter.LibraryInterpreter", lambda: self)

    def create_task(self, name):
        self.tasks += 1
        return object(), True

    def clear_task(self, task):
        self.tasks -= 1

    def create_ai_voltage_chan(self, task, inputs, name, terminal, lowest, highest, *_):
        if not inputs.startswith("Dev1/"):
            raise DaqError("Device identifier is invalid.", -200220)
        self._inputs, self.wiring = unflatten_channel_string(inputs), (terminal, lowest, highest)

    def internal_get_last_created_chan(self):
        return ", ".join(self._inputs)

    def cfg_samp_clk_timing(self, task, rate, source, edge, mode, buffer):
        self._rate, self.mode = 1e5 / round(1e5 / rate), mode  # It divides a clock of 100 kHz.

    def start_task(self, task):
        self._began, self._read = time.monotonic(), 0

    def get_task_attribute_string(self, task, attribute):
        return ", ".join(self._inputs) if attribute == 0x1273 else "task"

    def get_timing_attribute_double(self, task, attribute):
        return self._rate

    def get_read_attribute_uint32(self, task, attribute):
        made = int((time.monotonic() - self._began) * self._rate)
        return {0x217B: len(self._inputs), 0x1223: made - self._read}[attribute]

    def read_analog_f64(self, task, count, timeout, layout, array):
        if self.error:
            raise DaqError("The application is not able to keep up.", self.error)
        rows = np.arange(self._read, self._read + count) % len(self._played)
        array[:], self._read = self._played[rows, : len(array)].T, self._read + count
        return array, count
