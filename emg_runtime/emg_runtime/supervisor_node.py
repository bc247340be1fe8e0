"""Starts a rig once it is connected, serves `enable`, `stop` and `label`, and sends diagnostics."""

import time

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from emg_msgs.msg import Labels as LabelsMessage
from emg_msgs.msg import NodeStatus, RigState
from emg_msgs.srv import Label
from std_msgs.msg import String

from emg_runtime.documents.files import robot_file
from emg_runtime.errors import UserError
from emg_runtime.labels import Labels, labels_of
from emg_runtime.ros.node import ERROR, OK, WARN, RigNode
from emg_runtime.ros.runner import other_rig
from emg_runtime.safety.enable_service import EnableService
from emg_runtime.safety.guard import STOPPED
from emg_runtime.safety.liveness import Liveness

_START_LIMIT = 90.0


class SupervisorNode(RigNode):
    def setup(self) -> None:
        nodes = self.setting("nodes", [], "The nodes that must be connected before the start.")
        self._listeners = self.setting("listeners", [], "Nodes whose loss does not stop the robot.")
        config = self.setting("config", "{}", "The rig and its parameters, as JSON, for the bag.")
        urdf = self.setting("urdf", "", "Latched on robot_description. Empty: another node does.")
        self._liveness = Liveness(nodes)
        self._began = time.monotonic()
        self._state = RigState(run=self.run_id)
        self._connected = False
        self._faults: dict[str, int] = {}
        self._lost: list[str] = []
        self._logged: dict[str, str] = {}
        self._nodes, self._enabling = nodes, EnableService(self, nodes)
        self._states = self.publisher("rig/state")
        self._ready = self.publisher("rig/ready")
        self._diagnostics = self.publisher("diagnostics")
        self.publisher("rig/config").publish(String(data=config))
        given = [self.setting(it, "", f"The {it}, for the bag.") for it in Labels._fields]
        self._labels = self.publisher("rig/labels")
        self._announce(Labels(*given))
        self.create_service(Label, "label", self._on_label)
        if urdf:
            description = robot_file(urdf, ".urdf").read_text(encoding="utf-8")
            self.publisher("robot_description").publish(String(data=description))
        self.subscribe("rig/status", self._on_status)
        self.subscribe("rig/state", self._on_other_rig)
        self.every(0.2, self._review)
        self.every(1.0, self._send_diagnostics)
        self._states.publish(self._state)

    def close(self) -> None:
        self._enabling.close()

    def _announce(self, labels: Labels) -> None:
        self._labels.publish(LabelsMessage(**labels.checked()._asdict()))

    def _on_label(self, request: Label.Request, response: Label.Response) -> Label.Response:
        try:
            self._announce(labels := labels_of(request))
            response.success, response.message = True, f"Now: {str(labels) or 'no wearer'}."
        except UserError as error:
            response.message = str(error)
        return response

    def _on_other_rig(self, state: RigState) -> None:
        """One on another machine: on this one, a second rig does not get this far."""
        if state.run != self.run_id and not self._connected:
            raise other_rig(self.get_namespace())

    def _on_status(self, status: NodeStatus) -> None:
        if status.run != self.run_id:
            return
        self._liveness.note(status, time.monotonic())
        if status.guarded:
            self._enabling.add(status.node)
        if self._connected:
            self._spread_faults([status])
            self._gather_vetoes()

    def _review(self) -> None:
        now = time.monotonic()
        present = self._liveness.present(now)
        if not self._connected and self._all_connected(now):
            self._connected = True
            self._spread_faults(present)
            self._ready.publish(String(data=self.run_id))
        # The source starts only once every node has heard that it may listen.
        listening = all(it.ready for it in present if it.node in self._nodes)
        ready = self._state.ready or (self._connected and listening)
        if ready:
            self._notice_losses(now)
            # Not before: a rig that fails to start says only why.
            for check in (check for status in present for check in status.checks):
                self._log_once(check.name, check.message if check.level != OK else "")
        holding = [status for status in present if status.hold]
        holding.sort(key=lambda status: (not status.latched, status.hold == STOPPED))
        state = RigState(
            run=self.run_id,
            ready=ready,
            pacers=[status.node for status in present if status.paces],
            hold=holding[0].hold if holding else "",
            latched=bool(holding) and holding[0].latched,
            summary=" | ".join(status.summary for status in present if status.summary),
        )
        if state != self._state:
            self._state = state
            self._states.publish(state)

    def _all_connected(self, now: float) -> bool:
        waiting = self._liveness.not_ready(now) or self._enabling.not_connected()
        if waiting and now - self._began > _START_LIMIT:
            raise UserError(
                f"The rig did not start: {', '.join(waiting)} did not connect within "
                f"{_START_LIMIT:g} s. Look for an earlier message, and check that the loopback "
                "interface is up and that every node has the same ROS_DOMAIN_ID."
            )
        return not waiting

    def _notice_losses(self, now: float) -> None:
        lost = [name for name in self._liveness.missing(now) if name not in self._listeners]
        if lost and lost != self._lost:
            self._enabling.stop()
        self._lost = lost
        self._gather_vetoes()
        self._log_once("lost", f"Lost {', '.join(lost)}. Restart the rig." if lost else "")

    def _gather_vetoes(self) -> None:
        vetoes = [it.veto for it in self._liveness.present(time.monotonic()) if it.veto]
        self._enabling.vetoes = [f"{name} is lost" for name in self._lost] + vetoes

    def _spread_faults(self, statuses: list[NodeStatus]) -> None:
        """One node's latch stops the others, so that none runs on ahead of it.

        They are counted: one that comes just after an Enable would look like the one before.
        """
        counts = {it.node: it.faults for it in statuses}
        if any(count > self._faults.get(node, 0) for node, count in counts.items()):
            self._enabling.stop()
        self._faults |= counts

    def _log_once(self, subject: str, problem: str) -> None:
        if problem and problem != self._logged.get(subject):
            self.get_logger().warning(problem)
        self._logged[subject] = problem

    def _send_diagnostics(self) -> None:
        now = time.monotonic()
        present = self._liveness.present(now)
        lines = [check for status in present for check in status.checks]
        for status in present:
            if status.guarded:
                level = ERROR if status.latched else WARN if status.hold else OK
                lines.append(_line(status.node, "motion", level, status.hold or "enabled"))
        for name in self._liveness.missing(now):
            lines.append(_line(name, "alive", DiagnosticStatus.STALE, "no report"))
        array = DiagnosticArray(status=lines)
        array.header.stamp = self.get_clock().now().to_msg()
        self._diagnostics.publish(array)


def _line(node: str, check: str, level: bytes, message: str) -> DiagnosticStatus:
    return DiagnosticStatus(level=level, name=f"{node}: {check}", message=message, hardware_id=node)
