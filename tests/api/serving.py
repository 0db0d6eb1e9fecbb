"""A real `troth serve`, and sites whose every answer a test can choose."""

import http.client
import json
import os
import re
import subprocess
import threading
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import openapi
from harness import TROTH, TrothTest, wait_until

PATIENCE = 60
ACK = 200, {"ack": True}


def offer(message, value=100, kind="deferred", **terms):
    return 200, {"value": value, "pledge": {"id": "p-" + message["call"], "kind": kind, **terms}}


def refusal(reason="no"):
    return 200, {"ack": False, "reason": reason}


class Puppets(ThreadingHTTPServer):
    """Each site offers a deferred pledge and agrees to everything, but for `rules[site, op](message)`."""

    daemon_threads = True
    request_queue_size = 256

    def __init__(self):
        super().__init__(("127.0.0.1", 0), PuppetHandler)
        self.rules, self.messages = {}, []
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def handle_error(self, request, client_address):
        pass  # the engine hangs up on pruned calls, and gets killed

    def url(self, site):
        return f"http://127.0.0.1:{self.server_port}/{site}"

    def heard(self, site, op=None):
        return [one for one in self.messages if one["site"] == site and op in (None, one["op"])]

    def ops(self, site):
        return [one["op"] for one in self.heard(site)]

    def first(self, site, op="call"):
        return wait_until(lambda: self.heard(site, op))[0]


class PuppetHandler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_POST(self):
        body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        message = {"op": "call", **body, "site": self.path.split("/")[1], "headers": self.headers}
        self.server.messages.append(message)
        usual = offer if message["op"] == "call" else lambda _: ACK
        status, reply, *headers = self.server.rules.get((message["site"], message["op"]), usual)(message)
        text = json.dumps(reply).encode()
        self.send_response(status)
        for name, value in (("Content-Length", len(text)), *headers):
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(text)

    def log_message(self, *_):
        pass


@dataclass
class Answer:
    status: int
    headers: http.client.HTTPMessage
    text: str

    @property
    def json(self):
        return json.loads(self.text)


class ServerTest(TrothTest):
    maxDiff = None

    def setUp(self):
        super().setUp()
        self.sites = self.enterContext(Puppets())
        self.addCleanup(self.sites.shutdown)
        self.environment = {name: value for name, value in os.environ.items() if not name.startswith("TROTH")}
        self.process, self.token = None, None
        self.addCleanup(self.stop_cleanly)

    def serve(self, *flags, config=""):
        (self.folder / "troth.toml").write_text(config)
        self.flags = [*(f"--site={site}={self.sites.url(site)}" for site in ("Flight", "Hotel", "Pay")),
                      *flags]
        self.launch()

    def launch(self):
        with open(self.folder / "log", "w") as log:
            self.process = subprocess.Popen([TROTH, "serve", "--listen=127.0.0.1:0", *self.flags], stderr=log,
                                            cwd=self.folder, env=self.environment)

        def address():
            self.assertIsNone(self.process.poll(), self.log())
            return re.search(r'listening on (https?://[\d.]+:(\d+))["\n]', self.log())

        self.url, self.port = wait_until(address).groups()

    def kill(self):
        self.process.kill()
        self.process.wait()
        self.process = None

    def restart(self):
        self.kill()
        self.launch()

    def stop_cleanly(self):
        """Under a sanitizer, the exit status also tells of leaks."""
        if self.process:
            self.process.terminate()
            try:
                self.assertEqual(self.process.wait(PATIENCE), 0, self.log())
            finally:
                self.kill()

    def log(self):
        return (self.folder / "log").read_text()

    def troth(self, *arguments, status=0, **environment):
        server = {"TROTH_SERVER": self.url} if self.process else {}
        done = super().troth(*arguments, env=self.environment | server | environment)
        self.assertEqual(done.returncode, status, done.stdout + done.stderr)
        return done

    def open(self, method, target, body=None, **headers):
        """Sends a request, and leaves its answer unread. Keywords are headers, with _ for -."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=2 * PATIENCE)
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        bearer = {"Authorization": f"Bearer {self.token}"} if self.token else {}
        if not isinstance(body, (bytes, str, type(None))):
            body = json.dumps(body)
        connection.request(method, target, body.encode() if isinstance(body, str) else body, bearer | headers)
        return connection

    def ask(self, method, target, body=None, status=None, **headers):
        connection = self.open(method, target, body, **headers)
        try:
            reply = connection.getresponse()
            answer = Answer(reply.status, reply.headers, reply.read().decode())
        finally:
            connection.close()
        self.assertIn(answer.status, (status, ) if status else range(200, 600), answer.text)
        openapi.check_answer(method, target, answer.status, answer.headers.get_content_type(), answer.text)
        return answer

    def get(self, target):
        return self.ask("GET", target, status=200).json

    def refused(self, status, cause, *request, **headers):
        answer = self.ask(*request, status=status, **headers)
        self.assertIn(cause, answer.json["detail"])
        return answer

    def pages(self, target, key):
        page = self.get(target)
        yield page[key]
        while page["next"]:
            page = self.get(f"{target}&cursor={page['next']}")
            yield page[key]

    def deploy(self, source, name="trip"):
        return self.ask("PUT", f"/v1/programs/{name}", source, 201).json

    def start(self, body=None, name="trip", **headers):
        return self.ask("POST", f"/v1/programs/{name}/runs", body, 201, **headers).json["id"]

    def signal(self, run, name, value=None, status=202, **headers):
        return self.ask("POST", f"/v1/runs/{run}/signals/{name}", json.dumps(value), status, **headers).json

    def ended(self, run):
        """The run, once its status is final and its clean-up is done."""
        def probe():
            found = self.get(f"/v1/runs/{run}?wait={PATIENCE}")
            return found["status"] not in ("running", "settling") and not found["cleanup_pending"] and found

        return wait_until(probe)

    def outcome(self, run):
        found = self.ended(run)
        return found["status"], found["result"]

    def states(self, run):
        return {pledge["site"]: pledge["state"] for pledge in self.get(f"/v1/runs/{run}")["pledges"]}

    def history(self, run, kind=None):
        entries = sum(self.pages(f"/v1/runs/{run}/history?limit=1000", "entries"), [])
        return [entry for entry in entries if kind in (None, entry["type"])]

    def metric(self, name):
        lines = self.ask("GET", "/metrics", status=200).text.splitlines()
        return int(dict(line.split() for line in lines if not line.startswith("#"))["troth_" + name])
