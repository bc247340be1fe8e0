"""The servo's side of Dynamixel protocols 1.0 and 2.0, for the emulator."""

from collections.abc import Iterator
from typing import NamedTuple

PING, READ, WRITE, SYNC_WRITE, BROADCAST = 0x01, 0x02, 0x03, 0x83, 0xFE
REBOOT = 0x08
_HEADERS = {1: b"\xff\xff", 2: b"\xff\xff\xfd\x00"}
_MARK = b"\xff\xff\xfd"
_STATUS = 0x55


class Instruction(NamedTuple):
    servo: int
    code: int
    parameters: bytes
    size: int  # Bytes on the wire.


def take_instructions(protocol: int, buffer: bytearray) -> Iterator[Instruction]:
    """Remove whole packets from the buffer, and yield those whose check is right."""
    header = _HEADERS[protocol]
    body = len(header) + 1 + protocol  # The length has as many bytes as the protocol's number.
    while (start := buffer.find(header)) >= 0:
        del buffer[:start]
        size = body + int.from_bytes(buffer[len(header) + 1 : body], "little")
        if len(buffer) < max(size, body):
            return
        packet = bytes(buffer[:size])
        if size > body + protocol and _check(protocol, packet[:-protocol]) == packet[-protocol:]:
            del buffer[:size]
            content = packet[body:-protocol]
            content = content.replace(_MARK + b"\xfd", _MARK) if protocol == 2 else content
            yield Instruction(packet[len(header)], content[0], content[1:], size)
        else:
            del buffer[:1]
    del buffer[: -len(header)]


def status_packet(protocol: int, servo: int, error: int, data: bytes) -> bytes:
    content = bytes([error]) + data
    if protocol == 2:
        content = (bytes([_STATUS]) + content).replace(_MARK, _MARK + b"\xfd")
    length = (len(content) + protocol).to_bytes(protocol, "little")
    packet = _HEADERS[protocol] + bytes([servo]) + length + content
    return packet + _check(protocol, packet)


def _crc_of_byte(byte: int) -> int:
    crc = byte << 8
    for _ in range(8):
        crc = (crc << 1 ^ 0x8005 if crc & 0x8000 else crc << 1) & 0xFFFF
    return crc


_CRC = [_crc_of_byte(byte) for byte in range(256)]


def _check(protocol: int, packet: bytes) -> bytes:
    if protocol == 1:
        return bytes([~sum(packet[2:]) & 0xFF])
    crc = 0
    for byte in packet:
        crc = (crc << 8 & 0xFFFF) ^ _CRC[crc >> 8 ^ byte]
    return crc.to_bytes(2, "little")
