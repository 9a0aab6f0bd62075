"""Solving without a daemon, through boltz-solve. Its files have no names, so nothing is left however Python ends."""

from __future__ import annotations

import contextlib
import json
import os
import signal
import subprocess
import tempfile
import weakref
from typing import IO, Any, Iterator, Mapping, Sequence

from . import installation
from .errors import Failed, NotInstalled, Refused, refusal
from .progress import Watcher
from .result import Result
from .submission import Submission

# A run up to this size is kept in memory, so that thousands of results need no thousands of open files.
SMALL_RUN_BYTES = 16 << 20
USAGE_STATUS = 2


@contextlib.contextmanager
def file_with(contents: bytes) -> Iterator[IO[bytes]]:
    with tempfile.TemporaryFile() as file:
        file.write(contents)
        file.flush()
        yield file


def path_of(file: IO[bytes]) -> str:
    return f"/dev/fd/{file.fileno()}"


def read_events(lines: IO[bytes], watcher: Watcher | None) -> tuple[dict[str, Any], str]:
    """The last event of each kind, and whatever else was said."""
    events: dict[str, Any] = {}
    words = []
    for line in lines:
        if not (line.startswith(b'{"') and line.endswith(b"}\n")):
            words.append(line.decode(errors="replace").strip())
            continue
        events.update(event := json.loads(line))
        if watcher and "progress" in event:
            watcher(event["progress"]["fraction"])
    return events, " ".join(words)


def run_solver(arguments: Sequence[str], files: Sequence[IO[bytes]], output: IO[bytes] | None = None,
               watcher: Watcher | None = None) -> dict[str, Any]:
    """Its events. Any exception, KeyboardInterrupt too, ends it; so does the end of this process."""
    solver = installation.find_solver()
    with subprocess.Popen([solver, "--events", *arguments], stdin=subprocess.DEVNULL, stderr=subprocess.PIPE,
                          stdout=output or subprocess.DEVNULL, pass_fds=[file.fileno() for file in files]) as process:
        try:
            assert process.stderr
            events, words = read_events(process.stderr, watcher)
            status = process.wait()
        finally:
            process.kill()
            process.wait()
    if "refusal" in events:
        raise Refused.from_problem(events["refusal"], events["refusal"]["status"])
    if "failure" in events:
        raise Failed(events["failure"]["kind"], events["failure"]["detail"])
    if status == USAGE_STATUS and "'--events'" in words:
        raise NotInstalled(f"{solver} is older than this package. {installation.ADVICE}")
    if status == USAGE_STATUS:
        raise refusal("", words.partition(" Try ")[0])
    if status < 0:
        raise Failed("crashed", f"{solver} was ended by a signal: {signal.strsignal(-status)}. {words}".strip())
    if status > 0:
        raise Failed("crashed", f"{solver} exited with status {status}. {words}".strip())
    return events


class SavedRun:
    """What `boltz-solve --save` wrote. It can be pickled, so a result can come back from another process."""

    def __init__(self, contents: bytes | IO[bytes]) -> None:
        self.contents = contents
        if not isinstance(contents, bytes):
            weakref.finalize(self, contents.close)

    @classmethod
    def keep(cls, file: IO[bytes]) -> SavedRun:
        is_small = os.fstat(file.fileno()).st_size <= SMALL_RUN_BYTES
        return cls(file.read() if is_small else os.fdopen(os.dup(file.fileno()), "rb"))

    def __reduce__(self) -> tuple[Any, ...]:
        if isinstance(self.contents, bytes):
            return SavedRun, (self.contents,)
        with open(path_of(self.contents), "rb") as file:
            return SavedRun, (file.read(),)

    def write(self, file: IO[bytes], form: str, parameters: Mapping[str, str]) -> None:
        self._export(file, form, [f"--parameter={name}={value}" for name, value in parameters.items()])

    def integral(self, formula: str, species: str | None = None) -> dict[str, Any]:
        with tempfile.TemporaryFile() as file:
            self._export(file, "json", [f"--of={formula}", *([f"--species={species}"] if species else [])])
            file.seek(0)
            return dict(json.load(file))

    def _export(self, file: IO[bytes], form: str, options: Sequence[str]) -> None:
        with contextlib.ExitStack() as stack:
            run = stack.enter_context(file_with(self.contents)) if isinstance(self.contents, bytes) else self.contents
            run_solver(["--from", path_of(run), "--format", form, *options], [run], file)


def solve_locally(submission: Submission, threads: int | None, watcher: Watcher | None) -> Result:
    if not submission.job or submission.data == b"":
        raise refusal("", f"the {'data' if submission.job else 'job'} is empty")
    with file_with(submission.job) as job, file_with(submission.data or b"") as data, tempfile.TemporaryFile() as run:
        arguments = [path_of(job), "--save", path_of(run)]
        if submission.data:
            arguments += ["--data", path_of(data)]
        if threads is not None:
            arguments += ["--threads", str(threads)]
        return Result(run_solver(arguments, [job, data, run], watcher=watcher)["result"], SavedRun.keep(run))
