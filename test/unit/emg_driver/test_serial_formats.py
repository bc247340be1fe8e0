"""The serial parsers, on the sketches' own bytes and on seeded noise."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emg_driver.devices.frames import Chords, Frames, Olimex, SpikerShield
from emg_driver.devices.lines import LONGEST_LINE, Lines
from emg_driver.devices.myo import bgapi
from emg_driver.devices.sequence import Sequencer
from emg_driver.devices.serial_sensor import FORMATS
from emg_driver.emulators.sensor import SKETCHES

SAMPLES = np.random.default_rng(0).integers(0, 1024, (300, 3))
COUNTED = ["myoros", "olimex", "chords"]
# Without a checksum, a packet is given out only once the next has begun.
HELD_BACK = {"myoros": 0, "line": 0, "olimex": 1, "chords": 1, "spikershield": 1}


def packets_of(name, first=0):
    return [SKETCHES[name].encode(index, row, 1000) for index, row in enumerate(SAMPLES, first)]


def parser_for(name):
    return FORMATS[name].recognise(b"".join(packets_of(name)))


def parse(parser, *chunks):
    """The rows, and the number lost before each row that follows a loss."""
    rows, losses = [], {}
    for samples, lost in (piece for chunk in chunks for piece in parser.feed(chunk)):
        losses |= {len(rows): lost} if lost else {}
        rows += samples.tolist()
    return rows, losses


@pytest.mark.parametrize(
    ("kind", "packet", "row"),
    [
        (Olimex, "A55A02 {:02x} 0200 0200 0200 0200 0200 03FF 01", [512] * 5 + [1023]),
        (Olimex, "A55A02 {:02x} 0201 0F", [513]),
        (Chords, "C77C {:02x} 0200 0200 0200 0200 0200 3FFF 01", [512] * 5 + [16383]),
        (SpikerShield, "8400", [512]),
        (SpikerShield, "8400 077F", [512, 1023]),
    ],
)
def test_the_packets_that_the_vendors_sketches_send(kind, packet, row):
    data = b"StartUp!\r\n" + b"".join(bytes.fromhex(packet.format(it)) for it in range(200))
    assert parse(kind.recognise(data), data)[0] == [row] * 199


def test_the_frame_of_the_manual():
    data = bytes.fromhex("D5E101 02 E803 0700 0002 FFFF C8D1")
    assert parse(Frames(2, 1000), data) == ([[512, -1]], {})
    assert Frames.checksum(b"123456789") == b"\xb1\x29"  # The check value of this CRC.


@pytest.mark.parametrize(
    ("line", "row", "names"),
    [
        (b"512\r\n", [512], ["ch1"]),
        (b"1, 2.5,-3e2,\n", [1, 2.5, -300], ["ch1", "ch2", "ch3"]),
        (b"1\t2 ;3\r", [1, 2, 3], ["ch1", "ch2", "ch3"]),
        (b"flexor:12,A1:-.5\r\n", [12, -0.5], ["flexor", "A1"]),
        (b"EMG 1 = 12 EMG 2 = 13\r\n", [12, 13], ["EMG_1", "EMG_2"]),
        (b"a:nan b:1e3 c:2\r\n", [np.nan, 1000, 2], ["a", "b", "c"]),
        (b"Sensor value 512 mV\r\n", [512], ["value"]),
        (b">emg:512\r\n", [512], ["emg"]),
        (b"nan,inf,ovf\r\n", [np.nan, np.inf, np.inf], ["ch1", "ch2", "ch3"]),
    ],
)
def test_lines_as_sketches_print_them(line, row, names):
    data = b"MyoWare Example_01_analogRead_SINGLE\r\n" + line * 6
    parser = Lines.recognise(data)
    assert parser.offer.names == names
    np.testing.assert_equal(parse(parser, data)[0], [row] * 6)


def test_channels_that_take_turns_on_lines_are_not_mixed_into_one():
    assert Lines.recognise(b"A0: 1\nA1: 2\n" * 20).offer.names == ["A0", "A1"]
    parser = Lines.recognise(b"emg: 1\n" * 20)
    assert parse(parser, b"emg: 2\nbattery: 80\nemg: 3\n") == ([[2], [3]], {1: 1})


@pytest.mark.parametrize("name", FORMATS)
def test_each_format_is_recognised_as_itself_alone(name):
    data = b"".join(packets_of(name))[3:]
    assert [other for other, kind in FORMATS.items() if kind.recognise(data)] == [name]


@pytest.mark.parametrize("kind", FORMATS.values())
def test_noise_and_zeros_are_no_format(kind):
    for data in [bytes(9000), b"\x80\x00" * 900, np.random.default_rng(1).bytes(16000)]:
        assert kind.recognise(data) is None


@pytest.mark.parametrize("name", FORMATS)
@pytest.mark.parametrize("fault", ["short", "long"])
def test_a_packet_of_the_wrong_length_is_dropped_and_counted(name, fault):
    packets = packets_of(name)
    short, long = packets[50][:3] + packets[50][-1:], packets[50][:-2] + b" 7 " + packets[50][-2:]
    packets[50] = short if fault == "short" else long
    rows, losses = parse(parser_for(name), b"".join(packets))
    assert rows == np.delete(SAMPLES, 50, 0)[: 299 - HELD_BACK[name]].tolist()
    # SpikerShield has only bytes to count, and a long frame has more than one frame's worth.
    assert losses == {50: 2 if (name, fault) == ("spikershield", "long") else 1}


@pytest.mark.parametrize("name", COUNTED)
@pytest.mark.parametrize(
    ("order", "missing"),
    [
        ([10, 10, 11, 12, 13, 14], []),
        ([10, 11, 12, 10, 11, 12, 13, 14], []),
        ([11, 10, 12, 13, 14], []),
        ([11, 12, 13, 10, 14], [10]),
        ([11, 13, 14], [10, 12]),
        ([10, 200, 11, 12, 13, 14], []),
    ],
)
def test_repeated_and_reordered_packets_come_out_once_and_in_order(name, order, missing):
    packets = packets_of(name, first=2**16 - 12)  # The counter wraps among them.
    data = b"".join([*packets[:10], *(packets[it] for it in order), *packets[15:]])
    rows, losses = parse(parser_for(name), data)
    kept = np.delete(SAMPLES, missing, 0).tolist()
    assert rows == kept[: len(kept) - HELD_BACK[name]]
    assert sum(losses.values()) == len(missing)


def test_a_counter_that_starts_again_is_followed():
    sequencer = Sequencer(2**16, "u1", 1)
    pieces = sequencer.order((it, bytes([it + 5])) for it in [100, 101, 102, 0, 1, 2])
    assert [piece.samples.ravel().tolist() for piece in pieces] == [[105, 106, 107], [5, 6, 7]]
    assert pieces[1].lost


edits = st.lists(st.tuples(st.integers(0, 1500), st.integers(0, 20), st.binary(max_size=20)))


def damaged(name, changes):
    data = bytearray(b"".join(packets_of(name)))
    for at, removed, added in changes[:8]:
        data[at : at + removed] = added
    return bytes(data)


@pytest.mark.parametrize("name", FORMATS)
@given(changes=edits, cuts=st.lists(st.integers(0, 1600)))
def test_any_damage_parses_alike_however_it_is_cut_and_is_recovered_from(name, changes, cuts):
    data, cuts = damaged(name, changes), [0, *sorted(cuts), None]
    whole = parse(parser_for(name), data)
    chunks = [data[cuts[it] : cuts[it + 1]] for it in range(len(cuts) - 1)]
    np.testing.assert_equal(parse(parser_for(name), *chunks), whole)
    assert whole[0][-10:] == SAMPLES[: 300 - HELD_BACK[name]][-10:].tolist()


@given(changes=edits)
def test_our_frame_never_gives_a_wrong_sample_and_counts_every_loss(changes):
    rows, losses = parse(parser_for("myoros"), damaged("myoros", changes))
    index = SAMPLES.tolist().index(rows[0])
    for number, row in enumerate(rows):
        index += losses.get(number, 0)
        assert row == SAMPLES[index + number].tolist()


@given(st.lists(st.binary(max_size=60) | st.sampled_from([b"\xd5\xe1\x01", b"\xc7\x7c", b"\n1,"])))
def test_any_bytes_may_be_offered_for_recognition(chunks):
    data = b"".join(chunks) * 8
    for kind in FORMATS.values():
        if parser := kind.recognise(data):
            assert {len(row) for row in parse(parser, data)[0]} == {len(parser.offer.names)}


@pytest.mark.parametrize("name", FORMATS)
@pytest.mark.parametrize("filler", [b"\0", b"1", b"a:", b"\xff", b"\xd5\xe1\x01", b"\xc7\x7c"])
def test_endless_filler_takes_no_memory_and_the_stream_resumes(name, filler):
    parser = parser_for(name)
    for _ in range(10):
        assert not parse(parser, filler * 3000)[0]
        assert len(parser.pending) <= (LONGEST_LINE if name == "line" else 20)
    rows, _ = parse(parser, b"".join(packets_of(name)))
    assert rows[0] in SAMPLES[:2].tolist() and len(rows) >= 298


@given(noise=st.lists(st.binary(max_size=40) | st.just(b"\x80\x15\x04\x05")))
def test_the_dongles_packets_are_found_again_after_any_noise(noise):
    reader, value = bgapi.PacketReader(), bytes.fromhex("002B000110") + bytes(range(1, 17))
    for chunk in noise:
        reader.feed(chunk)
        assert len(reader.pending) < 50
    assert reader.feed((b"\x80\x15\x04\x05" + value) * 5)[-3:] == [(bgapi.VALUE, value)] * 3
