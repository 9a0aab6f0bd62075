"""Rough species and rough granular gases: their processor time, and their moments against the exact laws."""

import maxwell_laws
import mixtures
from support.release import COMMIT

from suite.against_release import WHOLE_JOBS, processor_seconds, solvers
from suite.jobs import Json
from suite.report import Session, duration, short, table
from suite.rough_data import ACCURACY, formula
from suite.solving import solve_alone


def cases() -> dict[str, Json]:
    def beam_in(dimension: int, mass: float, velocity: list[float], end: float, fixed: bool, **keys: Json) -> Json:
        members = [mixtures.species("beam", mass, mixtures.maxwellian(1e-6, 0, velocity)),
                   mixtures.species("gas", 1, mixtures.maxwellian(1, 1), fixed=fixed)]
        return dict(mixtures.mixture(dimension, members, end, **keys))

    box = formula(2, "abs(vx - 0.5) < 2 && abs(vy) < 1 ? 0.125 : 0")
    members = [mixtures.species("box", 1, box["initial"]), mixtures.species("gas", 3, mixtures.maxwellian(1, 1))]
    return {"Cold trace, fixed gas, 2D": beam_in(2, 1, [3, 0], 5, True),
            "Cold trace of mass 4, 3D": beam_in(3, 4, [2, 1, 0], 5, False),
            "Cold trace of hard spheres, fixed gas, 3D": beam_in(3, 1, [3, 0, 0], 1, True, kernel={"exponent": 1}),
            "The same of mass 0.1": beam_in(3, 0.1, [6, 0, 0], 1, True, kernel={"exponent": 1}),
            "Box and gas, 2D": mixtures.mixture(2, members, 5),
            "Box that cools, 2D": {**box, "restitution": 0.5, "time": {"end": 5}}}


def species(session: Session) -> None:
    """Rough species and a granular box, beside the release's oblique beams in 3D."""
    baseline = processor_seconds(solvers(session)[0], WHOLE_JOBS["3D oblique beams"])

    def row(name: str, job: Json) -> list[str]:
        result = solve_alone(job)
        seconds, estimate = result["processor_seconds"], result["moment_error_estimate"]
        error = None if "kernel" in job else float(maxwell_laws.errors(job, result).max())
        return [name, duration(seconds), f"{seconds / baseline:.2f}", "" if error is None else short(error, 2),
                short(estimate, 2), session.verdict(max(error or 0, estimate) <= ACCURACY)]

    table(f"Rough species, beside {duration(baseline)} for the beams at {COMMIT}",
          ["Job", "Time", "Ratio", "Error of the moments", "Estimate", ""],
          (row(*case) for case in list(cases().items())[:1 if session.quick else None]))
