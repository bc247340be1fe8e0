"""What a source of samples is, and how `--source KIND:ADDRESS` finds one."""

from emg_driver.formats import ReadOptions
from emg_runtime.plugins import load_plugin
from emg_runtime.samples import LIVE, Block, Stream
from emg_runtime.settings import Settings, make_settings

TOPIC = "topic"  # No driver: someone else publishes emg/raw.
_BLOCK_SECONDS = 0.025
_SOURCES = {
    "sim": "emg_driver.sim.wearer:SimulatedWearer",
    "replay": "emg_driver.replay:Replay",
}


class Source:
    """Built from (address, options). One thread calls `open`, `read` and `close`.

    A live source waits in `read` for its device. The node paces every other kind.
    """

    origin = LIVE

    def open(self) -> Stream:
        raise NotImplementedError

    def read(self) -> Block | None:
        """The next samples, or None at the end. Return within 0.2 s, if need be with none."""
        raise NotImplementedError

    def close(self) -> None:
        """Release the device."""


def make_source(text: str, options: ReadOptions) -> Source:
    kind, _, address = text.partition(":")
    return load_plugin("source", kind, _SOURCES)(address, options)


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
