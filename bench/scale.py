#!/usr/bin/env python3
"""How Troth scales: each benchmark compares a large case with a small one, in one run, on loopback.

Needs `packages/install bench`. `history` makes its million trips one by one, and needs 4 GB of disk;
with --keep, the databases that `history` and `waiting` fill stay for the next time.
"""

import argparse
import contextlib
import http.client
import json
import os
import random
import sqlite3
import statistics
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from rig import HERE, Rig, free_port, peak_megabytes

PROGRAMS = {
    "trip": (HERE / "trip.orc").read_text(),
    "sleeper": "timer(days(30))",
    "listener": 'Receive("go")',
    "alarm": "waitUntil(input.at) >> now() - input.at",
    "poll": "site Flight\ndef poll() = if Flight().price = 0 then 0 else poll()\npoll()",
    "fan": "site Flight\nsum(map(lambda(n) = Flight(n).price, range(0, input.calls)))",
    "spin": "def spin(0) = timer(1) >> spin(1000000)\ndef spin(n) = spin(n - 1)\nspin(0)",
}


def until(condition: Callable[[], object], pause: float = 0.05, seconds: float = 1800) -> None:
    give_up = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < give_up, "it did not come about"
        time.sleep(pause)


def timed(work: Callable[[], object]) -> float:
    """In milliseconds."""
    began = time.perf_counter()
    work()
    return (time.perf_counter() - began) * 1000


