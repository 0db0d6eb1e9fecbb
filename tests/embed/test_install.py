"""What `cmake --install` and the Debian package give, used from an empty folder."""

import os
import shutil
import subprocess
import unittest

from harness import ROOT, TrothTest

BUILD = os.environ.get("TROTH_BUILD", ROOT / "build")


class Install(TrothTest):
    def output(self, *command, folder=None):
        done = subprocess.run(list(map(str, command)), cwd=folder or self.folder, capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        return done.stdout

    def check_demo(self, troth):
        (self.folder / "empty").mkdir()
        self.assertIn(": committed\n", self.output(troth, "demo", folder=self.folder / "empty"))
        self.assertRegex(self.output(troth, "--version"), r"^troth \d+\.\d+\.\d+\n$")

    def test_another_project_embeds_the_installed_engine(self):
        self.output("cmake", "--install", BUILD, "--prefix", "prefix")
        self.check_demo(self.folder / "prefix/bin/troth")
        shutil.copytree(ROOT / "examples/embedding", self.folder / "project")
        self.output("cmake", "-S", "project", "-B", "built", "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={self.folder}/prefix")
        self.output("cmake", "--build", "built")
        self.assertEqual(self.output("built/box_office", "tickets.db"),
                         'committed: {"section":"circle","total":54}\ncircle: sold\nstalls: free\n')

    @unittest.skipUnless(shutil.which("dpkg-shlibdeps"), "needs Debian's dpkg-dev")
    def test_the_debian_package(self):
        self.output("cpack", "--config", f"{BUILD}/CPackConfig.cmake", "-B", self.folder)
        package = next(self.folder.glob("troth_*.deb"))
        for needed in ("libsqlite3-0", "libssl3", "libgmp10", "tzdata"):
            self.assertIn(needed, self.output("dpkg-deb", "--field", package, "Depends"))
        self.output("dpkg-deb", "--extract", package, "root")
        unit = self.folder / "root/lib/systemd/system/troth.service"
        self.assertIn("ExecStart=/usr/bin/troth serve", unit.read_text())
        self.write("one.orc", "1")
        self.output("root/usr/bin/troth", "check", "one.orc", "--config", "root/etc/troth/troth.toml")
        self.check_demo(self.folder / "root/usr/bin/troth")


if __name__ == "__main__":
    unittest.main()
