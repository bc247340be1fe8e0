"""Keeps other web sites, and strangers on the network, from reaching the dashboard."""

import ipaddress
import secrets
import socket
from typing import Any

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse, RedirectResponse

_HEADERS = {
    # No other site may frame the page to steal a click, and the page fetches nothing elsewhere.
    "Content-Security-Policy": "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:; "
    "frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}


class Gate:
    """ASGI middleware. With a `key`, a browser must first open the address that holds it."""

    def __init__(self, app: Any, host: str, key: str = "") -> None:
        self._app, self._key = app, key
        # Cookies ignore the port, so each dashboard on a machine needs its own.
        self._cookie = f"myoros-{secrets.token_hex(4)}"
        self._names = {"localhost"}
        if key:
            machine = socket.gethostname().lower()
            self._names |= {host.lower(), machine, f"{machine}.local"}

    async def __call__(self, scope: Any, receive: Any, send: Any) -> None:
        if scope["type"] == "lifespan":
            await self._app(scope, receive, send)
            return

        async def send_with_headers(message: Any) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        await self._route(HTTPConnection(scope))(scope, receive, send_with_headers)

    def _route(self, request: HTTPConnection) -> Any:
        is_page = request.scope["type"] == "http"
        refusal = self._refusal(request)
        if not refusal and self._key and not self._is_key(request.cookies.get(self._cookie)):
            if is_page and self._is_key(request.query_params.get("key")):
                welcome = RedirectResponse("/")
                welcome.set_cookie(self._cookie, self._key, httponly=True, samesite="lax")
                return welcome
            refusal = "Open the whole address that myoros printed, with its key."
        if not refusal:
            return self._app
        return PlainTextResponse(refusal, 403) if is_page else _close_socket

    def _refusal(self, request: HTTPConnection) -> str:
        headers = request.headers
        host = headers.get("host", "").lower()
        name = host[1:].partition("]")[0] if host.startswith("[") else host.partition(":")[0]
        # Another site can point its own name at this machine, but cannot take on an address.
        if name not in self._names and not (_address(name) if self._key else is_loopback(name)):
            return "The dashboard does not answer to this name. Use the address that it printed."
        own = f"http://{host}"
        foreign = headers.get("origin", own).lower() != own
        embedded = headers.get("sec-fetch-dest", "document") != "document"
        if foreign or (embedded and headers.get("sec-fetch-site") in ("cross-site", "same-site")):
            return "Another site may not use the dashboard."
        return ""

    def _is_key(self, given: str | None) -> bool:
        return secrets.compare_digest((given or "").encode(), self._key.encode())


def is_loopback(host: str) -> bool:
    address = _address(host)
    return address.is_loopback if address else host == "localhost"


def _address(text: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(text)
    except ValueError:
        return None


async def _close_socket(scope: Any, receive: Any, send: Any) -> None:
    await send({"type": "websocket.close", "code": 1008})
