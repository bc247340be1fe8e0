"""A live device's decisions, with no ROS."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from emg_driver.formats import ReadOptions
from emg_driver.sources import Source, make_source
from emg_processing.decoding.contract import Verdict
from emg_processing.decoding.pipeline import Decision, Pipeline, as_heard
from emg_processing.dsp.windows import Moment
from emg_runtime.safety.engagement import Machine
from emg_runtime.safety.guard import STALE, STALE_AFTER
from emg_runtime.samples import LIVE
from myoros.notebook import Saved, as_profile


@contextmanager
def live(
    source: str, profile: Saved, options: ReadOptions | None = None, speed: float = 1.0
) -> Iterator[Iterator[Decision]]:
    """Open a device, and decode it as its samples come. It is released on leaving the block.

    Parameters
    ----------
    source : str
        As for `--source`: `myo`, `serial:PORT`, `replay:FILE`, `sim` and so on.
    profile : Profile or path
    options : ReadOptions, optional
        What the source does not say.
    speed : float
        Times real time, for `sim` or a file. 0: as fast as it goes.

    Yields
    ------
    iterator of Decision
        While the signal is faulty or missing, decisions still come: `moment.doubt` says why, and
        no gesture is accepted. Nor is one while a wake gesture has left `verdict.awake` false.

    Raises
    ------
    UserError
        If the device cannot be opened or does not fit the profile, or the profile failed its test.

    Examples
    --------
    >>> import myoros
    >>> profile = myoros.train(myoros.SimulatedWearer().perform("quick"))
    >>> with live("sim", profile, speed=0) as decisions:
    ...     next(it.verdict.accepted for it in decisions if it.verdict.accepted)
    'neutral'
    """
    own = as_profile(profile)
    own.check_drivable("this profile")
    if options is None and source.partition(":")[0] == "sim":
        options = ReadOptions(own.stream.rate, str(own.stream.channels), kind=own.stream.kind)
    device = make_source(source, options or ReadOptions())
    try:
        stream = device.open()
        paced = speed > 0 and device.origin != LIVE and not device.keeps_time
        decisions = _decisions(device, Pipeline(own, stream, source), paced * speed * stream.rate)
        yield _woken_by(own.wake, decisions)
    finally:
        device.close()


def _woken_by(gesture: str, decisions: Iterator[Decision]) -> Iterator[Decision]:
    machine = Machine()
    machine.engagement.use_wake(gesture)
    for decision in decisions:
        machine.hear(decision.verdict.accepted)
        yield as_heard(decision, machine.engagement)


def _decisions(device: Source, pipeline: Pipeline, pace: float) -> Iterator[Decision]:
    """`pace` is in samples a second, or 0 to take them as they come."""
    first, began = 0, time.monotonic()
    heard = began
    while (block := device.read()) is not None:
        if count := len(block.samples):
            if pace:
                time.sleep(max(began + (first + count) / pace - time.monotonic(), 0))
            yield from pipeline.process(block, first)
            first, heard = first + count, time.monotonic()
        elif time.monotonic() - heard > STALE_AFTER:
            moment = Moment(max(first - 1, 0), True, device.fault() or STALE)
            yield Decision(moment, Verdict(), (0.0, 0.0))
