"""Listens to a source: its real rate, its losses, and the noise of each channel."""

import time
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

import numpy as np

from emg_driver.devices.base import Device
from emg_driver.formats import ReadOptions
from emg_driver.sources import Source, make_source
from emg_processing.profile import Profile
from emg_processing.quality.monitor import ADVICE, KnownFaults, Quality, QualityMonitor
from emg_runtime.errors import UserError
from emg_runtime.samples import LIVE, RAW, Block, Stream
from robot_bringup.checkup import Finding

_TOLERATED = 0.01  # The share of samples that may be lost or late.
_LASTING = 0.25  # The share of the time for which a channel must be bad.
_MEASURING_SECONDS = 6.0  # Listening goes on for up to this long, until the rate is known.


def check_source(
    text: str, options: ReadOptions, seconds: float, profile_path: Path | None
) -> Iterator[Finding]:
    try:
        profile = Profile.load(profile_path) if profile_path else None
        with closing(make_source(text, options)) as source:
            stream = source.open()
            yield True, f"{stream}, {source.origin}."
            if isinstance(source, Device):
                yield from ((None, note) for note in source.notes)
            known_faults = (profile.known_faults or ()) if profile else ()
            judged, unusable = _judge(_listen(source, stream, seconds), stream, known_faults)
            if isinstance(source, Device):
                yield from _delivery(source)
            if unusable:
                yield False, f"{unusable} samples are not finite. Check what the sender computes."
            yield from _channels(judged, stream)
        if profile:
            profile.gain_for(stream, "the source")
            yield True, f"{profile_path} fits this source."
    except UserError as error:
        yield False, str(error)


def _listen(source: Source, stream: Stream, seconds: float) -> Iterator[Block]:
    began, count = time.monotonic(), 0
    while (block := source.read()) is not None:
        yield block
        count += len(block.samples)
        timed = source.origin == LIVE or source.keeps_time
        passed = time.monotonic() - began if timed else count / stream.rate
        measuring = isinstance(source, Device) and not source.intake.clock.measured
        if passed >= (max(seconds, _MEASURING_SECONDS) if measuring else seconds):
            return


def _judge(
    blocks: Iterator[Block], stream: Stream, known_faults: KnownFaults
) -> tuple[list[Quality], int]:
    """The monitor's judgements, and how many samples were not finite."""
    monitor, first, unusable = QualityMonitor(stream, known_faults), 0, 0
    judged: list[Quality] = []
    for block in blocks:
        if len(block.samples):
            judged += monitor.process(block, first)
            first += len(block.samples)
            unusable += int((~np.isfinite(block.samples).all(axis=1)).sum())
    return judged, unusable


def _delivery(device: Device) -> Iterator[Finding]:
    intake, fault = device.intake, device.fault()
    if fault:
        yield False, fault
    elif measured := intake.clock.measured:
        yield True, f"Its real rate is {measured:.1f} Hz."
    if not fault and (warning := intake.lasting_warning()):  # It may explain the losses.
        yield False, warning
    if intake.received:
        lost, late = intake.lost / (intake.received + intake.lost), intake.late / intake.received
        text = (
            f"Of {intake.received + intake.lost} samples, {lost:.1%} were lost and {late:.1%} late."
        )
        if lost > _TOLERATED and not intake.unpaced:
            text += " Check the cable, or bring the radio nearer."
        if late > _TOLERATED and not intake.unpaced:
            text += " Have the sender send small packets at once, and close busy programs."
        yield max(lost, late) <= _TOLERATED, text


def _channels(judged: list[Quality], stream: Stream) -> Iterator[Finding]:
    settled = judged[len(judged) // 5 :]
    if not settled:
        yield False, "Too few samples came to judge the channels. Listen for longer: --duration."
        return
    # The quietest part counts, so a movement during the check does not pass for noise.
    levels = np.percentile([quality.levels for quality in settled], 20, axis=0)
    scale, unit = (1e6, "uV") if stream.unit == "V" else (1, stream.unit or "its own unit")
    name = "Noise (RMS)" if stream.kind == RAW else "Resting level"
    yield None, f"{name} in {unit}: {' '.join(f'{level * scale:.3g}' for level in levels)}"
    counts = Counter((it.states[channel], channel) for it in settled for channel in it.failed)
    lasting = sorted(key for key, count in counts.items() if count >= _LASTING * len(settled))
    for state in dict.fromkeys(state for state, _ in lasting):
        numbers = ", ".join(str(channel + 1) for own, channel in lasting if own == state)
        yield False, f"Channel {numbers}: {state}. {ADVICE[state]}"
    if not lasting:
        yield True, "No channel is flat, saturated, lifted, or swamped by hum or movement."
