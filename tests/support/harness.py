"""What end-to-end tests share: the binary, a scratch folder, and waiting without a fixed sleep."""

import json
import os
import subprocess
import tempfile
import time
import unittest
from decimal import Decimal
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
TROTH = str(Path(os.environ.get("TROTH", ROOT / "build/troth")).resolve())


def exact_json(text):
    return json.loads(text, parse_float=Decimal)


def wait_until(condition, what="the condition", seconds=30):
    """Returns the condition's first true value."""
    give_up = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > give_up:
            raise AssertionError(f"{what} did not come about in {seconds} s")
        time.sleep(0.01)
    return value


class TrothTest(unittest.TestCase):
    """Runs `troth` in a folder of its own."""

    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def troth(self, *arguments, **options):
        return subprocess.run([TROTH, *map(str, arguments)], cwd=self.folder, capture_output=True,
                              encoding="utf-8", errors="replace", timeout=120, **options)

    def spawn(self, *arguments):
        process = subprocess.Popen([TROTH, *map(str, arguments)], cwd=self.folder, encoding="utf-8",
                                   stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        return process
