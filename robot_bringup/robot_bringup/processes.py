"""Runs nodes in child processes that never outlive their parent. Also the child's program."""

import json
import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from dataclasses import asdict

from emg_runtime.errors import BAD_INPUT
from emg_runtime.ros import runner
from robot_bringup.node_spec import NodeSpec

_GRACE_SECONDS = 10.0


class Children:
    def __init__(self, specs: list[NodeSpec], namespace: str) -> None:
        self._running = {spec.name: (spec, _start(spec, namespace)) for spec in specs}
        self._code = 0

    def check(self) -> dict[str, str]:
        """End the run if it cannot go on without a child that has gone. Say so, for each."""
        notices = {}
        for name, (spec, process) in list(self._running.items()):
            if (code := process.poll()) is None:
                continue
            del self._running[name]
            essential = not spec.listener or code == BAD_INPUT
            if essential:
                self._code = self._code or (code if code >= 0 else 1)
                runner.end_run()
            if code < 0 or not essential:
                sequel = (
                    "The robot holds; start the rig again." if essential else "The rig goes on."
                )
                notices[name] = f"The node {name} has ended (status {code}). {sequel}"
        return notices

    def ask_to_end(self) -> None:
        for _, process in self._running.values():
            process.terminate()

    def wait(self) -> int:
        """End them all, and return the exit code that their ends call for."""
        self.ask_to_end()
        deadline = time.monotonic() + _GRACE_SECONDS
        for _, process in self._running.values():
            with suppress(subprocess.TimeoutExpired):
                process.wait(max(deadline - time.monotonic(), 0.1))
            process.kill()
            self._code = self._code or max(process.wait(), 0)
        return self._code


def _start(spec: NodeSpec, namespace: str) -> subprocess.Popen[bytes]:
    order = json.dumps({"spec": asdict(spec), "namespace": namespace})
    # Its own session: Ctrl-C goes to the parent alone, which then ends the children.
    command = [sys.executable, "-P", "-m", __name__, spec.name, order]
    return subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True)


def _end_with_parent() -> None:
    """The pipe closes however the parent ends, even by SIGKILL."""
    os.read(sys.stdin.fileno(), 1)
    os.kill(os.getpid(), signal.SIGTERM)
    time.sleep(_GRACE_SECONDS)
    os._exit(1)


def _main() -> int:
    threading.Thread(target=_end_with_parent, daemon=True).start()
    order = json.loads(sys.argv[2])
    return runner.run(lambda: [NodeSpec(**order["spec"]).create(order["namespace"])], args=[])


if __name__ == "__main__":
    code = _main()
    signal.signal(signal.SIGTERM, signal.SIG_IGN)  # The parent's second request changes nothing.
    sys.exit(code)
