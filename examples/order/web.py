"""Just enough of a web framework for the example's services."""

import json
import threading
from dataclasses import dataclass
from email.message import Message
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Protocol
from urllib.parse import parse_qsl, unquote, urlsplit

Reply = tuple[int, object]


@dataclass
class Request:
    path: list[str]  # the segments after the service's name
    query: dict[str, str]
    headers: Message
    body: str


class Service(Protocol):
    def post(self, request: Request) -> Reply: ...

    def books(self) -> object: ...


class Server(ThreadingHTTPServer):
    """Serves POST /NAME/... for each service, one request at a time, and their books at GET /books."""

    request_queue_size = 512

    def __init__(self, port: int, services: dict[str, Service]) -> None:
        super().__init__(("127.0.0.1", port), Handler)
        self.services = services
        self.lock = threading.Lock()

    def books(self) -> dict[str, object]:
        with self.lock:
            return {name: service.books() for name, service in self.services.items()}

    def post(self, name: str, request: Request) -> Reply:
        if name not in self.services:
            return 404, {"error": "no such service"}
        try:
            with self.lock:
                return self.services[name].post(request)
        except (LookupError, TypeError, ValueError, ArithmeticError) as error:
            return 400, {"error": f"bad request: {error!r}"}


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True
    server: Server

    def do_GET(self) -> None:
        self.answer((200, self.server.books()) if self.path == "/books" else (404, {"error": "try /books"}))

    def do_POST(self) -> None:
        url = urlsplit(self.path)
        name, *path = map(unquote, url.path.strip("/").split("/"))
        body = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode(errors="replace")
        self.answer(self.server.post(name, Request(path, dict(parse_qsl(url.query)), self.headers, body)))

    def answer(self, reply: Reply) -> None:
        body = json.dumps(reply[1]).encode() + b"\n"
        try:
            self.send_response(reply[0])
            self.send_header("Content-Type", "application/json")
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)
        except ConnectionError:
            self.close_connection = True
