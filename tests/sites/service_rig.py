"""Runs `troth` against services built on the order example's little server."""

import json
import subprocess
import sys
import threading

from harness import ROOT, TROTH, TrothTest

EXAMPLE = ROOT / "examples" / "order"
PATIENCE = 120

sys.path.insert(0, str(EXAMPLE))
import web  # noqa: E402


class QuietHandler(web.Handler):
    def log_message(self, *_):
        pass


class Services(web.Server):
    """Can withhold or lose the reply to a request that has taken effect."""

    def __init__(self, services):
        super().__init__(0, services)
        self.RequestHandlerClass = QuietHandler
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


class ServiceTest(TrothTest):
    def serve(self, services):
        threading.Thread(target=services.serve_forever, args=(0.02,), daemon=True).start()
        for step in (services.server_close, services.shutdown, services.release.set):
            self.addCleanup(step)
        return services

    def start(self, *arguments):
        """As spawn(), but with standard error apart."""
        process = self.enterContext(subprocess.Popen(
            [TROTH, *arguments], cwd=self.folder, text=True,
            stdout=subprocess.PIPE, stderr=subprocess.PIPE))
        self.addCleanup(process.kill)
        return process

    def finish(self, process):
        out, err = process.communicate(timeout=PATIENCE)
        return subprocess.CompletedProcess(process.args, process.returncode, out, err)

    def start_run(self, program, toml, *flags):
        self.write("main.orc", program)
        self.write("troth.toml", toml)
        return self.start("run", "main.orc", "--json", *flags)

    def run_of(self, process):
        done = self.finish(process)
        self.assertIn(done.returncode, (0, 1), done.stderr)
        return json.loads(done.stdout)
