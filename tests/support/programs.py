"""Where the built programs are, and waiting for what they do."""

import contextlib
import os
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("BOLTZ_BUILD", ROOT / "build")).resolve()


def program(name):
    return str(BUILD / "bin" / name)


def eventually(condition, seconds=60):
    """Polls until the condition gives something true, and returns that."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"still false after {seconds} s"
        time.sleep(0.02)
    return value


def process_status(pid):
    """The fields of /proc/PID/stat from the state on, or None once the process has ended."""
    with contextlib.suppress(OSError):
        fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
        return None if fields[0] in "ZX" else fields


def children(parent):
    processes = (int(name) for name in os.listdir("/proc") if name.isdigit())
    return [pid for pid in processes if (fields := process_status(pid)) and int(fields[1]) == parent]


def is_sanitized():
    """Sanitizers need more memory and address space than tests of limits allow."""
    return b"san.so" in Path(program("boltzd")).read_bytes()
