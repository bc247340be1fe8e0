"""Faults of delivery, in made-up time: what is late, what is lost, and when it was taken."""

import numpy as np
import pytest

from emg_driver.devices.intake import LATE_AFTER, Intake, Piece, measure_rate
from emg_driver.devices.kind import kind_of_opening
from emg_processing.dsp.windows import Windower, Windowing
from emg_runtime.samples import Stream


def deliveries(rate, seconds, delay=lambda at: 0.0, dropped=lambda at: False, counted=False):
    """A host that reads every 12 ms or so. Each sample's value is the time it was taken."""
    random = np.random.default_rng(0)
    taken = np.arange(1, int(rate * seconds)) / rate
    kept = np.flatnonzero([not dropped(at) for at in taken])
    arrives = np.maximum.accumulate([at + 0.001 + delay(at) for at in taken[kept]])
    reads = np.cumsum(0.012 + random.exponential(0.002, int(seconds / 0.012) + 200))
    ends, done = np.searchsorted(arrives, reads), 0
    for now, end in zip(reads, ends, strict=True):
        if end > done:
            lost = int(kept[done] - kept[done - 1] - 1) if counted and done else 0
            yield now, [Piece(taken[kept[done:end], None], lost)]
            done = end


def take(arrivals, declared):
    """The intake, and each block with its time of arrival and its stamp."""
    intake = Intake(Stream(declared, 1), "the sensor")
    blocks = [(now, *it) for now, pieces in arrivals for it in intake.take(now, pieces)]
    stamps = [stamp for _, _, stamp in blocks]
    assert stamps == sorted(set(stamps))
    for now, block, _ in blocks:
        assert block.late or now - block.samples[0, 0] < LATE_AFTER + 0.03
    return intake, blocks


@pytest.mark.parametrize("true_rate", [198.5, 201.5])
def test_stamps_follow_a_clock_that_is_off_for_ten_minutes(true_rate):
    intake, blocks = take(deliveries(true_rate, 600), 200)
    errors = np.array([stamp - block.samples[-1, 0] for _, block, stamp in blocks])
    assert np.abs(errors).max() < 0.01  # Counting samples would be out by 4.5 s.
    assert (intake.lost, intake.late, intake.fault()) == (0, 0, "")
    assert intake.clock.measured == pytest.approx(true_rate, rel=0.003)


@pytest.mark.parametrize("true_rate", [120, 320])
def test_another_rate_than_declared_is_named_and_not_acted_on(true_rate):
    intake, blocks = take(deliveries(true_rate, 10), 200)
    assert f"{true_rate} samples a second" in intake.fault()
    assert f"--rate {true_rate}" in intake.fault()
    assert all(block.late for now, block, _ in blocks if now > 4)
    assert intake.received == true_rate * 10 - 1 and not intake.lost


def test_a_rate_that_is_slightly_off_is_a_warning():
    intake, blocks = take(deliveries(250, 10), 256)
    assert "--rate 250" in intake.warning(10) and not intake.fault()
    assert not any(block.late for _, block, _ in blocks)


def test_of_half_second_bursts_only_the_newest_samples_count():
    intake, blocks = take(deliveries(200, 20, delay=lambda at: -at % 0.5), 200)
    assert (intake.received, intake.lost, intake.fault()) == (3999, 0, "")
    assert 0.6 < np.mean([it.late for _, it, _ in blocks for _ in it.samples]) < 0.8
    assert "late" in intake.warning(20)


@pytest.mark.parametrize("speed", [1000, 3, 1.3])
def test_a_backlog_is_kept_but_late_however_slowly_it_drains(speed):
    def delay(at):
        return max(0, 2 - (at - 5) * (1 - 1 / speed)) if at > 5 else 0

    intake, blocks = take(deliveries(200, 25, delay), 200)
    assert (intake.received, intake.lost) == (4999, 0)
    assert not intake.fault() and intake.clock.measured == pytest.approx(200, rel=0.005)
    assert intake.late > 350 and not blocks[-1][1].late and "late" not in intake.warning(25)


