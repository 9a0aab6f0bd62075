"""Jobs of the literature that are hard for a spectral method, and the estimates of what jobs will take."""

import json
import os
import subprocess
import time
from pathlib import Path

import numpy as np
from support.release import COMMIT

from suite.against_release import WHOLE_JOBS, processor_seconds, solvers
from suite.jobs import Json
from suite.report import Session, duration, megabytes, short, table

HARD_JOBS: dict[str, Json] = json.loads((Path(__file__).parents[1] / "jobs/hard.json").read_text())
MOST_RATIO, MOST_MEGABYTES = 2, 1000
# These may miss their accuracy, if they say so.
EXCUSED = ("hot-halo-3d", "fast-beam-3d", "mach-20-3d")
MOST_ESTIMATE_SECONDS, ESTIMATE_FACTOR = 2, 2
# Nobody plans around less, and starting a process takes a good part of it.
NOTICEABLE_SECONDS = 0.2


def solve(solver: str, job: Json) -> tuple[Json, float, float]:
    """The result, the processor time and the peak memory in megabytes."""
    with subprocess.Popen([solver, "-", "--threads", "1"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        assert process.stdin and process.stdout
        process.stdin.write(json.dumps(job).encode())
        process.stdin.close()
        result = json.load(process.stdout)
        usage = os.wait4(process.pid, 0)[2]
    return result, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1e3


def maxwell_moment_error(result: Json) -> float:
    """Against the exact decay of the stress and the heat flux under a constant rate, in thermal units."""
    records, d = result["moments"], result["dimension"]
    density, temperature = records[0]["density"], records[0]["temperature"]
    collisions = density * np.array([record["time"] for record in records])
    stress = np.array([record["pressure_tensor"] for record in records]) / (density * temperature) - np.eye(d)
    flux = np.array([record["heat_flux"] for record in records]) / (density * temperature ** 1.5)
    return max(np.abs(stress - np.multiply.outer(np.exp(-collisions / 2), stress[0])).max(),
               np.abs(flux - np.multiply.outer(np.exp(-collisions * (d - 1) / (2 * d)), flux[0])).max())


def hard(session: Session) -> None:
    """Each hard job with no solver key, beside the release's oblique beams in 3D."""
    released, today = solvers(session)
    baseline = processor_seconds(released, WHOLE_JOBS["3D oblique beams"])

    def row(name: str) -> list[str]:
        result, seconds, memory = solve(today, HARD_JOBS[name])
        estimates = result["error_estimate"], result["moment_error_estimate"]
        exact = None if "kernel" in HARD_JOBS[name] else maxwell_moment_error(result)
        accurate = max(*estimates, exact or 0) <= result["solver"]["accuracy"]
        honest = name in EXCUSED and result["warnings"] and (exact or 0) <= ESTIMATE_FACTOR * estimates[1]
        met = (accurate or honest) and seconds <= MOST_RATIO * baseline and memory <= MOST_MEGABYTES
        return [f"`{name}`", duration(seconds), f"{seconds / baseline:.3f}", megabytes(memory),
                *(short(value, 2) for value in estimates), "" if exact is None else short(exact, 2),
                session.verdict(bool(met))]
    table(f"Hard jobs, beside {duration(baseline)} for the beams at {COMMIT}",
          ["Job", "Time", "Ratio", "Memory", "Field estimate", "Moment estimate", "Moment error", ""],
          map(row, list(HARD_JOBS)[:1 if session.quick else None]))


def estimates(session: Session) -> None:
    """How soon the estimate of each job comes, and how right it is."""
    def row(name: str, job: Json) -> list[str]:
        start = time.monotonic()
        estimated = session.daemon.post("/v1/estimates", job).expect(200).json()["seconds"]
        waited, seconds = time.monotonic() - start, processor_seconds(solvers(session)[1], job)
        ratio = max(estimated, NOTICEABLE_SECONDS) / max(seconds, NOTICEABLE_SECONDS)
        return [name, duration(waited), duration(estimated), duration(seconds), f"{estimated / seconds:.2f}",
                session.verdict(waited <= MOST_ESTIMATE_SECONDS and 1 / ESTIMATE_FACTOR <= ratio <= ESTIMATE_FACTOR)]
    table("Estimates", ["Job", "Answered in", "Estimated", "Taken", "Ratio", ""],
          (row(*case) for case in list({**WHOLE_JOBS, **HARD_JOBS}.items())[:1 if session.quick else None]))
