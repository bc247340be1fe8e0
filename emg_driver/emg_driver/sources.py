"""What a source of samples is, and how `--source KIND:ADDRESS` finds one."""

from typing import NamedTuple

from emg_driver.formats import ReadOptions
from emg_runtime.plugins import load_plugin
from emg_runtime.samples import LIVE, Block, Stream
from emg_runtime.settings import Settings, make_settings

TOPIC = "topic"  # No driver: someone else publishes emg/raw.
_BLOCK_SECONDS = 0.025
BUILT_IN = {
    "sim": "emg_driver.sim.wearer:SimulatedWearer",
    "sim_bursts": "emg_driver.sim.bursts:SimulatedBursts",
    "replay": "emg_driver.replay:Replay",
    "serial": "emg_driver.devices.serial_sensor:SerialSensor",
    "myo": "emg_driver.devices.myo.choice:make_myo",
    "trigno": "emg_driver.devices.trigno:Trigno",
    "nidaq": "emg_driver.devices.nidaq:NiDaq",
    "brainflow": "emg_driver.devices.brainflow:BrainFlow",
    "lsl": "emg_driver.devices.lsl:Lsl",
}


class Motion(NamedTuple):
    """One reading of a device's inertial sensor."""

    at: float  # By time.monotonic.
    orientation: tuple[float, ...]  # w, x, y, z.
    acceleration: tuple[float, ...]  # m/s².
    rotation: tuple[float, ...]  # rad/s.


class Source:
    """Built from (address, options). One thread calls `open`, `read` and `close`.

    A live source waits in `read` for its device. The node paces every other kind.
    """

    origin = LIVE
    keeps_time = False  # True: it waits in `read` like a live source, whatever its origin.
    has_imu = False
    # When the newest sample read was taken, by time.monotonic. None: stamps follow the rate.
    taken_at: float | None = None

    def open(self) -> Stream:
        raise NotImplementedError

    def read(self) -> Block | None:
        """The next samples, or None at the end. Return within 0.2 s, if need be with none."""
        raise NotImplementedError

    def close(self) -> None:
        """Release the device."""

    def interrupt(self) -> None:
        """Another thread asks a slow `open` to give up."""

    def fault(self) -> str:
        """Why there is no usable signal just now, and what to do. Empty if there is one."""
        return ""

    def warning(self) -> str:
        """A lesser trouble, or empty."""
        return ""

    def motions(self) -> list[Motion]:
        """The inertial readings since the last call."""
        return []


def make_source(text: str, options: ReadOptions) -> Source:
    kind, _, address = text.partition(":")
    return load_plugin("source", kind, BUILT_IN)(address, options)


def parse_address(
    kind: str, address: str, settings: type[Settings], has_place: bool = True
) -> tuple[str, Settings]:
    """Split "PLACE,name=value,…" into the place and checked settings."""
    items = [item.strip() for item in address.split(",") if item.strip()]
    place = items.pop(0) if has_place and items and "=" not in items[0] else ""
    return place, make_settings(settings, kind, dict(item.partition("=")[::2] for item in items))


def block_size(stream: Stream) -> int:
    """Samples in a block of a paced source: one decision's worth."""
    return max(1, int(stream.rate * _BLOCK_SECONDS))
