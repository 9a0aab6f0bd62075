"""Jumps, cold beams, histograms and particles: their processor time, and their moments against the exact decay."""

from typing import Iterator

import numpy as np
from numpy.typing import NDArray
from support.release import COMMIT

from suite.against_release import WHOLE_JOBS, mixture, processor_seconds, solvers
from suite.jobs import Json
from suite.report import Session, duration, short, table
from suite.solving import solve_alone

Array = NDArray[np.float64]
ACCURACY = 1e-4
HISTOGRAM_SAMPLES = 100_000


def formula(dimension: int, f: str) -> Json:
    return {"dimension": dimension, "initial": {"type": "expression", "f": f}}


def beam(dimension: int, temperature: float) -> Json:
    across = [0.0] * (dimension - 1)
    return mixture((0.99, [0, *across], 1), (0.01, [3, *across], temperature), kernel={})


def two_beams(count: int) -> Array:
    velocities = np.random.default_rng(1).normal(size=(count, 3))
    velocities[:, 0] += np.where(np.arange(count) % 2, 2, -2)
    return velocities


def histogram() -> Array:
    return np.asarray(np.histogramdd(two_beams(HISTOGRAM_SAMPLES), [np.linspace(-8, 8, 33)] * 3, density=True)[0])


def coarse_shock() -> Array:
    """Mach 3, on 16 points an axis."""
    x, y, z = np.meshgrid(*[np.linspace(-10, 10, 16)] * 3, indexing="ij")
    return np.sum([n * np.exp(-((x - u) ** 2 + y ** 2 + z ** 2) / (2 * t)) / (2 * np.pi * t) ** 1.5
                   for n, u, t in ((0.25, 3.873, 1), (0.75, 1.291, 3.667))], axis=0)


def cases() -> Iterator[tuple[str, Json, Array | None, float]]:
    """Each with its file, and the error that its moments may have: the accuracy, or the data's own noise."""
    def grid(reach: float) -> Json:
        return {"dimension": 3, "initial": {"type": "grid", "min": -reach, "max": reach}}

    yield "Water-bag, 2D", formula(2, "vx^2 + vy^2 < 1 ? 1 : 0"), None, ACCURACY
    yield "Water-bag, 3D", formula(3, "vx^2 + vy^2 + vz^2 < 1 ? 1 : 0"), None, ACCURACY
    yield "Half-Maxwellian, 3D", formula(3, "vx > 0 ? exp(-(vx^2 + vy^2 + vz^2)/2) : 0"), None, ACCURACY
    halves = "vx > 0 ? exp(-(vx^2 + vy^2)/2) : exp(-(vx^2 + vy^2)/2.4)/1.2^1.5"
    yield "Two halves, 2D", formula(2, halves), None, ACCURACY
    yield "Cool beam, 2D", beam(2, 1e-2), None, ACCURACY
    yield "Cold beam, 3D", beam(3, 1e-4), None, ACCURACY
    yield "Coarse grid, 3D", grid(10), coarse_shock(), ACCURACY
    yield "Histogram, 3D", grid(7.75), histogram(), (2 / HISTOGRAM_SAMPLES) ** 0.5


def solve(session: Session, job: Json, data: Array | None) -> tuple[Json, float]:
    """Maxwell molecules until time 5, on one thread. Gives the result and the processor seconds."""
    path = session.folder / "rough.npy"
    upload = [] if data is None else ["--data", str(path)]
    if data is not None:
        np.save(path, data)
    result = solve_alone({**job, "time": {"end": 5}}, options=upload)
    path.unlink(missing_ok=True)
    return result, result["processor_seconds"]


def moment_error(result: Json) -> float:
    """The stress deviator decays as exp(-n t/2), and the heat flux as exp(-n t (d - 1)/(2 d))."""
    d, first = result["dimension"], result["moments"][0]
    n, temperature = first["density"], first["temperature"]
    laws = (("pressure_tensor", n * temperature * np.eye(d), 1 / 2, 1), ("heat_flux", 0, (d - 1) / (2 * d), 1.5))
    return float(max(
        np.abs(np.subtract(record[key], end) - np.subtract(first[key], end) * np.exp(-rate * n * record["time"])).max()
        / (n * temperature ** power) for record in result["moments"] for key, end, rate, power in laws))


def jobs(session: Session) -> None:
    """Rough jobs with no solver keys, beside the release's oblique beams in 3D."""
    baseline = processor_seconds(solvers(session)[0], WHOLE_JOBS["3D oblique beams"])

    def rows() -> Iterator[list[str]]:
        for name, job, data, bound in list(cases())[:1 if session.quick else None]:
            result, seconds = solve(session, job, data)
            error = moment_error(result)
            yield [name, duration(seconds), f"{seconds / baseline:.2f}", short(error, 2),
                   short(result["moment_error_estimate"], 2), session.verdict(seconds <= baseline and error <= bound)]

    table(f"Rough jobs, beside {duration(baseline)} for the beams at {COMMIT}",
          ["Job", "Time", "Ratio", "Error of the moments", "Estimate", ""], rows())


def particles(session: Session) -> None:
    """Two beams in 3D as more and more particles."""
    def rows() -> Iterator[list[str]]:
        for count in (10 ** 4, 10 ** 5, 10 ** 6, 10 ** 7)[:1 if session.quick else None]:
            result, seconds = solve(session, {"dimension": 3, "initial": {"type": "particles"}}, two_beams(count))
            error = moment_error(result)
            yield [short(count, 1), duration(seconds), short(error, 2), short(result["error_estimate"], 2),
                   session.verdict(error <= result["solver"]["accuracy"])]

    table("Particles", ["Count", "Time", "Error of the moments", "Estimate for the field", ""], rows())
