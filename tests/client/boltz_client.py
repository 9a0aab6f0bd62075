"""Runs the client as a user does: in pipes, or on a terminal."""

import contextlib
import fcntl
import json
import os
import pty
import re
import select
import struct
import subprocess
import termios

from support.programs import program

QUICK = {
    "name": "lopsided",
    "dimension": 2,
    "initial": {"type": "maxwellians", "components": [{"density": 1, "velocity": [0.3, 0], "temperature": [1.2, 0.8]}]},
    "time": {"end": 1, "outputs": 3},
    "solver": {"algorithm": "polar", "accuracy": 1e-2},
}
ENDLESS = {**QUICK, "time": {"end": 100, "step": 1e-4}}
UUID = r"[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}"


class Client:
    def __init__(self, url, folder):
        self.folder = folder
        self.env = {**os.environ, "BOLTZ_URL": url, "BOLTZ_TOKEN": "", "TERM": "xterm"}
        self.write("job.json", QUICK)

    def write(self, name, contents):
        text = json.dumps(contents) if isinstance(contents, dict) else contents
        (self.folder / name).write_bytes(text.encode() if isinstance(text, str) else text)
        return name

    def start(self, *arguments, **streams):
        streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
        return subprocess.Popen([program("boltz"), *arguments], cwd=self.folder, env=self.env, encoding="utf-8",
                                **streams)

    def __call__(self, *arguments, status=0, stdin=""):
        """Standard output, or after an expected failure standard error."""
        with self.start(*arguments, stdin=subprocess.PIPE) as process:
            self.output, self.errors = process.communicate(stdin)
        assert process.returncode == status and "Sanitizer" not in self.errors, self.errors
        return self.errors if status else self.output

    def json(self, *arguments, **options):
        return json.loads(self(*arguments, "--json", **options))

    def submit(self, *arguments):
        return self("submit", *arguments).strip()

    @contextlib.contextmanager
    def on_terminal(self, *arguments, columns=80, name="boltz"):
        ours, theirs = pty.openpty()
        fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, columns, 0, 0))
        # A session of its own makes this its controlling terminal, where Ctrl-C becomes a signal.
        command = ["setsid", "--ctty", program(name), *arguments]
        with subprocess.Popen(command, cwd=self.folder, env=self.env, stdin=theirs, stdout=theirs,
                              stderr=theirs) as process:
            os.close(theirs)
            try:
                yield Terminal(ours, process)
            finally:
                process.kill()
                os.close(ours)


class Terminal:
    def __init__(self, descriptor, process):
        self.descriptor = descriptor
        self.process = process
        self.text = ""

    def _read(self):
        assert select.select([self.descriptor], [], [], 120)[0], self.text
        try:
            self.text += os.read(self.descriptor, 1 << 16).decode()
            return True
        except OSError:  # the program has closed its side
            return False

    def expect(self, pattern):
        while not (found := re.search(pattern, self.text)):
            assert self._read(), self.text
        return found

    def press_control_c(self):
        os.write(self.descriptor, b"\x03")

    def finish(self):
        while self._read():
            pass
        return self.process.wait()

    def screen(self):
        """The lines that stay visible."""
        return [line.rpartition("\r")[2].replace("\x1b[K", "") for line in self.text.split("\r\n")]
