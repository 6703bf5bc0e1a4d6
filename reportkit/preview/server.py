"""Serves one report's two pages, from memory, to this machine alone."""

import secrets
import threading
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit

from reportkit.preview.page import State, with_panel

PAGES = ("report.html", "review.html")
_WAIT_SECONDS = 20


class Server(ThreadingHTTPServer):
    """The secret in its address keeps out other users of the machine, and other sites' scripts."""

    daemon_threads = True
    allow_reuse_address = False

    def __init__(self, port: int = 0) -> None:
        super().__init__(("127.0.0.1", port), _Handler)
        self.secret = secrets.token_urlsafe(16)
        self.state = State()
        self.changed = threading.Condition()
        threading.Thread(target=self.serve_forever, daemon=True).start()

    @property
    def address(self) -> str:
        return f"http://127.0.0.1:{self.server_port}/{self.secret}/{PAGES[0]}"

    def show(self, state: State) -> None:
        with self.changed:
            self.state = state
            self.changed.notify_all()

    def handle_error(self, request: object, client_address: object) -> None:
        """A browser that reloads drops the connection on which it was waiting."""


class _Handler(BaseHTTPRequestHandler):
    server: Server

    def do_GET(self) -> None:
        server, address = self.server, urlsplit(self.path)
        secret, _, name = address.path.removeprefix("/").partition("/")
        hosts = [f"{host}:{server.server_port}" for host in ("127.0.0.1", "localhost")]
        known = secrets.compare_digest(secret.encode(), server.secret.encode())
        if not known or self.headers.get("Host") not in hosts:
            self.send_error(HTTPStatus.NOT_FOUND)
        elif name == "version":
            with server.changed:
                server.changed.wait_for(
                    lambda: str(server.state.version) != address.query, _WAIT_SECONDS
                )
            self._send(str(server.state.version), "text/plain")
        elif name in ("", *PAGES):
            self._send(with_panel(name or PAGES[0], server.state), "text/html")
        else:
            self.send_error(HTTPStatus.NOT_FOUND)

    def _send(self, text: str, kind: str) -> None:
        body = text.encode()
        self.send_response(HTTPStatus.OK)
        self.send_header("Content-Type", f"{kind}; charset=utf-8")
        self.send_header("Content-Length", str(len(body)))
        self.send_header("Cache-Control", "no-store")
        self.send_header("Referrer-Policy", "no-referrer")
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_: object) -> None:
        pass
