#!/usr/bin/env python3
"""What one trip costs PostgreSQL: processor time, write-ahead log, rows and space.

Needs root and `packages/install bench`.
"""

import argparse
import os
import subprocess
import time
from pathlib import Path

from rig import Rig
from trip import start_troth

QUESTIONS = {
    "trips": "SELECT count(*) FROM troth.runs",
    "WAL bytes": "SELECT pg_current_wal_lsn() - '0/0'",
    "WAL syncs": "SELECT wal_sync FROM pg_stat_wal",
    "rows inserted": "SELECT sum(n_tup_ins) FROM pg_stat_user_tables",
    "rows updated": "SELECT sum(n_tup_upd) FROM pg_stat_user_tables",
    "bytes on disk": "SELECT pg_database_size(current_database())",
}


def ask(database: str, question: str) -> float:
    return float(subprocess.check_output(["psql", "-XAtc", question, database]) or 0)


def processor_microseconds(postmaster: int) -> float:
    """Of it and its children, living or not."""
    children = Path(f"/proc/{postmaster}/task/{postmaster}/children").read_text().split()
    ticks = 0
    for pid in (postmaster, *children):
        ticks += sum(map(int, Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:15]))
    return ticks * 1e6 / os.sysconf("SC_CLK_TCK")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--troth", type=Path, default=Path("build/troth"))
    parser.add_argument("--clients", type=int, default=64)
    parser.add_argument("--seconds", type=int, default=10)
    options = parser.parse_args()
    with Rig() as rig:
        database = rig.start_postgres() + "/postgres"
        postmaster = int((rig.dir / "postgres/postmaster.pid").read_text().split()[0])
        url, _ = start_troth(rig, options.troth, database)
        before = {name: ask(database, question) for name, question in QUESTIONS.items()}
        spent = processor_microseconds(postmaster)
        load = rig.load(url, options.clients, options.seconds)
        spent = processor_microseconds(postmaster) - spent
        # A session reports its statistics as it ends.
        rig.processes[-1].terminate()
        rig.processes[-1].wait()
        time.sleep(1)
        costs = {name: ask(database, question) - before[name] for name, question in QUESTIONS.items()}
        trips = costs.pop("trips")
        print(f"{trips:.0f} trips at {load.per_second:.0f} a second; for each:")
        for name, cost in {"processor microseconds": spent, **costs}.items():
            print(f"{cost / trips:10.2f} {name}")


if __name__ == "__main__":
    main()
