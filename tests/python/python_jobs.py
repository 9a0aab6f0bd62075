"""Small jobs of Maxwell molecules, whose second moments are known."""

import numpy as np

COARSE = {"algorithm": "polar", "accuracy": 1e-3}
DRIFT, TEMPERATURES = np.array([0.3, -0.2]), np.array([1.2, 0.8])
LOPSIDED = {"dimension": 2, "time": {"end": 1, "outputs": 3}, "solver": COARSE, "initial": {
    "type": "maxwellians", "components": [{"density": 1, "velocity": DRIFT, "temperature": TEMPERATURES}]}}
FROM_DATA = {key: value for key, value in LOPSIDED.items() if key != "initial"}
VX, VY = np.linspace(-7, 7, 41), np.linspace(-6, 6, 37)


def gaussian(vx, vy, drift=DRIFT, temperatures=TEMPERATURES):
    along = [np.exp(-(v - u) ** 2 / (2 * t)) / np.sqrt(2 * np.pi * t) for v, u, t in zip((vx, vy), drift, temperatures)]
    return np.outer(*along)


def assert_is_lopsided(result):
    np.testing.assert_allclose(result.moments["velocity"], np.tile(DRIFT, (3, 1)), atol=1e-4)
    exact = 1 + 0.2 * np.exp(-result.times / 2)
    np.testing.assert_allclose(result.moments["pressure_tensor"][:, 0, 0], exact, atol=2e-3)
