"""The commands that talk to a server."""

import json
import unittest

from harness import wait_until
from serving import ServerTest, refusal


class Client(ServerTest):
    def setUp(self):
        super().setUp()
        self.serve()
        (self.folder / "trip.orc").write_text('site Hotel\nHotel(input) >> Receive("go on")')
        self.assertEqual(self.troth("deploy", "trip.orc").stdout, "trip is at version 1\n")

    def test_a_days_work(self):
        (self.folder / "input.json").write_text('{"city": "Évora"}', "utf-16")
        run = self.troth("start", "trip", "--input", "@input.json", "--key", "k 1").stdout.strip()
        self.assertEqual(self.troth("start", "trip", "--input", '{"city":"Évora"}', "--key", "k 1").stdout,
                         run + "\n")
        self.assertIn("running, paused", self.troth("pause", run).stdout)
        self.assertNotIn("paused", self.troth("unpause", run).stdout)
        self.troth("show", run, "--wait=10ms", status=1)
        shown = self.troth("signal", run, "go on", "-0.10", "--wait=1m").stdout
        self.assertRegex(shown, rf"status +committed\nresult +-0.10?\n(.*\n)+{run}-1 +Hotel +committed")
        self.assertEqual(json.loads(self.troth("show", run, "--json").stdout), self.get(f"/v1/runs/{run}"))
        self.assertIn('started input={"city":"Évora"}', self.troth("show", run, "--history").stdout)
        self.assertRegex(self.troth("list", "--status=committed").stdout,
                         rf"^ID +PROGRAM.*\n{run} +trip +1 +committed")
        self.assertEqual(self.troth("list", "--needs-attention").stdout, "")
        self.assertIn("trip", self.troth("list", "programs").stdout)
        self.assertIn(f"{run}-1", self.troth("audit", "--run", run).stdout)
        self.assertIn("Évora", self.troth("audit", "--site=Hotel", "--csv").stdout)
        self.troth("cancel", run, status=1)

    def test_lists_follow_pages(self):
        self.deploy("1", "quick")
        runs = sorted((self.start(name="quick") for _ in range(505)), reverse=True)
        self.assertEqual([json.loads(line)["id"]
                          for line in self.troth("list", "--json").stdout.splitlines()], runs)
        self.assertEqual(len(self.troth("list").stdout.splitlines()), 51)
        self.assertEqual(len(self.troth("list", "--last=2", "--json").stdout.splitlines()), 2)

    def test_a_sites_words_cannot_drive_the_terminal(self):
        self.sites.rules["Hotel", "cancel"] = lambda _: refusal("\x1b[2Jgone")
        run = self.start()
        wait_until(lambda: self.states(run))
        self.assertIn("cancelled", self.troth("cancel", run, "--wait=1m").stdout)
        wait_until(lambda: self.states(run) == {"Hotel": "stuck"})
        shown = self.troth("show", run, "--history").stdout + self.troth("audit", "--state=stuck").stdout
        self.assertEqual(("gone" in shown, "\x1b" in shown), (True, False))
        self.sites.rules.clear()
        self.troth("retry", f"{run}-1")
        wait_until(lambda: self.states(run) == {"Hotel": "released"})

    def test_mistakes_are_explained(self):
        (self.folder / "bad.orc").write_text("1 |\n  Hotle()")
        self.assertRegex(self.troth("deploy", "bad.orc", status=2).stderr,
                         r"^bad.orc:2:3: error: .*\n.*\n +\^")
        for status, cause, *arguments in ((2, "missing.orc", "deploy", "missing.orc"),
                                          (2, "line 1, column 2", "start", "trip", "--input={city}"),
                                          (2, "control character", "start", "trip", "--key=a\nb"),
                                          (1, "no program", "start", "none"),
                                          (1, "no run 'a/../b'", "show", "a/../b"),
                                          (1, "one of running", "list", "--status=done"),
                                          (2, "must be a URL", "list", "--server=ftp://127.0.0.1"),
                                          (2, "--verify", "audit", "--db=troth.db")):
            self.assertIn(cause, self.troth(*arguments, status=status).stderr)
        self.stop_cleanly()
        self.assertIn("is `troth serve` running", self.troth("list", "--server", self.url, status=1).stderr)


if __name__ == "__main__":
    unittest.main()
