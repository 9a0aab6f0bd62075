"""Published errors, transport coefficients and invariances, through the daemon."""

import numpy as np
import pytest
from scipy.integrate import simpson

from physics import bkw, distance, field, lopsided, maxwellian_job, series


def collide_bkw(daemon, dimension, time, points, **solver):
    """The error of Q on the paper's box."""
    result = daemon.run({"task": "collide", "dimension": dimension, "initial": {"type": "bkw", "time": time},
                         "solver": solver})
    assert result["solver"]["algorithm"] == "nufft"
    exact = bkw(time, *[np.linspace(-6.3, 6.3, points)] * dimension)[1]
    return field(daemon, result["id"], min=-6.3, max=6.3, points=points) - exact


@pytest.mark.parametrize("mapping, modes, scale, published", [
    ("logarithmic", 16, 2.5, 2.2033e-5), ("logarithmic", 24, 3.15, 1.9843e-7), ("logarithmic", 32, 3.4, 3.0082e-9),
    ("algebraic", 16, 3.0, 2.9713e-4), ("algebraic", 24, 3.6, 1.5004e-5), ("algebraic", 32, 4.1, 5.3946e-7)])
def test_2d_bkw_meets_the_published_error(daemon, mapping, modes, scale, published):
    error = collide_bkw(daemon, 2, 2, 200, algorithm="nufft", mapping=mapping, modes=modes, scale=scale)
    assert np.linalg.norm(error) * 12.6 / 199 <= published


def test_3d_bkw_meets_the_published_error(daemon):
    error = collide_bkw(daemon, 3, 6.5, 30, algorithm="nufft", modes=12, directions=14, scale=2.4)
    assert np.abs(error).max() <= 1.61e-2


def normal_stress(result):
    tensor = series(result, "pressure_tensor")
    return tensor[:, 0, 0] - tensor[:, 1, 1]


def test_hard_spheres_give_the_viscosity_ratio(daemon):
    rate = 16 / (5 * np.sqrt(np.pi))
    result = daemon.run(maxwellian_job([{"density": 1, "temperature": [1.02, 0.98, 1]}], kernel={"exponent": 1},
                                       time={"end": 3, "outputs": 61}, solver={"accuracy": 1e-6}))
    time, stress = series(result, "time"), normal_stress(result)
    tail = stress[-1] * (time[-1] - time[-2]) / np.log(stress[-2] / stress[-1])
    assert (simpson(stress, time) + tail) * rate / stress[0] == pytest.approx(1.016034, abs=1e-4)


def test_argon_starts_to_relax_at_pressure_over_viscosity(daemon):
    mass, diameter, omega, k, density = 66.3e-27, 4.17e-10, 0.81, 1.380649e-23, 2.5e25
    viscosity = (15 * np.sqrt(np.pi * mass * k * 273) * (300 / 273) ** omega
                 / (2 * np.pi * diameter ** 2 * (5 - 2 * omega) * (7 - 2 * omega)))
    rate = density * k * 300 / viscosity
    result = daemon.run(maxwellian_job([{"density": density, "temperature": [306, 294, 300]}], gas={"name": "argon"},
                                       time={"end": 0.02 / rate, "outputs": 2}))
    first, last = normal_stress(result)
    assert np.log(first / last) / 0.02 == pytest.approx(1, abs=0.005)


def rescaled_run(daemon, dimension, density=1.0, temperature=1.0, drift=(0, 0, 0)):
    """The final f of one hard-sphere relaxation, posed in other units or another frame and brought back."""
    speed, drift = np.sqrt(temperature), np.array(drift[:dimension])
    components = [{"density": part["density"] * density, "velocity": list((part["velocity"] + drift) * speed),
                   "temperature": [t * temperature for t in part["temperature"]]} for part in lopsided(dimension)]
    result = daemon.run(maxwellian_job(components, kernel={"exponent": 1}, solver={"accuracy": 1e-3},
                                       time={"end": 0.5 / (density * speed), "outputs": 2}))
    values = field(daemon, result["id"], points=21, min=(drift - 5) * speed, max=(drift + 5) * speed)
    return values * speed ** dimension / density


@pytest.mark.parametrize("dimension, changes", [
    (2, [{"density": 1e25}, {"density": 1e-10}, {"temperature": 1e-6}, {"temperature": 1e6}, {"drift": (60, 0)},
         {"drift": (-36, 48)}]),
    (3, [{"density": 1e25, "temperature": 1e-6, "drift": (0, 0, -60)},
         {"density": 1e-10, "temperature": 1e6, "drift": (20, -40, 40)}])], ids=["2D", "3D"])
def test_units_and_drift_do_not_change_the_answer(daemon, dimension, changes):
    plain = rescaled_run(daemon, dimension)
    for change in changes:
        assert distance(rescaled_run(daemon, dimension, **change), plain) < 1e-9, change


@pytest.mark.parametrize("dimension, algorithm, exponent, accuracy", [
    (2, "nufft", 0, 1e-4), (2, "polar", 1, 1e-6), (2, "fourier", 1, 1e-4), (3, "polar", 1, 1e-3)])
def test_a_thousand_collision_times_conserve_and_raise_entropy(daemon, dimension, algorithm, exponent, accuracy):
    outputs = [0, 0.1, 0.3, 1, 2, 3, 5, 10, 20, 50, 100, 300, 1000]
    result = daemon.run(maxwellian_job(lopsided(dimension), kernel={"exponent": exponent}, time={"outputs": outputs},
                                       solver={"algorithm": algorithm, "accuracy": accuracy}))
    for invariant in ("density", "momentum", "energy"):
        assert np.ptp(series(result, invariant), axis=0).max() < 1e-12
    entropy, temperature = series(result, "entropy"), result["moments"][0]["temperature"]
    assert np.diff(entropy).min() > -accuracy
    assert entropy[-1] == pytest.approx(dimension / 2 * (1 + np.log(2 * np.pi * temperature)), abs=30 * accuracy)
