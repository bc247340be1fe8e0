"""The status line of `myoros run`, and its keys."""

import os
import select
import shutil
import sys
import termios
import time
import tty
from typing import Any

from emg_msgs.msg import Progress, RigState
from std_srvs.srv import Trigger

from emg_runtime.ros.node import RigNode
from emg_runtime.ros.topics import STREAM
from emg_runtime.safety.engagement import wakefulness
from robot_bringup.processes import Children

_KEYS = {" ": "stop", "s": "stop", "e": "enable", "g": "start"}
_PLAIN_PERIOD = 1.0  # Seconds between lines when the output is no terminal.
_CLEAR = "\r\x1b[K"


class Terminal(RigNode):
    """Also watches the child processes, as it is the one node that is always in the parent."""

    def __init__(self, children: Children, **options: Any) -> None:
        self._children = children
        self._state = RigState()
        self._line, self._printed_at = "", 0.0
        self._on_screen = sys.stdout.isatty()
        self._saved_mode = None
        self._ended = False
        super().__init__("terminal", **options)
        self._switches = {it: self.create_client(Trigger, it) for it in _KEYS.values()}
        self._excuses = self.create_publisher(Progress, "rig/progress", STREAM)
        self.follow_rig(self._on_state)
        self.every(0.1, self._poll)
        # A background job that touched the terminal would be stopped, and the rig with it.
        if _in_foreground():
            self._saved_mode = termios.tcgetattr(sys.stdin)
            tty.setcbreak(sys.stdin)

    def finish(self) -> None:
        self._ended = True
        self._children.ask_to_end()

    def close(self) -> None:
        if self._on_screen:
            self._write("\n")
        if self._saved_mode:
            termios.tcsetattr(sys.stdin, termios.TCSANOW, self._saved_mode)

    def _on_state(self, state: RigState) -> None:
        if state.ready and not self._state.ready:
            keys = "Space stops the robot, e enables it, and " if self._saved_mode else ""
            self._say(f"Running. {keys}Ctrl-C ends the run.")
        news = state.latched != self._state.latched
        was, now = wakefulness(self._state.summary), wakefulness(state.summary)
        news |= was != now
        if was and now and was != now and self._on_screen:
            self._write("\a")
        self._state = state
        line = state.summary
        if state.hold:
            remedy = "press e" if self._saved_mode else "call the service enable"
            line = f"HOLDING: {state.hold}{f'; {remedy}' if state.latched else ''} | {line}"
        if state.ready and not self._ended:
            self._show(line, news)

    def _poll(self) -> None:
        for node, notice in self._children.check().items():
            self._say(notice)
            self._excuses.publish(Progress(node=node, samples=2**63))  # No source waits for it.
        if self._saved_mode and _in_foreground() and select.select([sys.stdin], [], [], 0)[0]:
            typed = os.read(sys.stdin.fileno(), 64).decode(errors="ignore").lower()
            verbs = {_KEYS[key] for key in typed if key in _KEYS}
            if verbs:
                call = self._switches[max(verbs)].call_async(Trigger.Request())  # Stop outranks.
                call.add_done_callback(lambda done: self._say(done.result().message))

    def _show(self, line: str, news: bool) -> None:
        line = "".join(letter for letter in line if letter.isprintable())
        if self._on_screen:
            self._line = line[: shutil.get_terminal_size().columns - 1]
            self._write(f"{_CLEAR}{self._line}\r")
        elif news or time.monotonic() - self._printed_at >= _PLAIN_PERIOD:
            self._printed_at = time.monotonic()
            self._write(f"{line}\n")

    def _say(self, text: str) -> None:
        self._write(f"{_CLEAR}{text}\n{self._line}\r" if self._on_screen else f"{text}\n")

    def _write(self, text: str) -> None:
        """A paused terminal or a full pipe loses text; it never stalls the signal."""
        try:
            if select.select([], [sys.stdout], [], 0)[1]:
                os.write(sys.stdout.fileno(), text.encode(sys.stdout.encoding, "replace"))
        except OSError:
            self._on_screen = False


def _in_foreground() -> bool:
    try:
        return os.tcgetpgrp(sys.stdin.fileno()) == os.getpgrp()
    except (OSError, AttributeError):
        return False
