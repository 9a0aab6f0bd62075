"""Running jobs as a user does: through a daemon for fields, and through boltz-solve for time and memory."""

import io
import json
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Callable, Sequence

import numpy as np
from support.programs import program

from suite import jobs
from suite.jobs import Json

PAPER_AXES = {2: np.linspace(-6.3, 6.3, 200), 3: np.linspace(-6.3, 6.3, 30)}


def evaluation_seconds(result: Json) -> float:
    return float(result["stats"]["evaluation_seconds"] / result["stats"]["evaluations"])


def solve_alone(job: Json, threads: int = 1, options: Sequence[str] = ()) -> Json:
    """The result, with the process's peak memory added as `megabytes`, and its time as `processor_seconds`."""
    with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
        json.dump(job, file)
        file.flush()
        command = ["time", "--format=%M %U %S", program("boltz-solve"), file.name, "--threads", str(threads), *options]
        run = subprocess.run(command, capture_output=True, text=True, check=False)
    if run.returncode:
        raise RuntimeError(f"{json.dumps(job)} failed: {run.stdout}{run.stderr}")
    kibibytes, user, system = map(float, run.stderr.split()[-3:])
    return {**json.loads(run.stdout), "megabytes": kibibytes * 1024 / 1e6, "processor_seconds": user + system}


def solve_side_by_side(job: Json, count: int) -> list[Json]:
    with ThreadPoolExecutor(count) as pool:
        return list(pool.map(solve_alone, [job] * count))


def fastest(job: Json, runs: int = 5, budget: float = 2.0) -> Json:
    """The quickest of some runs, or of fewer once they have taken `budget` seconds."""
    results: list[Json] = []
    while len(results) < runs and sum(total_seconds(result) for result in results) < budget:
        results.append(solve_alone(job))
    return min(results, key=evaluation_seconds)


def total_seconds(result: Json) -> float:
    return float(result["stats"]["setup_seconds"] + result["stats"]["evaluation_seconds"])


def solve_field(daemon: Any, job: Json, **grid: Any) -> tuple[Json, np.ndarray]:
    result = daemon.run(job)
    return result, np.load(io.BytesIO(daemon.field(result["id"], format="npy", **grid).body))


def paper_norm(values: np.ndarray) -> float:
    """sqrt(h^2 sum e^2) on 200^2 points, or the largest on 30^3."""
    axis = PAPER_AXES[values.ndim]
    return float(np.abs(values).max() if values.ndim == 3 else np.linalg.norm(values) * (axis[1] - axis[0]))


def bkw_error(daemon: Any, job: Json, largest: bool = False) -> float:
    dimension = job["dimension"]
    axis = PAPER_AXES[dimension]
    _, field = solve_field(daemon, job, min=axis[0], max=axis[-1], points=len(axis))
    error = field - jobs.exact_bkw_q(dimension, axis)
    return float(np.abs(error).max()) if largest else paper_norm(error)


def bkw_bound(dimension: int, published: float) -> float:
    """The published error, but at most a fifth of Q itself: Q = 0 would meet the coarsest one in 3D."""
    return min(published, paper_norm(jobs.exact_bkw_q(dimension, PAPER_AXES[dimension])) / 5)


def descend(error: Callable[[float], float], start: float, factor: float) -> tuple[float, float]:
    """The least error and its argument, walking downhill from `start` in steps of this factor."""
    best = (error(start), start)
    for step in (factor, 1 / factor):
        while (trial := (error(place := round(best[1] * step, 3)), place))[0] < best[0]:
            best = trial
        if best[1] != start:
            break
    return best