@pytest.mark.parametrize("counted", [True, False])
@pytest.mark.parametrize("pause", [0.1, 0.6, 3.0])
def test_a_silence_is_counted_as_lost_even_without_a_counter(counted, pause):
    arrivals = deliveries(200, 12, dropped=lambda at: 5 < at <= 5 + pause, counted=counted)
    intake, blocks = take(arrivals, 200)
    assert [block.lost for _, block, _ in blocks if block.gap] == [
        pytest.approx(200 * pause, abs=0 if counted else 2)
    ]
    assert not any(block.late for now, block, _ in blocks if now > 5.4 + pause)
    assert not intake.fault()


def test_a_counter_that_was_reset_claims_no_more_than_the_time_that_passed():
    intake, ones = Intake(Stream(1000, 1), "the sensor"), np.ones((10, 1))
    intake.take(1.0, [Piece(ones)])
    [(block, _)] = intake.take(1.3, [Piece(ones, lost=60_000)])
    assert block.gap and block.lost == 290


def test_a_new_connection_begins_with_a_gap_as_long_as_the_outage():
    intake, ones = Intake(Stream(1000, 1), "the sensor"), np.ones((10, 1))
    intake.take(1.0, [Piece(ones)])
    intake.resume()
    [(block, stamp)] = intake.take(8.0, [Piece(ones)])
    assert (block.gap, block.lost, block.late, stamp) == (True, 6990, False, 8.0)


@pytest.mark.parametrize("kind", ["raw", "envelope"])
def test_only_zeros_are_a_fault_and_never_rest(kind):
    stream = Stream(200, 2, kind=kind)
    intake, windower = Intake(stream, "the sensor"), Windower(stream, Windowing(40, 5, 40))
    moments = []
    for number in range(40):
        [(block, _)] = intake.take(number / 40, [Piece(np.zeros((5, 2), np.float32))])
        moments += windower.process(block, 5 * number)[0]
    assert "Only zeros" in intake.fault()
    assert len(moments) == 40 and all(moment.doubt for moment in moments)
    [(block, _)] = intake.take(1.0, [Piece(np.ones((5, 2)))])
    assert not block.late and not intake.fault()


def test_a_time_column_is_pointed_out():
    intake = Intake(Stream(200, 2), "the sensor")
    noise = np.random.default_rng(0).normal(size=120)
    intake.take(1.0, [Piece(np.column_stack([noise, 5 * np.arange(120)]))])
    assert "Channel 2 " in intake.warning(1.0) and "--channels" in intake.warning(1.0)


@pytest.mark.parametrize(("rate", "stated"), [(18.2, 18.2), (250.6, 250), (256, 256), (930, 930)])
def test_a_rate_that_nobody_states_is_measured(rate, stated):
    arrivals = list(deliveries(rate, 5, delay=lambda at: 2.3 - at if 2 < at < 2.3 else 0))
    assert measure_rate(arrivals[:20]) is None
    assert measure_rate(arrivals) == pytest.approx(stated, rel=0.003)


def test_silences_in_quick_succession_are_not_taken_for_a_wrong_rate():
    intake = Intake(Stream(200, 1), "the sensor")
    for now, pieces in deliveries(200, 20, dropped=lambda at: at % 1.5 > 1):
        intake.take(now, pieces)
        assert not intake.fault()
    assert intake.lost == pytest.approx(13 * 100, rel=0.02)


def test_a_live_envelope_is_told_from_raw_emg_on_an_offset():
    noise = np.random.default_rng(0).normal(0, 2, (500, 64))
    drifting = (8000 + np.linspace(0, 3000, 500)[:, None] + 20 * noise).round()
    signals = {"resting envelope": (12 + noise[:, :2]).round(), "rising envelope": drifting[:, :2]}
    signals |= {"raw at mid-rail": (512 + noise[:, :2]).round(), "drifting array": drifting}
    assert [it for it in signals if kind_of_opening(signals[it], 500) == "envelope"] == [
        "resting envelope",
        "rising envelope",
    ]
