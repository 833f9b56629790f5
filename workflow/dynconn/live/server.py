"""Serves the page and its frames. It only answers GET, and opens no file that a request names."""

import errno
import json
import secrets
import socket
import sys
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from importlib.resources import files
from socketserver import ThreadingTCPServer
from threading import BoundedSemaphore
from typing import Any

import psutil

from dynconn.errors import InputError
from dynconn.live.board import Board

LOOPBACK, DEFAULT_PORT = "127.0.0.1", 8765
_MOST_CONNECTIONS = 64
_TYPES = {"html": "text/html", "css": "text/css", "js": "text/javascript"}
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; "
    "connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


class Server(ThreadingTCPServer):
    """With a `token`, every path must start with it."""

    daemon_threads = True
    allow_reuse_address = sys.platform != "win32"  # There it would share a port that is in use.
    request_queue_size = _MOST_CONNECTIONS

    def __init__(self, host: str, port: int, token: str | None = None) -> None:
        super().__init__((host, port), _Handler)
        self.prefix = f"/{token}/" if token else "/"
        self.board, self.files = Board(), _page_files()
        self._places = BoundedSemaphore(_MOST_CONNECTIONS)

    def show(self, board: Board, setup: dict[str, Any]) -> None:
        self.board, self.files["setup"] = board, _as_json(setup)

    def addresses(self) -> list[str]:
        """Where a browser finds the page, this computer's own address first."""
        hosts = [LOOPBACK]
        if self.server_address[0] != LOOPBACK:
            cards = psutil.net_if_addrs().values()
            hosts += [own.address for card in cards for own in card if own.family == socket.AF_INET]
        return [f"http://{h}:{self.server_address[1]}{self.prefix}" for h in dict.fromkeys(hosts)]

    def verify_request(self, request: Any, client_address: Any) -> bool:
        return self._places.acquire(blocking=False)

    def finish_request(self, request: Any, client_address: Any) -> None:
        try:
            super().finish_request(request, client_address)
        except OSError:
            pass  # The browser has gone.
        finally:
            self._places.release()


def listen(port: int | None, share: bool) -> Server:
    """On the given port, or else the default or any free one; with `share`, on all networks."""
    host, token = ("0.0.0.0", secrets.token_urlsafe(12)) if share else (LOOPBACK, None)
    try:
        return Server(host, DEFAULT_PORT if port is None else port, token)
    except OSError as error:
        if port is None and error.errno == errno.EADDRINUSE:
            return Server(host, 0, token)
        raise InputError(
            f"Port {port or DEFAULT_PORT} cannot be opened ({error.strerror}). "
            "Choose another with --port."
        ) from error


class _Handler(BaseHTTPRequestHandler):
    server: Server
    protocol_version, timeout, disable_nagle_algorithm = "HTTP/1.1", 10, True

    def do_GET(self) -> None:
        path, _, query = self.path.partition("?")
        prefix = self.server.prefix
        name, number = path[len(prefix) :] or "index.html", query.removeprefix("after=") or "0"
        if not self._is_own():
            self._refuse(HTTPStatus.FORBIDDEN, "Open the address that dynconn live printed.")
        elif not secrets.compare_digest(f"{path}/"[: len(prefix)].encode(), prefix.encode()):
            self._refuse(HTTPStatus.FORBIDDEN, "The address lacks the token that dynconn printed.")
        elif len(path) < len(prefix):
            self._send(HTTPStatus.TEMPORARY_REDIRECT, "text/plain", b"", Location=prefix)
        elif name == "frame" and number.isdecimal() and len(number) < 16:
            self._send(HTTPStatus.OK, *_as_json(self.server.board.after(int(number))))
        elif name in self.server.files:
            self._send(HTTPStatus.OK, *self.server.files[name])
        else:
            self._refuse(HTTPStatus.NOT_FOUND, "There is no such page.")

    def _is_own(self) -> bool:
        """Another site can reach this port through a name of its own, or from its own page.

        The port in `Host` is free, so that an SSH tunnel may change it.
        """
        hosts = self.headers.get_all("Host", [])
        if len(hosts) != 1:
            return False
        name, _, port = hosts[0].lower().partition(":")
        known = (
            name in ("localhost", self.connection.getsockname()[0]) and (port or "0").isdecimal()
        )
        origins = self.headers.get_all("Origin", [])
        return known and all(origin == f"http://{hosts[0]}" for origin in origins)

    def _refuse(self, status: HTTPStatus, reason: str) -> None:
        self._send(status, "text/plain", reason.encode(), Connection="close")

    def _send(self, status: HTTPStatus, kind: str, body: bytes, **headers: str) -> None:
        self.send_response(status)
        content = {"Content-Type": f"{kind}; charset=utf-8", "Content-Length": str(len(body))}
        for header in (_HEADERS | content | headers).items():
            self.send_header(*header)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_: Any) -> None:
        """Twenty requests a second, each with the token, do not belong in a terminal."""


def _as_json(value: Any) -> tuple[str, bytes]:
    return "application/json", json.dumps(value, separators=(",", ":"), allow_nan=False).encode()


def _page_files() -> dict[str, tuple[str, bytes]]:
    package = files("dynconn")
    found = [*(package / "live/page").iterdir(), package / "report/templates/style.css"]
    return {
        file.name: (_TYPES[suffix], file.read_bytes())
        for file in found
        if (suffix := file.name.rpartition(".")[2]) in _TYPES
    }
