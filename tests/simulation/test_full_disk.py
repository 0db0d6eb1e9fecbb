"""`troth serve` on a real file system that fills up."""

import errno
import subprocess
import sys
import unittest

from harness import wait_until
from serving import ServerTest

SKIPPED = 77
PROGRAM = 'site Flight\nsite Pay\nFlight(input) >> Receive("pay") >> Pay(input) >> input'


class FullDisk(ServerTest):
    def setUp(self):
        super().setUp()
        self.disk = self.folder / "disk"
        self.disk.mkdir()
        try:
            subprocess.run(["mount", "-t", "tmpfs", "-o", "size=16m", "tmpfs", self.disk], check=True,
                           capture_output=True)
        except (OSError, subprocess.CalledProcessError):
            self.skipTest("mounting a tmpfs needs root, and in a container CAP_SYS_ADMIN")
        self.addCleanup(subprocess.run, ["umount", "--lazy", self.disk], check=True)
        self.serve(f"--db={self.disk}/troth.db")
        self.deploy(PROGRAM)

    def fill_disk(self, room):
        with open(self.disk / "ballast", "wb", buffering=0) as ballast:
            with self.assertRaises(OSError) as full:
                while True:
                    ballast.write(bytes(1 << 16))
            self.assertEqual(full.exception.errno, errno.ENOSPC)
            ballast.truncate(ballast.tell() - room)

    def try_start(self, number):
        return self.ask("POST", "/v1/programs/trip/runs", number, Idempotency_Key=f"trip-{number}")

    def start_until_refused(self):
        """The accepted runs; each one's input is its place in the list."""
        self.fill_disk(room=1 << 20)
        runs = []
        while (answer := self.try_start(len(runs))).status == 201:
            runs.append(answer.json["id"])
        self.assertEqual(answer.status, 503, answer.text)
        self.assertIn("Retry-After", answer.headers)
        self.assertGreater(len(runs), 3)
        self.assertIn("full", self.log())
        return runs

    def insist(self, request):
        return wait_until(lambda: (answer := request()).status != 503 and answer)

    def finish(self, runs):
        runs.append(self.insist(lambda: self.try_start(len(runs))).json["id"])
        for run in runs:
            paid = self.insist(lambda: self.signal_to(run))
            self.assertIn(paid.status, (200, 202), paid.text)
        for number, run in enumerate(runs):
            self.assertEqual(self.outcome(run), ("committed", number))
        listed = [run["id"] for page in self.pages("/v1/runs?limit=100", "runs") for run in page]
        self.assertCountEqual(listed, runs)
        for site in "Flight", "Pay":
            calls = {message["call"] for message in self.sites.heard(site, "call")}
            self.assertEqual(len(calls), len(runs))
            self.assertEqual({message["call"] for message in self.sites.heard(site, "commit_final")}, calls)
        self.troth("audit", "--verify", f"--db={self.disk}/troth.db")

    def signal_to(self, run):
        return self.ask("POST", f"/v1/runs/{run}/signals/pay", "null", Idempotency_Key="pay")

    def test_it_refuses_work_and_goes_on_once_there_is_space(self):
        runs = self.start_until_refused()
        for run in runs:
            self.assertEqual(self.get(f"/v1/runs/{run}")["status"], "running")
        self.ask("GET", "/healthz", status=200)
        (self.disk / "ballast").unlink()
        self.finish(runs)
        self.ask("GET", "/readyz", status=200)

    def test_a_kill_on_the_full_disk_loses_no_accepted_run(self):
        runs = self.start_until_refused()
        self.kill()
        (self.disk / "ballast").unlink()
        self.launch()
        self.finish(runs)


if __name__ == "__main__":
    result = unittest.main(exit=False, verbosity=2).result
    sys.exit(1 if not result.wasSuccessful() else SKIPPED if result.skipped else 0)
