"""A real boltzd for a test."""

import os
import signal
import subprocess
from pathlib import Path

from support.api import Api
from support.programs import children, program


class Daemon(Api):
    """Runs inside a `with` block, with its store in folder/data and its log in folder/log. Later flags win.

    `token` is sent with each request, `env` adds to the environment, and `wrapper` is a command that execs the daemon.
    """

    def __init__(self, folder, *flags, token=None, env=None, wrapper=()):
        super().__init__(token=token)
        self.folder = Path(folder)
        self.data = self.folder / "data"
        # A test waits for its solvers, so they should not yield to whatever else the machine runs.
        self.command = [*wrapper, program("boltzd"), "--data", self.data, "--nice", "0", *flags]
        self.env = {**os.environ, "BOLTZD_LISTEN": "127.0.0.1:0", **(env or {})}
        self.process = None

    def start(self):
        """After a stop or a kill, starts again on the same port."""
        with open(self.folder / "log", "ab") as log:
            self.process = subprocess.Popen(list(map(str, self.command)), stdout=subprocess.PIPE, stderr=log,
                                            stdin=subprocess.DEVNULL, env=self.env, text=True)
        with self.process.stdout:
            ready = self.process.stdout.readline()
        assert ready, self.log()
        if ready.startswith("listening on "):
            self.url = ready.split()[-1]
            self.env["BOLTZD_LISTEN"] = self.url.removeprefix("http://")
        return self

    def stop(self):
        """SIGTERM. Checks for a clean exit, so that a crash or a sanitizer's finding fails the test."""
        # Woken first: a SIGCONT during the exit would cancel the SIGSTOP that LeakSanitizer waits on.
        self.process.send_signal(signal.SIGCONT)
        self.process.terminate()
        try:
            assert self.process.wait(30) == 0, self.log()[-6000:]
        finally:
            self.kill()

    def kill(self):
        self.process.kill()
        self.process.wait()

    def log(self):
        return (self.folder / "log").read_text(errors="replace")

    def solvers(self):
        """The process ids of the daemon's children."""
        return children(self.process.pid)

    def __enter__(self):
        return self.start()

    def __exit__(self, *failure):
        if self.process.returncode is None:
            self.stop()
        assert "Sanitizer" not in self.log() and "runtime error" not in self.log(), self.log()[-6000:]


def refusal(*flags, status=1, env=None):
    """What a daemon says that must refuse to start."""
    done = subprocess.run([program("boltzd"), "--listen", "127.0.0.1:0", *map(str, flags)], capture_output=True,
                          text=True, timeout=30, env=env)
    assert (done.returncode, done.stdout) == (status, "")
    return done.stderr
