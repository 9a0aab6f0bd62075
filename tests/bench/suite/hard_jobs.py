"""Jobs of the literature that are hard for a spectral method, and the estimates of what jobs will take."""

import json
import time
from pathlib import Path

from support.release import COMMIT

from suite.against_release import WHOLE_JOBS, processor_seconds, solvers
from suite.jobs import Json
from suite.report import Session, duration, megabytes, short, table
from suite.rough_data import moment_error
from suite.solving import solve_alone

HARD_JOBS: dict[str, Json] = json.loads((Path(__file__).parents[1] / "jobs/hard.json").read_text())
MOST_RATIO, MOST_MEGABYTES = 2, 1000
# These may miss their accuracy, if they say so.
EXCUSED = ("hot-halo-3d", "fast-beam-3d", "mach-20-3d")
MOST_ESTIMATE_SECONDS, ESTIMATE_FACTOR = 2, 2
# Nobody plans around less, and starting a process takes a good part of it.
NOTICEABLE_SECONDS = 0.2


def hard(session: Session) -> None:
    """Each hard job with no solver key, beside the release's oblique beams in 3D."""
    baseline = processor_seconds(solvers(session)[0], WHOLE_JOBS["3D oblique beams"])

    def row(name: str) -> list[str]:
        result = solve_alone(HARD_JOBS[name])
        seconds, memory = result["processor_seconds"], result["megabytes"]
        estimates = result["error_estimate"], result["moment_error_estimate"]
        exact = None if "kernel" in HARD_JOBS[name] else moment_error(result)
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
