"""Serves the dashboard. Whatever goes wrong here, the rig goes on."""

import sys
from pathlib import Path
from typing import Any

from emg_runtime.errors import UserError, require
from emg_runtime.ros.node import OK, WARN, RigNode


class DashboardNode(RigNode):
    def setup(self) -> None:
        host = self.setting("host", "127.0.0.1", "Where to listen. 0.0.0.0: on the network too.")
        port = self.setting("port", 8080, "If it is busy, the next free one. 0: any.", (0, 65535))
        self._folder = self.setting("folder", "~/myoros", "Holds recordings and profiles.")
        self._protocol = self.setting("calibration", "meattini", "A protocol's name or file.")
        self._method = self.setting("method", "default", "The decoder that a calibration trains.")
        self._study = self.setting("study", "", "A study file. Empty: there is no study.")
        self._server: Any = None
        try:
            self._serve(host, port)
        except UserError as error:
            self.report("page", WARN, f"There is no dashboard. {error}")

    def finish(self) -> None:
        if self._server:
            self._server.ask_to_end()

    def close(self) -> None:
        if self._server:
            self._server.wait()

    def _serve(self, host: str, port: int) -> None:
        require("nicegui", "It")
        from emg_dashboard.link import Link
        from emg_dashboard.server import Server
        from emg_dashboard.view import VIEWS
        from emg_dashboard.views import load_views
        from emg_study.design import load_design

        server, warn = Server(host, port), self.get_logger().warning
        load_views(warn)
        link = Link(
            self,
            [topic for view in VIEWS for topic in view.publishes],
            Path(self._folder).expanduser().absolute(),
            self._protocol,
            self._method,
            load_design(Path(self._study).expanduser()) if self._study else None,
        )
        server.start(link, warn)
        self._server = server
        self.report("page", OK, f"On port {server.port}")  # Diagnostics are recorded; no key.
        busy = f" (port {port} is in use)" if port not in (0, server.port) else ""
        over_status_line = "\r\x1b[K" if sys.stdout.isatty() else ""
        print(f"{over_status_line}Dashboard: {server.address}{busy}", flush=True)
