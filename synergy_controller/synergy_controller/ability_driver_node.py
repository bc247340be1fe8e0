"""Follows hand/command with an Ability Hand on a serial port, and publishes what it measures."""

import time
from contextlib import suppress

import numpy as np

from emg_driver.devices.ports import PORT_ERRORS, Port, is_emulated, open_port
from emg_runtime.errors import UserError
from emg_runtime.ros.node import OK
from synergy_controller.ability.protocol import JOINTS, Replies, request
from synergy_controller.joint_driver import JointDriver

_RECONNECT_SECONDS = 0.2


class AbilityDriverNode(JointDriver):
    def setup(self) -> None:
        super().setup()
        self._path = self.setting("port", "", "The hand's serial port.")
        self._baud = self.setting("baud", 460_800, "In bit/s, as set in the hand.", (57_600, 10**6))
        self._address = self.setting("address", 0x50, "As set in the hand.", (1, 255))
        if not self._path:
            raise UserError("The Ability Hand needs its port. Pass --set hand_port=/dev/ttyUSB0")
        # A description may put a prefix before the maker's names.
        places = [[at for at, it in enumerate(self.hand.joints) if it.endswith(j)] for j in JOINTS]
        self._order = [it[0] for it in places if len(it) == 1]
        if not len(self._order) == len(JOINTS) == len(self.hand.joints):
            raise UserError(
                f"An Ability Hand has the joints {', '.join(JOINTS)}, but this hand file has "
                f"{', '.join(self.hand.joints)}. Make one from PSYONIC's URDF: myoros hand new"
            )
        self.unmeasured = (
            f"the Ability Hand does not answer on {self._path}: check its power, its cable, and "
            "that its serial API and byte stuffing are on"
        )
        self._port: Port | None = None
        self._open()

    @property
    def emulated(self) -> bool:
        return self._emulated

    def close(self) -> None:
        if self._port:
            self._port.close()

    def exchange(self, goal: np.ndarray | None) -> None:
        if not (port := self._port):
            if time.monotonic() - self._opened_at > _RECONNECT_SECONDS:
                with suppress(UserError):
                    self._open()
            return
        try:
            replies = self._replies.take(port.read(port.in_waiting))
            port.write(request(self._address, None if goal is None else goal[self._order]))
        except PORT_ERRORS:
            self._port = None
            with suppress(*PORT_ERRORS):
                port.close()
            return
        if replies:
            self.measure(replies[-1].joints[np.argsort(self._order)])
            limited = [it for at, it in enumerate(JOINTS) if replies[-1].limited >> at & 1]
            self.report("motors", OK, f"Blocked or hot: {', '.join(limited) or 'none'}.")

    def _open(self) -> None:
        self._opened_at = time.monotonic()
        self._port = open_port(self._path, self._baud, "the Ability Hand", timeout=0)
        self._emulated, self._replies = is_emulated(self._port), Replies()
