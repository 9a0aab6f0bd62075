"""Exact solutions and test data, independent of the solver."""

import io
import json

import numpy as np

from support.programs import ROOT

EXAMPLES = ROOT / "protocol/examples"

# No symmetry under any flip or swap of axes. A 2D job takes the first two entries of each vector.
LOPSIDED = [{"density": 0.6, "velocity": [-0.5, 0.3, 0.2], "temperature": [1.0, 0.8, 1.1]},
            {"density": 0.4, "velocity": [1.2, -0.6, -0.5], "temperature": [0.7, 1.1, 0.9]}]


def example(name):
    return json.loads((EXAMPLES / f"{name}.json").read_text())


def lopsided(dimension):
    return [{"density": part["density"], "velocity": part["velocity"][:dimension],
             "temperature": part["temperature"][:dimension]} for part in LOPSIDED]


def lopsided_shear(time):
    """P_xy of the lopsided gas, which for Maxwell molecules decays at half the collision rate."""
    first, second = LOPSIDED
    apart = np.subtract(first["velocity"], second["velocity"])
    return first["density"] * second["density"] * apart[0] * apart[1] * np.exp(-time / 2)


def maxwellian_job(components, **keys):
    dimension = max(np.size(components[0].get(key)) for key in ("velocity", "temperature"))
    return {"dimension": dimension, "initial": {"type": "maxwellians", "components": components}, **keys}


def maxwellians(components, *axes):
    grid = np.meshgrid(*axes, indexing="ij")
    return sum(part["density"] * np.prod([np.exp(-(v - u) ** 2 / (2 * t)) / np.sqrt(2 * np.pi * t)
                                          for v, u, t in zip(grid, part["velocity"], part["temperature"])], axis=0)
               for part in components)


def bkw(time, *axes):
    """f and Q of the BKW solution. Q is df/dt, taken by a complex step, which is exact to rounding."""
    d = len(axes)
    speed2 = sum(v ** 2 for v in np.meshgrid(*axes, indexing="ij"))
    t = time + 1e-30j
    k = 1 - np.exp(-t / 8) / 2 if d == 2 else 1 - np.exp(-t / 6)
    f = np.exp(-speed2 / (2 * k)) / (2 * np.pi * k) ** (d / 2) * (1 + (1 - k) / (2 * k) * (speed2 / k - d))
    return f.real, f.imag * 1e30


def field(daemon, job_id, **query):
    query = {key: ",".join(map(str, value)) if np.ndim(value) else value for key, value in query.items()}
    return np.load(io.BytesIO(daemon.field(job_id, format="npy", **query).body))


def series(result, key):
    return np.array([record[key] for record in result["moments"]])


def shear(result):
    return series(result, "pressure_tensor")[:, 0, 1]


def saved(save, *arguments, **options):
    """The bytes that a NumPy function writes to a file."""
    file = io.BytesIO()
    save(file, *arguments, **options)
    return file.getvalue()


def table(values, *axes):
    return np.column_stack([*(v.ravel() for v in np.meshgrid(*axes, indexing="ij")), values.ravel()])


def distance(values, expected):
    """In the sense of `accuracy`."""
    assert values.shape == expected.shape
    return np.abs(values - expected).max() / np.abs(expected).max()