class Server:
    def __init__(self, rig: Rig, options: argparse.Namespace, name: str, kept: bool = False) -> None:
        self.rig, self.troth, self.port = rig, options.troth, free_port()
        self.db = Path(options.keep if kept and options.keep else rig.dir).resolve() / f"{name}.db"
        self.start()
        for program, source in PROGRAMS.items():
            self.ask("PUT", f"/v1/programs/{program}", source)

    def start(self) -> None:
        self.process = self.rig.start_troth(self.troth, self.db, self.port)
        until(self.connect, pause=0.0005, seconds=60)

    def connect(self) -> bool:
        self.connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=300)
        with contextlib.suppress(ConnectionError):
            return bool(self.ask("GET", "/healthz"))
        return False

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()

    def ask(self, method: str, path: str, body: str | None = None) -> bytes:
        self.connection.request(method, path, body)
        reply = self.connection.getresponse()
        text = reply.read()
        assert reply.status < 300, text
        return text

    def run(self, program: str, given: str = "{}", wait: int = 0) -> Any:
        return json.loads(self.ask("POST", f"/v1/programs/{program}/runs?wait={wait}", given))

    def site_requests(self) -> int:
        return int(self.ask("GET", "/metrics").split(b"\ntroth_site_requests_total ")[1].split()[0])

    def rows(self, sql: str) -> list[Any]:
        with contextlib.closing(sqlite3.connect(f"file:{self.db}?mode=ro", uri=True)) as db:
            return db.execute(sql).fetchall()

    def count(self, program: str, status: str) -> int:
        return int(self.rows(f"SELECT count(*) FROM runs WHERE status = '{status}' AND program = '{program}'")[0][0])

    def trips_per_second(self, seconds: int = 10) -> float:
        load = self.rig.load_troth(f"http://127.0.0.1:{self.port}/v1/programs/trip/runs?wait=30", 64, seconds)
        self.connect()
        return load.per_second

    def fill(self, program: str, status: str, runs: int, given: str = '{"city":"Lisbon"}') -> int:
        """Starts runs until there are that many. Returns how many there are."""
        url = f"http://127.0.0.1:{self.port}/v1/programs/{program}/runs" + ("?wait=30" if status == "committed" else "")
        while (left := runs - (there := self.count(program, status))) > 0:
            self.rig.load(url, 128 if left > 20_000 else 2, max(1, min(30, left // 20_000)), given)
        self.connect()
        return there


def report_medians(what: str, pairs: list[tuple[float, float]], unit: str) -> None:
    report(what, statistics.median(small for small, _ in pairs), statistics.median(large for _, large in pairs), unit)


def report(what: str, small: float, large: float, unit: str) -> None:
    print(f"  {what:46} {small:9.2f} -> {large:9.2f} {unit:8} ratio {large / small:5.2f}", flush=True)


def history(rig: Rig, options: argparse.Namespace) -> None:
    small, large = Server(rig, options, "few", kept=True), Server(rig, options, "many", kept=True)
    counts = small.fill("trip", "committed", options.runs // 100), large.fill("trip", "committed", options.runs)
    print(f"history: {counts[0]:,} -> {counts[1]:,} finished trips")
    print(f"  stored for a trip: {os.path.getsize(large.db) / counts[1]:.0f} bytes")

    def median(server: Server, path: str) -> float:
        server.connect()
        ids = server.rows("SELECT id FROM runs WHERE rowid IN (%s)" % ",".join(
            str(random.randint(1, counts[server is large])) for _ in range(500)))
        return statistics.median(timed(lambda: server.ask("GET", path.format(run))) for run, in ids)

    for path in ("/v1/runs/{}", "/v1/runs?program=trip&status=committed", "/v1/runs?status=aborted",
                 "/v1/runs?needs_attention=true", "/v1/pledges?site=Hotel&state=committed", "/v1/pledges?state=stuck",
                 "/v1/pledges?run={}"):
        # In turns, so that a drift in the machine's speed falls on both.
        times = [(median(small, path), median(large, path)) for _ in range(5)]
        report_medians("GET " + path.format("ID"), times, "ms")
    rates = [(Server(rig, options, f"empty{turn}").trips_per_second(5), large.trips_per_second(5)) for turn in range(3)]
    report_medians("trips, from an empty database", rates, "a second")


def waiting(rig: Rig, options: argparse.Namespace) -> None:
    def restart(server: Server) -> float:
        (run,), = server.rows("SELECT id FROM runs LIMIT 1")
        server.kill()
        return timed(server.start) + timed(lambda: (server.ask("GET", f"/v1/runs/{run}"), server.run("listener")))

    servers = Server(rig, options, "some", kept=True), Server(rig, options, "all", kept=True)
    counts = [sum(server.fill(program, "running", runs // 2) for program in ("sleeper", "listener"))
              for server, runs in zip(servers, (options.runs // 100, options.runs))]
    print(f"waiting: {counts[0]:,} -> {counts[1]:,} runs, half on timers and half on signals")
    report("peak memory, starting them", peak_megabytes(servers[0].process), peak_megabytes(servers[1].process), "MB")
    small, large = (statistics.median(restart(server) for _ in range(9)) for server in servers)
    report("from kill -9 to a read and a start", small, large, "ms")
    time.sleep(10)
    report("peak memory, 10 s later", peak_megabytes(servers[0].process), peak_megabytes(servers[1].process), "MB")


def timers(rig: Rig, options: argparse.Namespace) -> None:
    server = Server(rig, options, "timers")
    due = time.time() + options.runs / 25_000
    count = server.fill("alarm", "running", options.runs // 10, json.dumps({"at": round(due * 1000)}))
    assert time.time() < due, "the runs were not all started before their timers were due"
    time.sleep(due - time.time())
    until(lambda: not server.rows("SELECT 1 FROM runs WHERE status = 'running' LIMIT 1"))
    print(f"timers: {server.count('alarm', 'committed'):,} fired, of {count:,} counted, in {time.time() - due:.1f} s;"
          f" peak memory {peak_megabytes(server.process):.0f} MB", flush=True)


def polling(rig: Rig, options: argparse.Namespace) -> None:
    def after(polls: int) -> tuple[float, float, float]:
        server = Server(rig, options, f"poll{polls}")
        run = server.run("poll")["id"]
        until(lambda: server.rows(f"SELECT 1 FROM pledges WHERE run = '{run}' AND call = {polls}"))
        memory, sizes, recoveries = peak_megabytes(server.process), [], []
        for _ in range(9):
            server.kill()
            sizes.append(server.rows("SELECT length(state) FROM checkpoints")[0][0])
            recoveries.append(timed(server.start) + timed(lambda: until(server.site_requests, pause=0)))
            time.sleep(0.02)
        server.kill()
        return statistics.median(sizes), memory, statistics.median(recoveries)

    print(f"polling: {options.runs // 1000:,} -> {options.runs // 10:,} polls, each with a pledge")
    measures = ("checkpoint", "bytes"), ("peak memory", "MB"), ("from kill -9 to its next request", "ms")
    for (what, unit), small, large in zip(measures, after(options.runs // 1000), after(options.runs // 10)):
        report(what, small, large, unit)


def fan_out(rig: Rig, options: argparse.Namespace) -> None:
    server = Server(rig, options, "fan")

    def once(calls: int) -> None:
        assert server.run("fan", json.dumps({"calls": calls}), wait=60)["result"] == calls * 100

    print("fan-out: 1,000 -> 10,000 calls, voted on and committed")
    times = [(timed(lambda: once(1000)), timed(lambda: once(10_000))) for _ in range(5)]
    report_medians("one run", times, "ms")


def busy(rig: Rig, options: argparse.Namespace) -> None:
    server = Server(rig, options, "busy")
    server.trips_per_second(2)
    alone = server.trips_per_second()
    spinner = server.run("spin")["id"]
    print("busy: trips alone -> beside a run that computes flat out")
    report("64 clients", alone, server.trips_per_second(), "a second")
    history = json.loads(server.ask("GET", f"/v1/runs/{spinner}/history?limit=1000"))["entries"]
    rounds = sum(entry["type"] == "timer_set" for entry in history) - 1
    assert rounds > 0, "the run that computes was starved"
    print(f"  it went {rounds} million times round its loop meanwhile")


def main() -> None:
    benchmarks = {one.__name__: one for one in (history, waiting, timers, polling, fan_out, busy)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("benchmarks", nargs="*", default=list(benchmarks), help=", ".join(benchmarks))
    parser.add_argument("--troth", type=Path, default=Path("build/troth"))
    parser.add_argument("--runs", type=int, default=1_000_000, help="the large size; the others follow from it")
    parser.add_argument("--keep", type=Path, metavar="FOLDER")
    options = parser.parse_args()
    if unknown := set(options.benchmarks) - set(benchmarks):
        parser.error(f"there is no benchmark {unknown.pop()}")
    if options.keep:
        options.keep.mkdir(parents=True, exist_ok=True)
    for name in options.benchmarks:
        with Rig() as rig:
            benchmarks[name](rig, options)


if __name__ == "__main__":
    main()
