"""`troth demo`, and every example against the demo sites, by the commands that it prints."""

import json
import os
import re
import shlex
import signal
import socket
import subprocess
import tempfile
import unittest
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

from harness import ROOT, TROTH


def troth(*words, **options):
    return subprocess.run([TROTH, *words], capture_output=True, text=True, timeout=300, **options)


class DemoSites:
    def __init__(self, process):
        self.process, self.commands = process, {}
        self.origin = re.search(r"http://127\.0\.0\.1:\d+", process.stdout.readline())[0]
        for line in process.stdout:
            if "Ctrl-C" in line:
                break
            if " run examples/" in line:
                words = shlex.split(line, comments=True)
                given = json.loads(words[-1]) if "--input" in words else {}
                self.commands[(Path(words[2]).stem, *given.values())] = words[1:]

    def taken(self, state):
        with build_opener(ProxyHandler({})).open(self.origin + "/inventory", timeout=60) as reply:
            return {site: counts[state] for site, counts in json.load(reply).items() if counts[state]}


@contextmanager
def demo_sites():
    with subprocess.Popen([TROTH, "demo", "--sites-only", "--port", "0"], stdout=subprocess.PIPE,
                          text=True) as process:
        try:
            yield DemoSites(process)
        finally:
            process.kill()


def play(scenario):
    """Runs one printed command against fresh sites. Returns the run, what is sold and what is held."""
    with demo_sites() as sites, tempfile.TemporaryDirectory() as folder:
        done = troth(*sites.commands[scenario], "--json", "--db", folder + "/troth.db", cwd=ROOT)
        run = json.loads(done.stdout or "{}") | {"stderr": done.stderr}
        return run, sites.taken("sold"), sites.taken("held")


TRIP = {"flight": "Zephyr", "hotel": "Harbor", "car": "Wheels", "paid": 670}
TRIP_SOLD = {"Zephyr": 1, "Harbor": 1, "Wheels": 1}

# By example and input: the status, the result, what is sold, and the states of the pledges that matter.
OUTCOMES = {
    ("trip",): ("committed", TRIP, TRIP_SOLD | {"Payment": 670}, {"Aurora": "released", "Grand": "revoked"}),
    ("trip", "declined"): ("aborted", None, {}, {"Payment": "released", "Grand": "revoked"}),
    ("trip", "frozen"): ("mixed", TRIP, TRIP_SOLD, {"Payment": "stuck"}),
    ("trip", "Oslo"): ("aborted", None, {"Grand": 1}, {"Grand": "stuck", "Payment": "released"}),
    ("airline",): ("committed", {"airline": "Zephyr", "price": 280}, {"Zephyr": 1}, {}),
    ("airline", "Oslo"): ("committed", {"airline": "Aurora", "price": 380}, {"Aurora": 1}, {}),
    ("airline", "Tokyo"): ("committed", {"airline": "Aurora", "price": 940}, {"Aurora": 1}, {}),
    ("vacation",): ("committed", {"hotel": "Lodge", "airline": "Zephyr", "total": 770},
                    {"Lodge": 1, "Zephyr": 1}, {}),
    ("vacation", "Tokyo"): ("committed", {"hotel": "Lodge", "airline": "Zephyr", "total": 1430},
                            {"Lodge": 1, "Zephyr": 1}, {}),
    ("vacation", "Sydney"): ("committed", "no vacation", {}, {"Lodge": "revoked", "Zephyr": "released"}),
}


