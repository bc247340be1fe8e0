"""Conversions between messages and arrays."""

import array
from dataclasses import replace

import numpy as np
from builtin_interfaces.msg import Time
from emg_msgs.msg import Channels, EmgBlock

from emg_runtime.errors import UserError
from emg_runtime.samples import RAW, Block, Stream


def to_time(nanoseconds: int) -> Time:
    seconds, rest = divmod(max(nanoseconds, 0), 10**9)
    return Time(sec=seconds, nanosec=rest)


def to_nanoseconds(stamp: Time) -> int:
    return stamp.sec * 10**9 + stamp.nanosec


def floats(values: np.ndarray) -> array.array:
    """For a float32[] field. A list would be checked element by element."""
    return array.array("f", values.astype(np.float32, copy=False).tobytes())


def doubles(values: np.ndarray) -> array.array:
    """For a float64[] field."""
    return array.array("d", values.astype(np.float64, copy=False).tobytes())


def block_message(
    block: Block, stream: Stream, first: int, start_ns: int, origin: str, speed: float = 1.0
) -> EmgBlock:
    """`start_ns` is the time of sample 0, so stamps follow the samples and do not drift."""
    newest = first + len(block.samples) - 1
    return EmgBlock(
        stamp=to_time(start_ns + round(newest * 1e9 / stream.rate)),
        first=first,
        rate=float(stream.rate),
        channels=stream.channels,
        unit=stream.unit,
        kind=stream.kind,
        origin=origin,
        gap=block.gap,
        lost=block.lost,
        late=block.late,
        speed=float(speed),
        samples=floats(block.samples),
    )


def stream_of(message: EmgBlock) -> Stream:
    return Stream(message.rate, message.channels, message.unit, message.kind or RAW)


def channels_message(stream: Stream) -> Channels:
    return Channels(names=list(stream.names), layout=stream.layout)


def with_channels(stream: Stream, channels: Channels) -> Stream:
    """The stream with these names and this layout, if they fit it."""
    try:
        return replace(stream, names=tuple(channels.names), layout=channels.layout)
    except UserError:
        return stream


def block_of(message: EmgBlock) -> Block:
    values = np.frombuffer(message.samples, np.float32)
    if not message.channels or len(values) % message.channels:
        raise UserError(
            f"A block on emg/raw has {len(values)} values for {message.channels} channels. "
            "Its publisher must send whole samples and set `channels`."
        )
    return Block(values.reshape(-1, message.channels), message.gap, message.late, message.lost)
