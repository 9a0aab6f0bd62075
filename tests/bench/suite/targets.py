"""One evaluation of Q against the two baselines, and on two threads."""

import functools
import json
import math
import os
import subprocess
from pathlib import Path
from typing import Iterator

from support.programs import ROOT

from suite import jobs
from suite.jobs import Json
from suite.report import Session, duration, megabytes, short, table
from suite.solving import bkw_error, evaluation_seconds, fastest, solve_alone, solve_side_by_side

NUFFT_2D = jobs.bkw(2, algorithm="nufft", modes=32, scale=3.4, directions=32)
NUFFT_3D = jobs.bkw(3, algorithm="nufft", modes=12, scale=2.4, directions=14)
POLAR_2D = jobs.bkw(2, algorithm="polar", modes=32, scale=3.4)
POLAR_3D = jobs.bkw(3, algorithm="polar", modes=24, scale=3.3)
POLAR_3D_FINE = jobs.bkw(3, algorithm="polar", modes=32, scale=4.2)
POLAR_BEAMS = jobs.beams(3, 1, algorithm="polar", modes=24)
FOURIER_3D = jobs.bkw(3, algorithm="fourier", modes=32, half_width=6.62, directions=38)

# A job, the error it must reach, its baseline, and how many times faster it must be. The errors are the paper's, but
# for nufft in 3D: there the paper's exceeds Q itself, so the bound is a tenth of Q.
CASES = [(NUFFT_2D, 3.0082e-9, "nufft 2 32 32", 100),
         (NUFFT_3D, 1.5e-3, "nufft 3 12 14", 200),
         (POLAR_2D, 3.0082e-9, "nufft 2 32 32", 5000),
         (POLAR_3D, 3.82e-8, "fourier 32 38", 10),
         (POLAR_3D_FINE, 7.16e-10, "fourier 48 38 7.7", 25),
         (FOURIER_3D, 3.82e-8, "fourier 32 38", 4)]


def label(job: Json) -> str:
    solver = job["solver"]
    directions = f", {solver['directions']} directions" if "directions" in solver else ""
    data = "" if job["initial"]["type"] == "bkw" else " hard-sphere beams"
    return f"`{solver['algorithm']}`, {job['dimension']}D{data}, N = {solver['modes']}{directions}"


@functools.cache
def baseline_seconds(folder: Path, command: str) -> float:
    """Builds a baseline for this processor. Best of three runs, as FFTW's measured plans differ between them."""
    name, *arguments = command.split()
    sources = [f"tests/bench/baseline/{name}_baseline.c", "core/numerics/quadrature/sphere.c",
               "core/numerics/quadrature/lebedev.c"]
    binary = folder.resolve() / f"{name}_baseline"
    subprocess.run(["cc", "-O3", "-march=native", "-fcx-limited-range", "-I.", "-o", binary, *sources, "-lfftw3",
                    "-lm"], cwd=ROOT, check=True)
    return min(float(json.loads(subprocess.check_output([binary, *arguments]))["seconds"]) for _ in range(3))


def baseline_rows(session: Session) -> Iterator[list[str]]:
    for job, bound, baseline, target in CASES[:1] if session.quick else CASES:
        error, result = bkw_error(session.daemon, job), fastest(job, runs=9, budget=4)
        theirs, ours = baseline_seconds(session.folder, baseline), evaluation_seconds(result)
        yield [label(job), f"{short(error)} ({short(bound)})", duration(ours), megabytes(result["megabytes"]),
               f"`{baseline}`", duration(theirs), f"{theirs / ours:.{0 if theirs > 100 * ours else 1}f}x",
               f"{target}x", session.verdict(error <= bound and theirs / ours >= target)]


def baselines(session: Session) -> None:
    """One evaluation of Q for BKW against the baselines, on one thread."""
    instructions = solve_alone(NUFFT_3D)["stats"]["instructions"]
    table(f"Against the baselines ({instructions})",
          ["Case", "Error (bound)", "Time", "Memory", "Baseline", "Its time", "Ratio", "Target", ""],
          baseline_rows(session))


def thread_row(session: Session, job: Json) -> list[str]:
    """Short fixed steps give a long run of evaluations, so that two processes overlap for nearly all of it."""
    step, seconds = 1e-3, 0.1 if session.quick else 0.5
    steps = max(2, math.ceil(seconds / (4 * evaluation_seconds(solve_alone(job)))))
    run = jobs.evolving(job, end=steps * step, step=step, outputs=2)
    apart = together = 0.0
    for _ in range(7):
        apart = max(apart, sum(1 / evaluation_seconds(result) for result in solve_side_by_side(run, 2)))
        together = max(together, 1 / evaluation_seconds(solve_alone(run, threads=2)))
    return [label(job), f"{apart:.4g}", f"{together:.4g}", f"{together / apart:.2f}x", "0.9x",
            session.verdict(together >= 0.9 * apart)]


def threads(session: Session) -> None:
    """Two threads against two one-thread runs side by side."""
    if len(os.sched_getaffinity(0)) < 2:
        print("Two threads need two cores.\n")
        return
    cases = [NUFFT_2D] if session.quick else [NUFFT_2D, NUFFT_3D, POLAR_2D, POLAR_3D, POLAR_BEAMS]
    table("Evaluations a second on two cores", ["Case", "Two runs", "Two threads", "Ratio", "Target", ""],
          (thread_row(session, job) for job in cases))
