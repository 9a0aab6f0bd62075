"""The problems that the benchmarks solve, and their exact solutions."""

from typing import Any

import numpy as np

Json = dict[str, Any]

BKW_TIME = {2: 2.0, 3: 6.5}
BEAMS = ([-1.0, 2.0, 1.0], [3.0, -3.0, -1.0])


def bkw(dimension: int, **solver: Any) -> Json:
    """Q of the BKW solution by the paper's scheme, which does not enforce conservation."""
    return {"task": "collide", "dimension": dimension, "initial": {"type": "bkw", "time": BKW_TIME[dimension]},
            "solver": {"conserve": False, **solver}}


def beams(dimension: int, exponent: float, **solver: Any) -> Json:
    """Q of two beams. In 2D they are the paper's."""
    components = [{"density": 0.5, "velocity": velocity[:dimension], "temperature": 1} for velocity in BEAMS]
    return {"task": "collide", "dimension": dimension, "initial": {"type": "maxwellians", "components": components},
            "kernel": {"type": "vhs", "exponent": exponent}, "solver": solver}


def evolving(job: Json, **time: float) -> Json:
    return {**job, "task": "evolve", "time": time}


def with_solver(job: Json, **solver: Any) -> Json:
    return {**job, "solver": {**job["solver"], **solver}}


def size_key(algorithm: str) -> str:
    """The key that sets how far an algorithm's grid reaches."""
    return "half_width" if algorithm == "fourier" else "scale"


def exact_bkw_q(dimension: int, axis: np.ndarray) -> np.ndarray:
    """The time derivative of the BKW solution, on a cube of velocities."""
    d, period = dimension, {2: 8, 3: 6}[dimension]
    k = 1 - np.exp(-BKW_TIME[d] / period) / (2 if d == 2 else 1)
    square = sum(v * v for v in np.meshgrid(*[axis] * d, indexing="ij"))
    gaussian = np.exp(-square / (2 * k)) / (2 * np.pi * k) ** (d / 2)
    return gaussian * (1 - k) ** 2 / (4 * period * k**4) * (square**2 - 2 * (d + 2) * k * square + d * (d + 2) * k * k)


def exact_beam_moments(time: float) -> dict[str, float]:
    """The 2D beams' momentum flux P and energy flux q (without its half), for the constant kernel."""
    decay = float(np.exp(-time / 2))
    return {"P11": (57 - 9 * decay) / 8, "P12": -5 * decay - 0.5, "P22": (51 + 9 * decay) / 8,
            "q1": (103 + 11 * decay) / 4, "q2": -(103 + 89 * decay) / 8}
