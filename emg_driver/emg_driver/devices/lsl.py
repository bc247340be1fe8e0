"""The `lsl:NAME` source: a stream of the Lab Streaming Layer."""

import os
import re
from dataclasses import dataclass
from types import ModuleType
from typing import Any

import numpy as np

from emg_driver.devices.base import EMULATOR, Device, Offer
from emg_driver.devices.intake import Piece
from emg_driver.formats import ReadOptions
from emg_driver.sources import parse_address
from emg_runtime.channels import numbered
from emg_runtime.errors import UserError, require
from emg_runtime.settings import setting

# The peers are asked port by port, which also finds several streams on this machine.
# That happens only once MulticastMinRTT has passed.
_CONFIGURATION = """
[ports]
IPv6 = disable
[multicast]
ResolveScope = machine
MachineAddresses = {{127.0.0.1}}
ListenAddress = 127.0.0.1
[lab]
KnownPeers = {{{peer}}}
[tuning]
MulticastMinRTT = 0.05
[log]
level = -3
"""
_UNITS = {"v": "V", "volt": "V", "mv": "mV", "millivolt": "mV", "count": "counts"}
_UNITS |= dict.fromkeys(["uv", "\N{GREEK SMALL LETTER MU}v", "microvolt"], "uV")
_CHUNK, _MOST_CHUNKS = 1024, 64


@dataclass(frozen=True)
class LslSettings:
    host: str = setting("127.0.0.1", "The machine that sends the stream.")
    wait: float = setting(5.0, "Seconds allowed for finding the stream.", (0.1, 600))


def load_lsl(peer: str = "127.0.0.1") -> ModuleType:
    """pylsl, set to look only at this machine and `peer`. Left alone, it would broadcast."""
    try:
        lsl = require("pylsl", "LSL", "myoros[lsl]")
        if not (own := os.environ.get("LSLAPICFG")):
            lsl.set_config_content(_CONFIGURATION.format(peer=peer))
        elif not (os.path.isfile(own) and os.access(own, os.R_OK)):
            raise UserError(f"LSLAPICFG names {own}, which cannot be read. Correct or unset it.")
    except (RuntimeError, AttributeError) as error:
        raise UserError(
            "LSL needs pylsl with liblsl 1.17.7 or newer. Run pip install -U pylsl, or name a "
            "copy of liblsl in PYLSL_LIB."
        ) from error
    return lsl


class Lsl(Device):
    errors = (OSError, RuntimeError)

    def __init__(self, address: str, options: ReadOptions) -> None:
        self._name, self._settings = parse_address("lsl", address, LslSettings)
        if not re.fullmatch(r"[\w.-]+", self._settings.host):
            raise UserError(f"lsl.host is {self._settings.host!r}, but must be a name or address.")
        super().__init__(f"the LSL stream {self._name or 'of type EMG'}", options)
        self._lsl = load_lsl(self._settings.host)
        self._inlet: Any = None

    def connect(self) -> Offer:
        found = self._find()
        if found.channel_format() == self._lsl.cf_string:
            raise UserError(f"The LSL stream {found.name()} carries text. Name the EMG stream.")
        self._name = self._name or found.name()
        # LSL's own recovery would hide the loss.
        self._inlet = self._lsl.StreamInlet(found, max_buflen=60, recover=False)
        info = self._inlet.info(self._settings.wait)
        self.note_origin(info.desc().child("acquisition").child_value("manufacturer") == EMULATOR)
        described = _channels_of(info)
        self._inlet.open_stream(self._settings.wait)
        names = [it["label"] for it in described]
        names = names if all(names) and len(set(names)) == len(names) else numbered(len(names))
        emg = [number for number, it in enumerate(described) if it["type"].upper() == "EMG"]
        self._columns = emg if emg and not self.options.channels else list(range(len(names)))
        spelled = {described[number]["unit"].casefold() for number in emg or self._columns}
        units = {_UNITS.get(unit.removesuffix("s"), "") for unit in spelled}
        return Offer(
            [names[number] for number in self._columns],
            found.nominal_srate() or None,
            units.pop() if len(units) == 1 else "",
        )

    def receive(self) -> list[Piece]:
        rows: list[list[float]] = []
        for _ in range(_MOST_CHUNKS):
            chunk, _ = self._inlet.pull_chunk(timeout=0.0, max_samples=_CHUNK)
            rows += chunk
            if len(chunk) < _CHUNK:
                break
        return [Piece(np.array(rows)[:, self._columns])] if rows else []

    def disconnect(self) -> None:
        inlet, self._inlet = self._inlet, None
        if inlet:
            inlet.close_stream()

    def _find(self) -> Any:
        streams: list[Any] = []
        for _ in self.within(self._settings.wait):
            streams = self._lsl.resolve_streams(0.5)
            if fitting := [it for it in streams if self._fits(it)]:
                if len(fitting) == 1:
                    return fitting[0]
                raise UserError(
                    f"Several LSL streams fit: {_listed(fitting)}. Name one by its name or its "
                    "source id, as in --source lsl:NAME, or close the others."
                )
        raise UserError(
            f"Cannot find {self.title} on {self._settings.host}; the streams there are: "
            f"{_listed(streams) or 'none'}. Start its sender. For one on another machine: "
            "--source lsl:NAME,host=ADDRESS"
        )

    def _fits(self, stream: Any) -> bool:
        if self._name:
            return self._name in (stream.name(), stream.source_id())
        return stream.type().upper() == "EMG"


def _listed(streams: list[Any]) -> str:
    return ", ".join(sorted(f"{it.name()} ({it.type()}, id {it.source_id()})" for it in streams))


def _channels_of(info: Any) -> list[dict[str, str]]:
    """What the sender says of each channel. It may say nothing."""
    channels, element = [], info.desc().child("channels").child("channel")
    for _ in range(info.channel_count()):
        channels.append({key: element.child_value(key) for key in ("label", "type", "unit")})
        element = element.next_sibling()
    return channels
