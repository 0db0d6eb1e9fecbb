#!/usr/bin/env python3
"""Books trips through three nodes while they are killed and stopped and PostgreSQL is restarted.

Then it audits the sites' ledger and the runs' histories. At full size, from the project's folder:
  PYTHONPATH=tests/support tests/cluster/faults.py --trips 2000 --rounds 3 --move-within 10
"""

import argparse
import random
import subprocess
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

from harness import TROTH, wait_until
from nodes import NO_ANSWER, Node, await_balance
from postgres import Postgres
from scripted_sites import Sites

TRIP = """site Flight
site Slow
site Quick
site Pay
val flight = Flight(input.n)
val hotel = Slow(input.n) | Quick(input.n)
Receive("go") >a> Receive("go") >b> timer(50) >> Pay(input.n, flight + hotel) >> [flight + hotel, a, b]
"""
CANARY = "site Canary\ntimer(500) >> Canary()"
SCRIPTS = {
    "Flight": {"value": 100, "jitter_ms": 40, "refuse_share": 0.1, "ttl_ms": 3_600_000},
    "Slow": {"value": 20, "jitter_ms": 60, "kind": "instant", "ttl_ms": 3_600_000},
    "Quick": {"value": 30, "jitter_ms": 40, "ttl_ms": 3_600_000},
    "Pay": {"jitter_ms": 40, "kind": "instant", "ttl_ms": 3_600_000},
    "Canary": {"kind": "none"},
}
STANDING = {"None": [], "[120, 1, 2]": ["Flight", "Pay", "Slow"], "[130, 1, 2]": ["Flight", "Pay", "Quick"]}
CLIENTS = 48
SECONDS_A_ROUND = 15


class Trial:
    def __init__(self, options, postgres, sites, nodes):
        self.options, self.postgres, self.sites, self.nodes = options, postgres, sites, nodes
        self.chance = random.Random(options.seed)
        self.faults, self.moves = [], []

    def insist(self, *request):
        """As a client behind a load balancer would."""
        def answer():
            status, body = random.choice(self.nodes).ask(*request, patience=3)
            return status not in (NO_ANSWER, 429, 503) and (status, body)

        return wait_until(answer, f"an answer to {request}", 120)

    def start(self, n):
        status, run = self.insist("POST", "/v1/programs/trip/runs", {"n": n}, f"trip-{n}")
        assert status in (200, 201) or "run" in run, run
        return run.get("id") or run["run"]

    def book(self, n, not_before):
        """Returns the run, and how many times its unkeyed signal may have been taken."""
        time.sleep(max(0, not_before - time.monotonic()))
        run = self.start(n)
        status, body = random.choice(self.nodes).ask("POST", f"/v1/runs/{run}/signals/note", patience=3)
        for value in (1, 2):
            self.insist("POST", f"/v1/runs/{run}/signals/go", value, f"go-{value}")
        return run, [1] if status == 202 else [0] if "nothing was done" in str(body) else [0, 1]

    def strike(self, how, revive):
        """Times how long one of the victim's runs stands still."""
        await_balance(self.nodes)
        victim = self.chance.choice(self.nodes)
        status, canary = victim.ask("POST", "/v1/programs/canary/runs")
        assert status == 201, canary
        how(victim)
        struck = time.monotonic()
        wait_until(lambda: f"{canary['id']}-1" in self.sites.calls, "the move of a dead node's run", 60)
        self.moves.append((how.__name__, round(time.monotonic() - struck, 1)))
        time.sleep(self.chance.uniform(0, 1))
        revive(victim)

    def wreak_havoc(self):
        for round_ in range(self.options.rounds):
            self.strike(Node.kill, Node.start)
            self.strike(Node.pause, Node.go_on)
            time.sleep(self.chance.uniform(0, 1))
            self.postgres.stop(("immediate", "fast")[round_ % 2])
            time.sleep(self.chance.uniform(0, 1))
            self.postgres.start()
            self.strike(Node.kill, Node.start)
            for node in self.chance.choices(self.nodes, k=3):
                time.sleep(self.chance.uniform(0, 0.7))
                node.kill()
                node.start()

    def audit(self, n, run_id, notes_allowed):
        def ended():
            status, run = self.insist("GET", f"/v1/runs/{run_id}?wait=2")
            assert status == 200, f"{run_id} is lost"
            return run["status"] not in ("running", "settling") and not run["cleanup_pending"] and run

        run = wait_until(ended, f"the end of {run_id}", 120)
        with self.sites.lock:
            standing, held = (self.sites.labels(state, run=run_id) for state in ("committed", "held"))
        expected = STANDING.get(str(run["result"])) if run["status"] in ("committed", "aborted") else None
        if held or standing != expected:
            self.faults.append(f"{run_id}: {run['status']} {run['result']}, standing {standing}, held {held}")
        history = self.insist("GET", f"/v1/runs/{run_id}/history?limit=1000")[1]["entries"]
        signals = Counter(entry["name"] for entry in history if entry["type"] == "signalled")
        if signals["go"] != 2 or signals["note"] not in notes_allowed:
            self.faults.append(f"{run_id} took the signals {dict(signals)}")
        if self.start(n) != run_id:
            self.faults.append(f"the key of trip {n} made a second run")
        return run["status"]

    def run(self):
        for name, source in (("trip", TRIP), ("canary", CANARY)):
            self.insist("PUT", f"/v1/programs/{name}", source)
        trips, began = self.options.trips, time.monotonic()
        with ThreadPoolExecutor(CLIENTS) as clients:
            gap = SECONDS_A_ROUND * self.options.rounds / trips
            booked = [clients.submit(self.book, n, began + n * gap) for n in range(trips)]
            self.wreak_havoc()
            runs = [one.result() for one in booked]
            ends = Counter(clients.map(lambda n: self.audit(n, *runs[n]), range(trips)))
        calls = [call for call in self.sites.calls.values() if call.args]
        made = Counter((call.label, call.args[0]) for call in calls)
        self.faults += self.sites.breaches + [f"{label} is left held" for label in self.sites.labels("held")]
        self.faults += [f"{call} was made under {count} ids" for call, count in made.items() if count > 1]
        self.faults += [f"after a {how}, a run stood still for {seconds} s" for how, seconds in self.moves
                        if seconds > self.options.move_within]
        if ends["committed"] < 0.75 * trips:
            self.faults.append("under three quarters committed, though only a tenth of the votes are refused")
        self.faults += [f"node {node.port} did not stop cleanly" for node in self.nodes if node.stop() != 0]
        return dict(ends)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    for name, default in (("trips", 200), ("rounds", 1), ("seed", 1), ("move-within", 60)):
        parser.add_argument(f"--{name}", type=int, default=default)
    options = parser.parse_args()
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        postgres, sites = stack.enter_context(Postgres(durable=True)), stack.enter_context(Sites(SCRIPTS))
        nodes = [stack.enter_context(Node(folder, postgres.url(), sites.flags())) for _ in range(3)]
        trial = Trial(options, postgres, sites, nodes)
        ends = trial.run()
        ledger = subprocess.run([TROTH, "audit", "--verify", "--db", postgres.url()], cwd=folder)
        faults = trial.faults + ["the ledger does not verify"] * (ledger.returncode != 0)
    print(*faults[:20], f"seconds for a run to move: {trial.moves}", sep="\n")
    print(f"{ends}, {len(faults)} faults")
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main())
