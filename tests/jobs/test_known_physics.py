"""Published errors, transport coefficients and invariances, through the daemon."""

import numpy as np
import pytest
from scipy.integrate import simpson

from physics import bkw, distance, field, lopsided, lopsided_shear, maxwellian_job, series, shear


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


@pytest.mark.parametrize("modes, directions, scale, bound", [(12, 14, 2.4, 1.5e-3), (16, 38, 2.6, 1e-4)])
def test_3d_bkw_beats_the_published_error(daemon, modes, directions, scale, bound):
    """The published errors, 1.61e-2 and 2.72e-3, would be no test: the largest |Q| is 1.49e-2."""
    error = collide_bkw(daemon, 3, 6.5, 30, algorithm="nufft", modes=modes, directions=directions, scale=scale)
    assert np.abs(error).max() <= bound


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
    assert 0.3 < shear(result)[-1] / shear(result)[0] < 0.5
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


def assert_relaxes(result, accuracy):
    for invariant in ("density", "momentum", "energy"):
        assert np.ptp(series(result, invariant), axis=0).max() < 1e-12
    entropy, temperature = series(result, "entropy"), result["moments"][0]["temperature"]
    assert entropy[-1] - entropy[0] > 0.07 and np.diff(entropy).min() > -accuracy
    assert entropy[-1] == pytest.approx(result["dimension"] / 2 * (1 + np.log(2 * np.pi * temperature)), abs=accuracy)


LONG_RUN = [0, 1, 2, 3, 5, 10, 20, 50, 100, 300, 1000]


@pytest.mark.parametrize("dimension, algorithm, exponent, step", [
    (2, "nufft", 0, 1), (2, "polar", 1, 0.25), (2, "fourier", 0, 1), (3, "polar", 0, 1)])
def test_a_thousand_collision_times_conserve_and_raise_entropy(daemon, dimension, algorithm, exponent, step):
    """A fixed step goes on to the end, where an adaptive run would stop stepping near the equilibrium."""
    result = daemon.run(maxwellian_job(lopsided(dimension), kernel={"exponent": exponent},
                                       time={"outputs": LONG_RUN, "step": step},
                                       solver={"algorithm": algorithm, "accuracy": 1e-3 if dimension == 2 else 1e-2}))
    assert result["stats"]["steps"] == LONG_RUN[-1] / step
    assert_relaxes(result, 1e-4)
    assert np.abs(shear(result)[-3:]).max() < 1e-5 * abs(shear(result)[0])


@pytest.mark.parametrize("dimension, algorithm, accuracy", [
    (2, "nufft", 1e-4), (2, "polar", 1e-6), (2, "fourier", 1e-4), (3, "polar", 1e-3)])
def test_an_adaptive_run_stops_stepping_and_stays_on_the_exact_curve(daemon, dimension, algorithm, accuracy):
    result = daemon.run(maxwellian_job(lopsided(dimension), time={"outputs": LONG_RUN},
                                       solver={"algorithm": algorithm, "accuracy": accuracy}))
    assert result["stats"]["steps"] < 60
    assert_relaxes(result, accuracy)
    assert distance(shear(result), lopsided_shear(np.array(LONG_RUN))) < accuracy
