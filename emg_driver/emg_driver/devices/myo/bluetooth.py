"""A Myo through the machine's own Bluetooth adapter."""

import asyncio
import threading
from collections import deque
from contextlib import suppress
from functools import partial
from typing import Any

from emg_driver.devices.base import WAIT
from emg_driver.devices.myo import armband as myo
from emg_driver.formats import ReadOptions
from emg_runtime.errors import UserError, require

_LARGEST_BACKLOG = 100_000


class BluetoothMyo(myo.Myo):
    """bleak needs an event loop, so each connection lives in a thread of its own."""

    def __init__(self, settings: myo.MyoSettings, options: ReadOptions) -> None:
        super().__init__(settings, options)
        self._bleak = require("bleak", "A Myo without its dongle", "myoros[myo]")
        self._session: threading.Thread | None = None

    def disconnect(self) -> None:
        if self._session:
            self._leaving.set()
            self._session.join(2.0)
            self._session = None

    def _join(self) -> None:
        self._inbox: deque[myo.Notification] = deque(maxlen=_LARGEST_BACKLOG)
        self._news, self._leaving = threading.Event(), threading.Event()
        self._failure: UserError | None = None
        self._session = threading.Thread(target=self._run, args=[self._leaving], daemon=True)
        self._session.start()
        for _ in self.within(self._wait + 30):
            if self._news.wait(WAIT):
                break
        if self._failure or not self._news.is_set():
            raise self._failure or self._not_found()

    def _notifications(self) -> list[myo.Notification]:
        self._news.wait(WAIT)
        self._news.clear()
        if self._failure and not self._inbox:
            raise self._failure
        return [self._inbox.popleft() for _ in range(len(self._inbox))]

    def _run(self, leaving: threading.Event) -> None:
        try:
            asyncio.run(self._stream(leaving))
            failure = UserError("it is asleep, out of range or out of charge")
        except UserError as error:
            failure = error
        except Exception as error:  # Each of bleak's platforms has errors of its own.
            failure = UserError(
                f"Bluetooth failed ({str(error) or type(error).__name__}), and no Myo dongle is "
                "in use. Switch Bluetooth on (`bluetoothctl power on`), or plug the dongle in."
            )
        if not leaving.is_set():
            self._failure = failure
            self._news.set()

    async def _stream(self, leaving: threading.Event) -> None:
        device = await self._bleak.BleakScanner.find_device_by_filter(self._is_ours, self._wait)
        if device is None or leaving.is_set():
            raise self._not_found()
        uuids = {handle: myo.uuid_of(short) for handle, short in myo.SHORT_UUIDS.items()}
        async with self._bleak.BleakClient(device) as client:
            write = partial(client.write_gatt_char, uuids[myo.COMMAND], response=True)
            myo.check_firmware(await client.read_gatt_char(uuids[myo.FIRMWARE]))
            for handle in (*myo.EMG, myo.IMU):
                listener = partial(self._on_value, handle)
                # BlueZ's other way gives each characteristic a socket, which loses their order.
                await client.start_notify(uuids[handle], listener, bluez={"use_start_notify": True})
            for command in self._start:
                await write(command)
            self._address = device.address.upper()
            self._news.set()
            while client.is_connected and not leaving.is_set():
                await asyncio.sleep(WAIT)
            with suppress(self._bleak.exc.BleakError):
                await write(myo.NORMAL_SLEEP)  # Or it stays awake until its battery is flat.

    def _is_ours(self, device: Any, advertised: Any) -> bool:
        is_myo = myo.uuid_of(myo.SERVICE) in advertised.service_uuids
        return is_myo and self._address in ("", device.address.upper())

    def _on_value(self, handle: int, _: object, value: bytearray) -> None:
        self._inbox.append((handle, bytes(value)))
        self._news.set()
