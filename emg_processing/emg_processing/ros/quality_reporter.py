"""Puts a monitor's judgements on emg/quality and diagnostics."""

import array

from builtin_interfaces.msg import Time
from emg_msgs.msg import EmgBlock
from emg_msgs.msg import Quality as QualityMessage

from emg_processing.quality.monitor import ADVICE, Quality
from emg_runtime.ros.messages import to_nanoseconds, to_time
from emg_runtime.ros.node import ERROR, OK, WARN, RigNode

_PERIOD = 0.2  # Seconds of signal. A change is published at once.


class QualityReporter:
    def __init__(self, node: RigNode) -> None:
        self._node, self._output = node, node.publisher("emg/quality")
        self._shown: tuple[tuple[str, ...], str] | None = None
        self._sent_at = 0

    def publish(self, judgements: list[Quality], block: EmgBlock) -> None:
        """`block` is the message in which the judgements fall."""
        for quality in judgements:
            if (quality.states, quality.doubt) != self._shown:
                self._shown = quality.states, quality.doubt
                self._node.report("quality", *_diagnosis(quality))
            elif 0 <= quality.sample - self._sent_at < round(_PERIOD * block.rate):
                continue
            self._sent_at = quality.sample
            self._output.publish(
                QualityMessage(
                    stamp=stamp_of(block, quality.sample),
                    sample=quality.sample,
                    states=list(quality.states),
                    levels=array.array("f", quality.levels),
                    failed=array.array("H", quality.failed),
                    usable=not quality.doubt,
                    problem=quality.problem or quality.doubt,
                )
            )


def stamp_of(block: EmgBlock, sample: int) -> Time:
    behind = block.first + len(block.samples) // block.channels - 1 - sample
    if not behind:
        return block.stamp
    return to_time(to_nanoseconds(block.stamp) - round(behind * 1e9 / block.rate))


def _diagnosis(quality: Quality) -> tuple[bytes, str]:
    if not (text := quality.problem or quality.doubt):
        return OK, "No channel has failed."
    advice = ADVICE[quality.states[quality.failed[0]]] if quality.failed else "Check the source."
    outcome = "so the robot holds" if quality.doubt else "and is left out"
    if not quality.doubt and len(quality.failed) > 1:
        outcome = "and they are left out"
    return ERROR if quality.doubt else WARN, f"{text[0].upper()}{text[1:]}, {outcome}. {advice}"
