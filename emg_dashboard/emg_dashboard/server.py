"""Serves the pages from a thread of its own."""

import errno
import logging
import secrets
import socket
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

import uvicorn
from fastapi import FastAPI
from nicegui import ui

from emg_dashboard import meshes
from emg_dashboard.gate import Gate, is_loopback
from emg_dashboard.link import Link
from emg_dashboard.shell import add_pages
from emg_runtime.errors import UserError, explain

_PORTS_TRIED = 20
_ICON = Path(__file__).parent / "icon.svg"


class Server:
    def __init__(self, host: str, port: int) -> None:
        self._socket = listen(host, port)
        self._host, self._key = host, "" if is_loopback(host) else secrets.token_urlsafe(9)
        self.port: int = self._socket.getsockname()[1]
        name = socket.gethostname() if host in ("0.0.0.0", "::") else host
        name = f"[{name}]" if ":" in name else name
        self.address = f"http://{name}:{self.port}/" + (f"?key={self._key}" if self._key else "")

    def start(self, rig: Link, warn: Callable[[str], Any]) -> None:
        for name in ("nicegui", "uvicorn", "asyncio", "socketio", "engineio"):
            logger = logging.getLogger(name)
            logger.handlers, logger.propagate = [_Complaints(warn)], False
        add_pages(rig)
        app = FastAPI(openapi_url=None)
        app.get(meshes.ROUTE)(meshes.serve)
        ui.run_with(
            app,
            title="myoros",
            favicon=_ICON.read_text(encoding="utf-8"),
            language="en-US",
            tailwind=False,
            binding_refresh_interval=None,
            reconnect_timeout=10.0,
            show_welcome_message=False,
        )
        config = uvicorn.Config(
            Gate(app, self._host, self._key),
            log_config=None,
            access_log=False,
            proxy_headers=False,
            ws_per_message_deflate=False,
            timeout_graceful_shutdown=1,
        )
        self._server = uvicorn.Server(config)
        self._thread = threading.Thread(
            target=self._server.run, args=([self._socket],), name="web", daemon=True
        )
        self._thread.start()

    def ask_to_end(self) -> None:
        self._server.should_exit = True

    def wait(self) -> None:
        self._thread.join(timeout=3.0)


def listen(host: str, port: int) -> socket.socket:
    """On `port`, or on the next one that is free."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    ports = range(port, min(port + _PORTS_TRIED, 65536))
    for candidate in ports:
        try:
            return socket.create_server((host, candidate), family=family)
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                raise UserError(
                    f"Cannot listen on {host}, port {candidate}: {error.strerror}. Give an "
                    "address of this machine as `host`, and a port from 1024 up."
                ) from error
    raise UserError(f"Ports {port} to {ports[-1]} are in use. Choose another with --port.")


class _Complaints(logging.Handler):
    """One line for each kind of fault, however often a page's timer meets it."""

    def __init__(self, warn: Callable[[str], Any]) -> None:
        super().__init__(logging.ERROR)
        self._warn, self._said = warn, set[str]()

    def emit(self, record: logging.LogRecord) -> None:
        error = record.exc_info[1] if record.exc_info else None
        if (text := explain(error) if error else record.getMessage()) not in self._said:
            self._said.add(text)
            self._warn(text)
