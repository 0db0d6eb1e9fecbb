"""A site that uses no kit, and can be told to make one mistake."""

import json
import threading
import time
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


@dataclass
class Booking:
    id: str
    state: str
    expires: float
    votes: set = field(default_factory=set)
    finished: set = field(default_factory=set)


class FaultySite(ThreadingHTTPServer):
    def __init__(self, fault=None, busy=0, **pledge):
        super().__init__(("127.0.0.1", 0), Handler)
        self.fault, self.busy, self.pledge = fault, busy, {"kind": "deferred"} | pledge
        self.lock = threading.Lock()
        self.bookings, self.cancelled, self.aborted, self.requests = {}, set(), set(), []
        self.url = f"http://127.0.0.1:{self.server_port}/site"
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def outstanding(self):
        return [one for all_ in self.bookings.values() for one in all_ if one.state != "undone"]

    def on_call(self, call):
        if call in self.cancelled:
            return 409, {}
        made = self.bookings.setdefault(call, [])
        if not made or self.fault == "books every repeat":
            state = "held" if self.pledge["kind"] == "deferred" else "committed"
            expires = time.monotonic() + self.pledge.get("ttl_ms", 1e9) / 1000
            made.append(Booking(f"{call}/{len(made)}", state, expires))
        return 200, {"value": 1, "pledge": {"id": made[-1].id} | self.pledge}

    def on_cancel(self, call):
        if not self.pledge.get("revocable", True) and self.bookings.get(call):
            if self.bookings[call][0].state == "committed":
                return False
        if call in self.bookings or self.fault != "forgets an early cancel":
            self.cancelled.add(call)
        for booking in self.bookings.get(call, []):
            booking.state = "undone"
        return True

    def on_settle(self, op, call, settlement):
        if call not in self.bookings:
            return op == "abort_final"
        booking = self.bookings[call][0]
        expired = booking.state == "held" and time.monotonic() > booking.expires
        if op == "abort_final":
            booking.votes -= booking.votes if self.fault == "any abort ends every vote" else {settlement}
            if self.fault != "forgets an abort":
                self.aborted.add(settlement)
            return True
        if settlement in booking.finished:
            return self.fault != "refuses a repeated final"
        if op.endswith("_init"):
            needed = "held" if op == "commit_init" else "committed"
            if settlement in self.aborted or booking.state != needed or expired:
                return False
            booking.votes.add(settlement)
            return True
        if settlement not in booking.votes or (expired and self.fault == "expires after its vote"):
            return False
        booking.finished.add(settlement)
        booking.state = "committed" if op == "commit_final" else "undone"
        for extra in self.bookings[call][1:]:
            extra.state = "undone"
        return True

    def answer(self, body):
        op = body.get("op")
        if self.busy > 0:
            self.busy -= 1
            return 503, {}
        if op is None:
            return self.on_call(body["call"])
        if op == "cancel":
            return 200, {"ack": self.on_cancel(body["call"])}
        return 200, {"ack": self.on_settle(op, body["call"], body["settlement"])}


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        text = self.rfile.read(int(self.headers["Content-Length"]))
        with self.server.lock:
            self.server.requests.append((self.path, self.headers, text))
            status, reply = self.server.answer(json.loads(text))
        self.send_response(status)
        self.end_headers()
        self.wfile.write(json.dumps(reply).encode())

    def log_message(self, *_):
        pass
