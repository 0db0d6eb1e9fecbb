"""Runs the troth binary in a scratch folder, against services built on the order example's little server."""

import json
import os
import subprocess
import sys
import tempfile
import threading
import time
import unittest
from pathlib import Path

TROTH = os.path.abspath(os.environ["TROTH"])
EXAMPLE = Path(__file__).resolve().parents[2] / "examples" / "order"
PATIENCE = 120

sys.path.insert(0, str(EXAMPLE))
import web  # noqa: E402


class Services(web.Server):
    """Can withhold or lose the reply to a request that has taken effect."""

    def __init__(self, services):
        super().__init__(0, services)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.withhold = self.lose = None  # a service's name, for its next request
        self.withheld, self.release = threading.Event(), threading.Event()

    def post(self, name, request):
        reply = super().post(name, request)
        if name == self.lose:
            self.lose = None
            raise ConnectionError
        if name == self.withhold:
            self.withhold = None
            self.withheld.set()
            self.release.wait(PATIENCE)
        return reply

    def handle_error(self, request, client_address):
        pass  # Troth hangs up on purpose, and gets killed.


class TrothTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.environment = dict(os.environ)

    def serve(self, services):
        threading.Thread(target=services.serve_forever, args=(0.02,), daemon=True).start()
        for step in (services.server_close, services.shutdown, services.release.set):
            self.addCleanup(step)
        return services

    def start(self, *arguments):
        process = self.enterContext(subprocess.Popen(
            [TROTH, *arguments], cwd=self.folder, env=self.environment, text=True,
            stdout=subprocess.PIPE, stderr=subprocess.PIPE))
        self.addCleanup(process.kill)
        return process

    def finish(self, process):
        out, err = process.communicate(timeout=PATIENCE)
        return subprocess.CompletedProcess(process.args, process.returncode, out, err)

    def troth(self, *arguments):
        return self.finish(self.start(*arguments))

    def start_run(self, program, toml, *flags):
        (self.folder / "main.orc").write_text(program)
        (self.folder / "troth.toml").write_text(toml)
        return self.start("run", "main.orc", "--json", *flags)

    def run_of(self, process):
        done = self.finish(process)
        self.assertIn(done.returncode, (0, 1), done.stderr)
        return json.loads(done.stdout)

    def eventually(self, look):
        give_up = time.monotonic() + PATIENCE
        while not (seen := look()):
            self.assertLess(time.monotonic(), give_up)
            time.sleep(0.02)
        return seen