class Examples(unittest.TestCase):
    def test_every_example_has_a_command_and_every_command_a_test(self):
        with demo_sites() as sites:
            self.assertEqual(set(sites.commands), {*OUTCOMES, ("visit",)})
        files = {file.stem for file in ROOT.glob("examples/*.orc")}
        self.assertEqual({key[0] for key in sites.commands}, files)

    def test_results_and_inventory(self):
        with ThreadPoolExecutor(3) as pool:
            played = dict(zip(OUTCOMES, pool.map(play, OUTCOMES)))
        for scenario, (status, result, sold, states) in OUTCOMES.items():
            with self.subTest(scenario):
                run, really_sold, held = played[scenario]
                self.assertEqual((run.get("status"), run.get("result")), (status, result), run)
                self.assertEqual((really_sold, held), (sold, {"Payment": 670} if status == "mixed" else {}))
                pledges = {pledge["site"]: pledge["state"] for pledge in run["pledges"]}
                self.assertEqual({site: pledges[site] for site in states}, states)
                self.assertEqual(run["needs_attention"], "stuck" in states.values())
                self.assertNotRegex(run["stderr"], r"\.orc:\d+:\d+: (warning|error)")

    def test_the_visit_keeps_one_hotel(self):
        run, sold, held = play(("visit",))
        hotel = run["result"].pop("hotel")
        self.assertIn(hotel, ["Harbor", "Grand"])
        self.assertEqual(run["result"], {"date": "2030-05-13", "room": "Main Hall", "airline": "Aurora"})
        kept = ["Invite", "Itinerary", "Aurora", hotel, "Room", "Announce", "Technician"]
        self.assertEqual((run["status"], sold, held), ("committed", dict.fromkeys(kept, 1), {}))

    def test_the_examples_name_the_default_port(self):
        port = re.search(r"--port.*default (\d+)", troth("demo", "--help").stdout)[1]
        for file in ROOT.glob("examples/*.orc"):
            for name, url in re.findall(r'^site (\w+)(?: = "(.*?)")?', file.read_text(), re.MULTILINE):
                self.assertEqual(url, f"http://127.0.0.1:{port}/{name}")


class Demo(unittest.TestCase):
    def test_it_commits_a_trip_and_leaves_nothing_behind(self):
        with tempfile.TemporaryDirectory() as folder:
            done = troth("demo", cwd=folder, env=os.environ | {"TMPDIR": folder})
            self.assertEqual((done.returncode, os.listdir(folder)), (0, []), done.stderr)
        before, after = done.stdout.split("Inventory after")
        for row in ["Zephyr +seats +100 +0 +0", "Zephyr .*committed", "Aurora .*released", "Grand .*revoked"]:
            self.assertRegex(before, row)
        for row in ["Zephyr +seats +99 +0 +1", "Aurora +seats +100 +0 +0", "Grand +rooms +100 +0 +0",
                    "Payment +dollars +99330 +0 +670"]:
            self.assertRegex(after, row)

    def test_it_ignores_the_folders_own_files(self):
        with tempfile.TemporaryDirectory() as folder:
            for name in "troth.toml", "troth.db":
                Path(folder, name).write_text("not for the demo")
            done = troth("demo", cwd=folder)
            self.assertEqual(done.returncode, 0, done.stderr)
            self.assertEqual([file.read_text() for file in Path(folder).iterdir()], ["not for the demo"] * 2)

    def test_it_takes_the_trips_input(self):
        done = troth("demo", "--input", '{"city": "Atlantis"}')
        self.assertEqual(done.returncode, 1)
        self.assertIn("we serve only Lisbon", done.stdout + done.stderr)
        done = troth("demo", "--input", "{city}")
        self.assertEqual((done.returncode, done.stdout), (2, ""))

    def test_a_taken_port_is_one_message(self):
        with socket.create_server(("127.0.0.1", 0), reuse_port=True) as taken:
            done = troth("demo", "--sites-only", "--port", str(taken.getsockname()[1]))
        self.assertEqual((done.returncode, done.stdout, done.stderr.count("\n")), (2, "", 1))
        self.assertRegex(done.stderr, "already in use.*--port")

    def test_the_sites_pass_site_check_and_stop_when_asked(self):
        with demo_sites() as sites:
            for site, skipped in ("Lodge", 1), ("Grand", 3):
                done = troth("site-check", f"{sites.origin}/{site}", "--args", '["Lisbon", 2]')
                self.assertIn(f" 0 broken, {skipped} not tried", done.stdout)
            self.assertEqual((sites.taken("held"), sites.taken("sold")), ({}, {}))
            sites.process.send_signal(signal.SIGINT)
            self.assertEqual(sites.process.wait(timeout=60), 0)


if __name__ == "__main__":
    unittest.main()
