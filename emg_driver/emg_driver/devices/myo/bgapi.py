"""The packets of the Myo's dongle, a BLED112: type, length, class, id, payload."""

Kind = tuple[int, int, int]  # Type, class and id. A command and its response are of one kind.

DISCONNECT, READ, WRITE = (0, 3, 0), (0, 4, 4), (0, 4, 5)
SCAN, CONNECT, END_PROCEDURE = (0, 6, 2), (0, 6, 3), (0, 6, 4)
CONNECTED, DISCONNECTED = (0x80, 3, 0), (0x80, 3, 4)
COMPLETED, VALUE, FOUND = (0x80, 4, 1), (0x80, 4, 5), (0x80, 6, 0)
# The payload's size, and whether its last byte counts further bytes.
_FROM_DONGLE = {
    DISCONNECT: (3, False),
    READ: (3, False),
    WRITE: (3, False),
    SCAN: (2, False),
    CONNECT: (3, False),
    END_PROCEDURE: (2, False),
    CONNECTED: (16, False),
    DISCONNECTED: (3, False),
    COMPLETED: (5, False),
    VALUE: (5, True),
    FOUND: (11, True),
}


def packet(kind: Kind, payload: bytes = b"") -> bytes:
    return bytes([kind[0], len(payload), *kind[1:]]) + payload


class PacketReader:
    """There is no sync word or checksum, so a packet must have a known kind and its size."""

    pending = b""

    def feed(self, data: bytes) -> list[tuple[Kind, bytes]]:
        data, at, packets = self.pending + data, 0, []
        while at + 4 <= len(data):
            kind, size = (data[at], data[at + 2], data[at + 3]), data[at + 1]
            fixed, counted = _FROM_DONGLE.get(kind, (256, False))
            end = at + 4 + size
            if fixed <= size <= fixed + 31 * counted:
                if end > len(data):
                    break
                whole = not counted or data[at + 3 + fixed] == size - fixed
                if whole and _could_start(data[end : end + 4]):
                    packets.append((kind, data[at + 4 : end]))
                    at = end
                    continue
            at += 1
        self.pending = data[at:]
        return packets


def _could_start(header: bytes) -> bool:
    """What follows a short or a long packet is rarely a header."""
    kind, size, group, _ = header.ljust(4, b"\0")
    return kind in (0, 0x80) and size <= 64 and group <= 9
