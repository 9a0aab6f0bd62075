"""What the Python package adds to the solver's own time."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Callable

import boltz
from support.programs import BUILD, ROOT, program

from suite.report import Session, duration, table

MOST_OVERHEAD = 0.1  # seconds


def best_times(calls: list[Callable[[], object]], rounds: int) -> list[float]:
    """The calls take turns, so that a change in the machine's load reaches them all."""
    def seconds(call: Callable[[], object]) -> float:
        start = time.perf_counter()
        call()
        return time.perf_counter() - start
    return [min(column) for column in zip(*([seconds(call) for call in calls] for _ in range(rounds)))]


def overhead(session: Session) -> None:
    """boltz.solve against boltz-solve, each on one thread."""
    os.environ.update(BOLTZ_PREFIX=str(BUILD), PYTHONPATH=str(ROOT / "client/python"))
    rounds = 1 if session.quick else 21
    examples = {name: json.loads((ROOT / f"protocol/examples/{name}.json").read_text())
                for name in ("two-beams", "argon")}
    for job in examples.values():
        job.setdefault("solver", {})["algorithm"] = "polar"
    jobs = {"Two beams": examples["two-beams"], "Argon, 3D": examples["argon"],
            "Two beams, 1,001 outputs": {**examples["two-beams"], "time": {"end": 5, "outputs": 1001}}}

    def row(name: str, path: Path) -> list[str]:
        path.write_text(json.dumps(jobs[name]))
        command = [program("boltz-solve"), str(path), "--threads", "1"]
        alone, from_python = best_times([lambda: subprocess.run(command, stdout=subprocess.DEVNULL, check=True),
                                         lambda: boltz.solve(jobs[name], url="", threads=1, progress=False)], rounds)
        extra = from_python - alone
        return [name, duration(alone), duration(from_python), duration(extra),
                "not judged" if session.quick else session.verdict(extra < MOST_OVERHEAD)]

    with tempfile.TemporaryDirectory() as folder:
        table("A solve from Python", ["Job", "boltz-solve", "boltz.solve", "More", f"Under {MOST_OVERHEAD} s"],
              (row(name, Path(folder, "job.json")) for name in jobs))

    # With compiled modules, as an installed package has them, but not in the checkout.
    environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(session.folder / "pycache")}

    def start(code: str) -> Callable[[], object]:
        return lambda: subprocess.run([sys.executable, "-c", code], check=True, env=environment)
    codes = ["pass", "import numpy", "import boltz"]
    times = best_times([start(code) for code in codes], rounds)
    table("Starting Python", ["Script", "Time"], zip(codes, map(duration, times)))
