"""Real `troth serve` processes on one database."""

import http.client
import json
import signal
import subprocess

from harness import TROTH, wait_until
from postgres import free_port

NO_ANSWER = 0


class Node:
    def __init__(self, folder, database, flags=()):
        self.port, self.folder, self.process = free_port(), folder, None
        self.command = [TROTH, "serve", f"--listen=127.0.0.1:{self.port}", f"--db={database}", *flags]
        self.log = folder / f"{self.port}.log"

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.kill()

    def start(self):
        with self.log.open("a") as log:
            self.process = subprocess.Popen(self.command, cwd=self.folder, stderr=log)

    def kill(self):
        self.process.kill()
        self.process.wait()

    def pause(self):
        self.process.send_signal(signal.SIGSTOP)

    def go_on(self):
        self.process.send_signal(signal.SIGCONT)

    def stop(self):
        self.process.terminate()
        return self.process.wait(60)

    def ask(self, method, target, body=None, key=None, patience=90):
        """Returns the status, and the body: parsed, if it is JSON."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=patience)
        try:
            text = body if isinstance(body, (str, type(None))) else json.dumps(body)
            headers = {"Idempotency-Key": key} if key else {}
            connection.request(method, target, text and text.encode(), headers)
            reply = connection.getresponse()
            text = reply.read().decode()
            return reply.status, json.loads(text) if "json" in reply.headers.get_content_type() else text
        except (OSError, http.client.HTTPException):
            return NO_ANSWER, None
        finally:
            connection.close()

    def is_ready(self):
        return self.ask("GET", "/readyz")[0] == 200

    def metric(self, name):
        status, text = self.ask("GET", "/metrics")
        lines = text.splitlines() if status == 200 else []
        return next((int(line.split()[1]) for line in lines if line.startswith(f"troth_{name} ")), 0)


def await_balance(nodes):
    def is_balanced():
        held = [node.metric("partitions_held") for node in nodes]
        return sum(held) == 64 and max(held) - min(held) <= 1 and all(node.is_ready() for node in nodes)

    wait_until(is_balanced, "an even share of the partitions", 60)
