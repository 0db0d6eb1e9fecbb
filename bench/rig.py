"""What the benchmarks share: nginx as the sites, wrk as the clients, and processes that end with the run."""

import contextlib
import ctypes
import glob
import os
import re
import shutil
import socket
import subprocess
import tempfile
import time
import urllib.parse
import urllib.request
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

HERE = Path(__file__).resolve().parent
TRIP_INPUT = '{"city":"Lisbon"}'
NGINX = """
daemon off; master_process off; pid {dir}/nginx.pid; error_log {dir}/nginx.log;
events {{ worker_connections 8192; }}
http {{
  access_log off; keepalive_requests 100000000; default_type application/json;
  client_body_temp_path {dir}; proxy_temp_path {dir}; fastcgi_temp_path {dir};
  uwsgi_temp_path {dir}; scgi_temp_path {dir};
  server {{
    listen 127.0.0.1:{port} backlog=4096;
    location = /count {{ stub_status; }}
    location ~ /settle$ {{ return 200 '{{"ack":true}}'; }}
    location / {{
      return 200 '{{"value":{{"price":100}},"pledge":{{"id":"$request_id","kind":"deferred","ttl_ms":60000}}}}';
    }}
  }}
}}"""
WRK = """
wrk.method = "POST"
wrk.body = '{body}'
wrk.headers["Content-Type"] = "application/json"
function done(summary, latency)
  local e = summary.errors
  print(string.format("RESULT %d %d %d %d %d", summary.requests, summary.duration,
    latency:percentile(50), latency:percentile(99), e.connect + e.read + e.write + e.status + e.timeout))
end"""


@dataclass
class Load:
    requests: int
    per_second: float
    p50_ms: float
    p99_ms: float


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def request(url: str, body: str | None = None, method: str | None = None, kind: str = "application/json") -> str:
    """Returns the reply's text, retrying while the server starts."""
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    message = urllib.request.Request(url, body.encode() if body else None, {"Content-Type": kind}, method=method)
    give_up = time.monotonic() + 30
    while True:
        try:
            return str(opener.open(message, timeout=120).read().decode())
        except OSError:
            if time.monotonic() > give_up:
                raise
            time.sleep(0.1)


def metrics(url: str) -> dict[str, float]:
    """Troth's, given any of its URLs."""
    lines = request(urllib.parse.urljoin(url, "/metrics")).splitlines()
    return {name: float(value) for name, value in (line.split() for line in lines if not line.startswith("#"))}


def peak_megabytes(process: subprocess.Popen[bytes]) -> float:
    found = re.search(r"VmHWM:\s+(\d+)", Path(f"/proc/{process.pid}/status").read_text())
    assert found
    return int(found[1]) / 1024


def leave_the_network() -> None:
    clone_newnet = 0x40000000
    if ctypes.CDLL(None).unshare(clone_newnet) != 0:
        raise SystemExit("cannot make a network namespace: run as root")
    subprocess.run(["ip", "link", "set", "lo", "up"], check=True)


class Rig(contextlib.ExitStack):
    """A scratch folder, the sites, and the processes started for one engine."""

    def __enter__(self) -> Self:
        super().__enter__()
        self.dir = Path(self.enter_context(tempfile.TemporaryDirectory(prefix="trip-")))
        self.dir.chmod(0o755)
        self.site_port = free_port()
        self.processes: list[subprocess.Popen[bytes]] = []
        (self.dir / "nginx.conf").write_text(NGINX.format(dir=self.dir, port=self.site_port))
        self.start(["nginx", "-e", "stderr", "-c", self.dir / "nginx.conf"])
        self.site_requests()
        return self

    def start(self, command: Sequence[object], env: dict[str, str] | None = None) -> subprocess.Popen[bytes]:
        process = subprocess.Popen(list(map(str, command)), cwd=self.dir, env=os.environ | (env or {}),
                                   stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        self.callback(process.wait)
        self.callback(process.kill)
        self.processes.append(process)
        return process

    def start_troth(self, troth: Path, db: str | Path, port: int) -> subprocess.Popen[bytes]:
        sites = [f"--site={name}=http://127.0.0.1:{self.site_port}/{name.lower()}"
                 for name in ("Flight", "Hotel", "Car")]
        return self.start([troth.resolve(), "serve", f"--listen=127.0.0.1:{port}", f"--db={db}", *sites])

    def start_postgres(self) -> str:
        """With its default settings. Returns its URL, less a database's name."""
        tools = Path(sorted(glob.glob("/usr/lib/postgresql/*/bin"))[-1])
        data, port = self.dir / "postgres", free_port()
        data.mkdir()
        shutil.chown(data, "postgres")

        def postgres(tool: str, *arguments: str | Path) -> None:
            subprocess.run([tools / tool, "-D", data, *arguments], check=True, cwd=data, stdout=subprocess.DEVNULL,
                           user="postgres")

        postgres("initdb", "-A", "trust", "-U", "postgres", "-E", "UTF8")
        postgres("pg_ctl", "-w", "-l", data / "log", "-o", f"-h 127.0.0.1 -p {port} -k {data}", "start")
        self.callback(postgres, "pg_ctl", "-m", "immediate", "stop")
        return f"postgresql://postgres@127.0.0.1:{port}"

    def site_requests(self) -> int:
        return int(request(f"http://127.0.0.1:{self.site_port}/count").splitlines()[2].split()[2])

    def load(self, url: str, clients: int, seconds: int, body: str = TRIP_INPUT) -> Load:
        (self.dir / "post.lua").write_text(WRK.format(body=body))
        command = ["wrk", "-t1", f"-c{clients}", f"-d{seconds}s", "--timeout=30s", "-s", "post.lua", url]
        output = subprocess.run(command, cwd=self.dir, capture_output=True, text=True, check=True).stdout
        requests, microseconds, p50, p99, errors = map(int, output.split("RESULT")[1].split())
        assert errors == 0, f"{errors} requests failed"
        return Load(requests, requests / microseconds * 1e6, p50 / 1000, p99 / 1000)

    def load_troth(self, url: str, clients: int, seconds: int) -> Load:
        """Troth answers 201 however a run ends, so this also checks that each one committed."""
        before = metrics(url)
        load = self.load(url, clients, seconds)
        ended = {name: count - before[name] for name, count in metrics(url).items() if "runs_ended" in name}
        assert ended['troth_runs_ended_total{status="committed"}'] == sum(ended.values()) >= load.requests, ended
        return load
