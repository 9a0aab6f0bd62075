"""Rough data with a restitution or a driving, against the exact laws of Maxwell molecules."""

import numpy as np
import pytest

from maxwell_laws import assert_follows_the_exact_laws
from mixtures import maxwellian, mixture, species
from physics import distance, field, series

BOX = {"type": "expression", "f": "abs(vx - 0.5) < 2 && abs(vy) < 1 ? 0.125 : 0"}
PARTICLES = {"type": "particles", "velocities": [[1, 0], [-1, 0.5], [0.5, 1.5]], "weights": [0.4, 0.4, 0.2]}
BEAMS = {"type": "maxwellians", "components": [{"density": 0.5, "velocity": [u, 0, 0], "temperature": t}
                                               for u, t in ((-1, 1), (1, 0))]}
GAS = species("gas", 2, maxwellian(1, 1))
SLOW = pytest.mark.slow


def gas(dimension, initial, accuracy=1e-3, end=2, **keys):
    return {"dimension": dimension, "initial": initial, "time": {"end": end, "outputs": 3},
            "solver": {"accuracy": accuracy, "threads": 1}, **keys}


@pytest.mark.parametrize("job", [
    pytest.param(gas(2, BOX, driving={"shear_rate": 0.3, "thermostat": True}), marks=SLOW),
    gas(2, BOX, driving={"friction": 0.5, "diffusion": 0.3, "acceleration": [0, 0.2]}),
    gas(3, BEAMS, restitution=0.3),
    {**gas(2, BOX, 1e-4, restitution=0.5), "time": {"end": 5}},
    gas(2, PARTICLES, 1e-4, restitution=0.8, driving={"shear_rate": 0.2}),
    pytest.param(mixture(2, [species("ion", 1, maxwellian(1e-6, 0), driving={"acceleration": [1, 0]}),
                             {**GAS, "fixed": True}], 3, 3, 1e-4), marks=SLOW),
    pytest.param(mixture(2, [species("beam", 1, maxwellian(0.1, 0, [2, 0])), GAS], 3, 4, 1e-4, restitution=0.8),
                 marks=SLOW)], ids=["thermostat", "friction", "beams", "cooling", "shear", "ion", "granular beam"])
def test_velocity_and_stress_follow_their_laws(daemon, job):
    result = daemon.run(job)
    assert result["smoothing"] > 0
    assert_follows_the_exact_laws(job, result, 2 * job["solver"]["accuracy"])


def test_particles_in_a_bath_reach_its_temperature_at_the_exact_rate(daemon):
    result = daemon.run(gas(2, PARTICLES, 1e-4, 6, restitution=0.6, driving={"diffusion": 0.2}))
    cooling, temperature = (1 - 0.6 ** 2) / 4, series(result, "temperature")
    steady = 2 * 0.2 / cooling
    assert temperature[0] == pytest.approx(0.57)
    assert temperature == pytest.approx(steady + (0.57 - steady) * np.exp(-cooling * series(result, "time")), rel=1e-4)


def test_a_jump_stays_in_place_while_the_gas_cools(daemon):
    result = daemon.run(gas(2, BOX, restitution=0))
    inside, outside = field(daemon, result["id"], vy=0, min=2.5 - 1e-6, max=2.5 + 1e-6, points=2)
    assert inside - outside == pytest.approx(0.125 * np.exp(-2), rel=1e-3)
    assert series(result, "temperature")[-1] == pytest.approx(5 / 6 * np.exp(-2 / 4), rel=1e-3)


def test_a_jump_that_the_driving_moves_is_not_shown_where_it_was(daemon):
    """So thin a gas does not collide."""
    result = daemon.run(gas(2, {**BOX, "density": 1e-6}, end=1, driving={"friction": 0.4, "acceleration": [-1, 0]}))
    axis = np.linspace(-3.93, 4.07, 81)
    grid = {"min": axis[0], "max": axis[-1], "points": len(axis)}

    def exact(time):
        growth = np.exp(0.4 * time)
        origin = axis * growth + (growth - 1) / 0.4
        return 0.125e-6 * growth ** 2 * np.outer(np.abs(origin - 0.5) < 2, np.abs(axis * growth) < 1)
    assert distance(field(daemon, result["id"], time=0, **grid), exact(0)) < 2e-3
    last = field(daemon, result["id"], **grid)
    assert distance(last, exact(1)) < result["error_estimate"]
    # The jump was at 2.5, and about half as high as the peak is now.
    assert np.abs(last[axis > 2.2]).max() < 0.02 * last.max() and "driving moves" in result["warnings"][0]
