"""A throw-away PostgreSQL server on loopback.

As a program, it prints the server's URL and keeps the server for as long as its output is open.
"""

import itertools
import os
import select
import shutil
import socket
import subprocess
import sys
import tempfile
from pathlib import Path


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Postgres:
    """Unless `durable`, it survives its own crash but not the machine's, and is quicker."""

    PASSWORD = "never-in-a-log"

    def __init__(self, durable=False):
        installed = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb")) or [shutil.which("initdb")]
        assert installed[-1], "these tests need PostgreSQL's server: packages/install test"
        self.tools = Path(installed[-1]).resolve().parent
        self.user = "postgres" if os.geteuid() == 0 else None  # it refuses to run as root
        self.durable, self.port, self.numbers = durable, free_port(), itertools.count()

    def __enter__(self):
        self.folder = Path(tempfile.mkdtemp(prefix="troth-postgres-"))
        (self.folder / "password").write_text(self.PASSWORD)
        if self.user:
            shutil.chown(self.folder, self.user)
            shutil.chown(self.folder / "password", self.user)
        self.make_data()
        self.start()
        return self

    def __exit__(self, *_):
        if (self.folder / "data/postmaster.pid").exists():
            self.stop()
        shutil.rmtree(self.folder)

    def make_data(self):
        self.tool("initdb", "--no-sync", "--auth=password", "--pwfile=password", "--username=troth",
                  "--no-locale", "--encoding=UTF8")

    def tool(self, name, *arguments):
        subprocess.run([self.tools / name, "-D", "data", *arguments], cwd=self.folder, user=self.user,
                       check=True, stdout=subprocess.DEVNULL)

    def start(self):
        options = f"-h 127.0.0.1 -p {self.port} -k '' -c fsync={self.durable}"
        self.tool("pg_ctl", "--wait", "--log=log", "-o", options, "start")

    def stop(self, mode="immediate"):
        self.tool("pg_ctl", "--wait", f"--mode={mode}", "stop")

    def url(self, database="postgres"):
        return f"postgresql://troth:{self.PASSWORD}@127.0.0.1:{self.port}/{database}"

    def sql(self, url, statement):
        return subprocess.run([self.tools / "psql", "-XAtc", statement, url], check=True, encoding="utf-8",
                              stdout=subprocess.PIPE).stdout.strip()

    def new_database(self):
        name = f"test{next(self.numbers)}"
        self.sql(self.url(), f"CREATE DATABASE {name}")
        return self.url(name)


class Standby(Postgres):
    """A synchronous copy: `primary` finishes no commit that this one lacks."""

    def __init__(self, primary):
        super().__init__()
        self.primary = primary

    def make_data(self):
        url = self.primary.url()
        self.tool("pg_basebackup", "--no-sync", "--checkpoint=fast", "--write-recovery-conf", f"--dbname={url}")
        self.primary.sql(url, "ALTER SYSTEM SET synchronous_standby_names = '*'")
        self.primary.tool("pg_ctl", "reload")

    def promote(self):
        self.tool("pg_ctl", "--wait", "promote")

    def url_of_both(self):
        hosts = f"127.0.0.1:{self.primary.port},127.0.0.1:{self.port}"
        return f"postgresql://troth:{self.PASSWORD}@{hosts}/postgres?target_session_attrs=read-write"


if __name__ == "__main__":
    with Postgres() as server:
        print(server.url(), flush=True)
        hang_up = select.poll()
        hang_up.register(sys.stdout, select.POLLERR)
        hang_up.poll()
