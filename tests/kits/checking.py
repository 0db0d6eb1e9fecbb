"""Runs `troth site-check` and reads its report."""

import os
import re
import subprocess


def site_check(url, *flags, **environment):
    return subprocess.run([os.environ["TROTH"], "site-check", url, *flags], env=os.environ | environment,
                          capture_output=True, text=True, timeout=300)


def rules(done, outcome):
    """The names of the rules that ended as `ok`, `FAIL` or `skip`."""
    return re.findall(rf"^{outcome} +(\S+)", done.stdout, re.MULTILINE)
